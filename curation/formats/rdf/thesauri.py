"""Terms that are merged into a thesaurus become SKOS concepts of its scheme, so that SKOS browsers show them."""

from collections import Counter

from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Index, Pair, Term, Triple
from curation.model.ontology import Ontology
from curation.model.vocabulary import BUILT_IN, OWL, SKOS

_PREFERRED, _ALTERNATIVE, _HIDDEN = SKOS + "prefLabel", SKOS + "altLabel", SKOS + "hiddenLabel"
_BROADER, _NARROWER, _SCHEME = SKOS + "broader", SKOS + "narrower", SKOS + "ConceptScheme"
_IN_SCHEME, _TOP_OF, _HAS_TOP = SKOS + "inScheme", SKOS + "topConceptOf", SKOS + "hasTopConcept"
_REIFYING = (names.TYPE, OWL + "annotated")
_IN_SKOS = {names.SUBCLASS: _BROADER, OWL + "equivalentClass": SKOS + "exactMatch", names.EXACT_SYNONYM: _ALTERNATIVE}


def as_concepts(addition: Graph, known: Index) -> Graph:
    """Its classes become concepts, and its schemes give way to the one of `known`. Class expressions stay in OWL."""
    index, said, scheme = Index(addition), list[Triple](), _scheme(known)
    notes: list[tuple[Triple, list[Pair]]] = []
    kinds = {kind for kind, _, _ in index.having(names.SUBCLASS, names.CONCEPT)}
    classes = {iri for iri, _, _ in index.having(names.TYPE, names.CLASS) if _is_term(iri)} - kinds
    typed = (iri for iri, _, kind in index.having(names.TYPE) if kind == names.CONCEPT or kind in kinds)
    linked = (end for verb in (_BROADER, _NARROWER) for one, _, other in index.having(verb) for end in (one, other))
    named = (iri for iri, _, _ in index.having(names.EXACT_SYNONYM) if known.describes(iri))
    for concept in sorted(str(iri) for iri in {*classes, *typed, *linked, *named} if _is_term(iri)):
        said += _concept(concept, index, known, notes, is_class=concept in classes)
        if not known.describes(concept):
            said += [(concept, names.TYPE, names.CONCEPT), *([(concept, _IN_SCHEME, scheme)] if scheme else [])]
    if scheme:
        own = [
            *index.having(names.TYPE, _SCHEME),
            *(found for verb in (_TOP_OF, _HAS_TOP) for found in index.having(verb)),
        ]
        for triple in [*own, *(found for found in index.having(_IN_SCHEME) if found[2] != scheme)]:
            index.remove(triple)
    graph = index.copy(said)
    for triple, pairs in notes:
        graph.reify(triple, pairs)
    return graph


def with_top_concepts(graph: Graph, first: Ontology) -> Graph:
    """A new concept with nothing above it is a top concept, since a browser starts from those."""
    index = Index(graph)
    lower = {iri for iri, _, _ in index.having(_BROADER)} | {iri for _, _, iri in index.having(_NARROWER)}
    if scheme := _scheme(index):
        for concept, _, _ in index.having(_IN_SCHEME, scheme):
            if concept not in lower and concept not in first.numbers:
                graph.add(concept, _TOP_OF, scheme)
                graph.add(scheme, _HAS_TOP, concept)
    return graph


def _concept(
    iri: str, index: Index, known: Index, notes: list[tuple[Triple, list[Pair]]], *, is_class: bool
) -> list[Triple]:
    """Takes out what SKOS says otherwise or forbids, and gives what stands for it. Its annotations go to `notes`.

    A concept has one preferred label in a language, no text as two kinds of label, and no link to itself.
    """
    pairs, said = index.about(iri), list[Triple]()
    taken = {value for predicate, value in known.about(iri) if predicate in (_PREFERRED, _ALTERNATIVE, _HIDDEN)}
    preferred = {value for predicate, value in pairs if predicate == _PREFERRED}
    languages = {value[2] for value in preferred if isinstance(value, tuple)}
    for predicate, value in pairs:
        verb = _IN_SKOS.get(predicate, predicate) if isinstance(value, tuple) or _is_term(value) else predicate
        if is_class and predicate == names.LABEL and isinstance(value, tuple):
            verb = _ALTERNATIVE if value[2] in languages else _PREFERRED
            languages.add(value[2])
        is_repeated = verb in (_ALTERNATIVE, _HIDDEN) and (value in taken or value in preferred)
        if is_repeated or (value == iri and verb.startswith(SKOS)) or (predicate, value) == (names.TYPE, names.CLASS):
            index.remove((iri, predicate, value))
        elif verb != predicate:
            for node in index.reifications((iri, predicate, value)):
                own = [pair for pair in index.about(node) if not pair[0].startswith(_REIFYING)]
                notes.append(((iri, verb, value), [pair for pair in own if not isinstance(pair[1], int)]))
            index.remove((iri, predicate, value))
            said.append((iri, verb, value))
        if verb == _PREFERRED:
            preferred.add(value)
    return said


def _scheme(index: Index) -> Term | None:
    """The one that holds the most concepts."""
    schemes = Counter(scheme for scheme, _, _ in index.having(names.TYPE, _SCHEME))
    schemes.update(scheme for verb in (_IN_SCHEME, _TOP_OF) for _, _, scheme in index.having(verb))
    return next((scheme for scheme, _ in schemes.most_common() if isinstance(scheme, str)), None)


def _is_term(node: Term) -> bool:
    return isinstance(node, str) and not node.startswith((*BUILT_IN, SKOS))
