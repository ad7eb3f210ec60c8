"""Small ontologies written in a line or two."""

from curation import MatchSettings, match
from curation.model import Field, Kind
from curation.model.builder import OntologyBuilder
from curation.model.vocabulary import PART_OF, local_name

_FIELDS = {"exact": Field.EXACT_SYNONYM, "related": Field.RELATED_SYNONYM, "xref": Field.XREF}
_FIELDS |= {"broad": Field.BROAD_SYNONYM, "narrow": Field.NARROW_SYNONYM}


def iri(name, term):
    return f"https://example.org/{name}#{term.replace(' ', '_')}"


def made(name, *lines, axioms=()):
    """A line is "label", "child < parent", "part > whole", or "label = exact|related|broad|narrow|xref: text"."""
    builder = OntologyBuilder()

    def term(label):
        if iri(name, label) not in builder:
            builder.declare(iri(name, label), Kind.CLASS)
            builder.add_text(iri(name, label), Field.LABEL, label)
        return iri(name, label)

    def tree(node):
        return (node[0], *map(tree, node[1:])) if isinstance(node, tuple) else node if ":" in node else iri(name, node)

    for line in lines:
        if " < " in line:
            builder.add_subclass(*map(term, line.split(" < ")))
        elif " > " in line:
            part, whole = map(term, line.split(" > "))
            builder.add_existential(part, PART_OF, whole)
        elif " = " in line:
            label, said = line.split(" = ")
            field, text = said.split(": ")
            builder.add_text(term(label), _FIELDS[field], text)
        else:
            term(line)
    for axiom in axioms:
        builder.add_axiom(tree(axiom))
    return builder.build(name)


def named(mappings):
    """The mappings by the names of their ends, without that of "part of"."""
    return {
        tuple(local_name(end).replace("_", " ") for end in mapping.pair): mapping
        for mapping in mappings
        if mapping.subject != PART_OF
    }


def matched(source, target, *, background=(), xrefs=True, repair=False, **settings):
    found = match(source, target, background=background, xrefs=xrefs, repair=repair, settings=MatchSettings(**settings))
    return named(found)


def said(mapping):
    return "; ".join(map(str, mapping.evidence))
