"""A FHIR CodeSystem as terms, and what the readers of FHIR's resources share."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from curation.formats.codings import iri_of
from curation.formats.io.nesting import read_json
from curation.formats.io.streams import Source
from curation.formats.owl.annotations import NOT_SELECTABLE
from curation.formats.owl.collector import literal
from curation.formats.owl.readers import OntologyReader
from curation.formats.owl.statements import Statement
from curation.formats.registry import Fit
from curation.formats.tables.term_lists import namespace_for
from curation.model.axioms import Tree
from curation.model.errors import ReadError
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDFS, XSD

_PARENTS, _RETIRED = ("parent", "subsumedBy"), {"status": "retired", "inactive": True, "deprecated": True}
_PROPERTIES = "http://hl7.org/fhir/concept-properties#"
_LINKS = {"is-a": None, "part-of": OBO + "BFO_0000050"}


def fit_of(resource: str, content: str) -> Callable[[Source], Fit]:
    """With sorted keys, the resource's type comes after the list that is its `content`."""
    named, listed = re.compile(rf'"resourceType"\s*:\s*"{resource}"'), re.compile(rf'"{content}"\s*:\s*\[')

    def fit(source: Source) -> Fit:
        if not source.head.lstrip().startswith("{"):
            return Fit.NONE
        found = named.search(source.head) or (listed.search(source.head) and named.search(source.read_text()))
        return Fit.CERTAIN if found else Fit.NONE

    return fit


def resource_in(source: Source, kind: str) -> dict[str, Any]:
    found = read_json(source)
    if not isinstance(found, dict) or found.get("resourceType") != kind:
        raise ReadError(f"{source.name} holds a FHIR {kind} inside another resource: save it as a file of its own.")
    return found


def objects(owner: dict[str, Any], key: str, source: Source) -> list[dict[str, Any]]:
    found = owner.get(key, [])
    if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
        raise ReadError(f"{source.name} is not valid FHIR: “{key}” must be a list of objects.")
    return found


def code_system_statements(source: Source) -> Iterator[Statement]:
    resource = resource_in(source, "CodeSystem")
    system = str(resource.get("url") or namespace_for(source).removesuffix("#"))
    meaning, language = str(resource.get("hierarchyMeaning", "is-a")), str(resource.get("language", ""))
    # A code system may give FHIR's own properties any code.
    standard = {
        str(one.get("code")): str(one.get("uri")).removeprefix(_PROPERTIES)
        for one in objects(resource, "property", source)
        if str(one.get("uri")).startswith(_PROPERTIES)
    }
    if meaning not in _LINKS:
        source.warn(f"The hierarchy of {source.name} means “{meaning}”, so it was not read as kinds or parts.")

    def link(child: str, parent: str) -> Iterator[Tree]:
        if meaning in _LINKS:
            role = _LINKS[meaning]
            yield ("SubClassOf", child, ("ObjectSomeValuesFrom", role, parent) if role else parent)

    def trees(concept: dict[str, Any], iri: str) -> Iterator[Tree]:
        yield ("Declaration", ("Class", iri))
        texts = [
            (RDFS + "label", concept.get("display"), language),
            (OBO + "IAO_0000115", concept.get("definition"), language),
        ]
        for other in objects(concept, "designation", source):
            tag = str(other.get("language", language))
            is_translation = tag.partition("-")[0] not in ("", (language or "en").partition("-")[0])
            texts.append(
                (RDFS + "label" if is_translation else OBO_IN_OWL + "hasExactSynonym", other.get("value"), tag)
            )
        yield from (
            ("AnnotationAssertion", role, iri, literal(str(text), language=tag)) for role, text, tag in texts if text
        )
        for fact in objects(concept, "property", source):
            name, value = str(fact.get("code")), next((fact[key] for key in fact if key.startswith("value")), None)
            name, value = standard.get(name, name), value.get("code") if isinstance(value, dict) else value
            if name in _PARENTS or name == "child":
                ends = iri, iri_of(system, str(value))
                yield from link(*(ends[::-1] if name == "child" else ends))
            elif name in _RETIRED and _RETIRED[name] == value:
                yield ("AnnotationAssertion", OWL + "deprecated", iri, literal("true", XSD + "boolean"))
            elif name == "notSelectable" and value is True:
                yield ("AnnotationAssertion", NOT_SELECTABLE, iri, literal("true", XSD + "boolean"))

    yield "the header", ("Ontology", system)
    if version := resource.get("version"):
        yield "the header", ("Annotation", OWL + "versionInfo", literal(str(version)))
    waiting = [("", concept) for concept in objects(resource, "concept", source)]
    displays: dict[str, object] = {}
    for parent, concept in waiting:
        if not (code := str(concept.get("code", ""))):
            yield "a concept", ("Unreadable", str(concept.get("display", "")), "it has no code")
            continue
        iri = iri_of(system, code)
        if (display := concept.get("display")) and displays.setdefault(code, display) != display:
            source.warn(f"{source.name} repeats {code}, which makes one term of “{displays[code]}” and “{display}”.")
        yield from (
            (f"the code {code}", tree) for tree in (*trees(concept, iri), *(link(iri, parent) if parent else ()))
        )
        waiting += [(iri, child) for child in objects(concept, "concept", source)]


FORMATS = [OntologyReader("FHIR CodeSystem", fit_of("CodeSystem", "concept"), code_system_statements)]
