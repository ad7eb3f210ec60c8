"""The graph of a derived ontology: its parts, less what was dropped, plus what was added."""

from collections.abc import Callable
from itertools import chain

from curation.formats.owl import annotations
from curation.formats.rdf import names
from curation.formats.rdf.axioms import GROUPS
from curation.formats.rdf.graph import Graph, Index, Literal, Term, Triple, text
from curation.formats.rdf.owl_triples import Annotation, add_axiom, as_stated, state
from curation.formats.rdf.reading_back import AxiomReader
from curation.formats.rdf.thesauri import as_concepts, with_top_concepts
from curation.model.axioms import Axiom, canonical
from curation.model.columns import Field, Kind
from curation.model.errors import WriteError
from curation.model.ontology import Ontology, Part, Recipe
from curation.model.progress import track
from curation.model.signature import kinds_in
from curation.model.vocabulary import BUILT_IN, OWL

_LABELS = (Field.LABEL, annotations.PREFERRED_LABEL)
_BUILT_IN = int(Kind.BUILT_IN)


def graph_of_recipe(recipe: Recipe, graph_of: Callable[[Ontology], Graph]) -> Graph:
    first, *later = recipe.parts
    graph = _edited(first, graph_of(first.ontology))
    is_thesaurus = first.ontology.reading.is_thesaurus
    for part in later:
        known = Index(graph)
        addition = _without_rival_names(_edited(part, graph_of(part.ontology)), part, known, first.ontology)
        _merge(graph, known, as_concepts(addition, known) if is_thesaurus else addition, part)
    added = Graph()
    for axiom in track(recipe.axioms, "Adding axioms"):
        add_axiom(added, axiom.axiom.tree, [Annotation(names.AXIOM_SOURCE, text(axiom.note))] if axiom.note else [])
        for iri, kind in kinds_in(axiom.axiom.tree):
            if kind in names.DECLARATIONS and not iri.startswith(BUILT_IN):
                added.add(iri, names.TYPE, names.DECLARATIONS[kind])
    for synonym in track(recipe.synonyms, "Adding synonyms"):
        triple = synonym.iri, names.EXACT_SYNONYM, text(synonym.text, synonym.language)
        state(added, triple, [Annotation(names.AXIOM_SOURCE, text(synonym.note))] if synonym.note else [])
    if added.terms:
        known = Index(graph)
        additions = Index(as_concepts(added, known) if is_thesaurus else added)
        _remove_known(additions, known)
        graph.extend(additions)
    if is_thesaurus and later:
        graph = with_top_concepts(graph, first.ontology)
    for iri in (names.AXIOM_SOURCE, names.TERM_SOURCE, names.EXACT_SYNONYM):
        if iri in graph.numbers and (later or added.terms):
            graph.add(iri, names.TYPE, names.ANNOTATION_PROPERTY)
    return graph


def demote_header(index: Index, main: set[Term]) -> None:
    """Make an ontology's header mere annotations of its IRI, licence included, since a file has one header only."""
    for header, _, _ in list(index.having(names.TYPE, names.ONTOLOGY)):
        for predicate, value in index.about(header):
            is_structure = predicate in (names.TYPE, names.IMPORTS, names.VERSION)
            if is_structure or header in main or isinstance(header, int):
                index.remove((header, predicate, value))


def headers(index: Index) -> list[Term]:
    return [header for header, _, _ in index.having(names.TYPE, names.ONTOLOGY)]


def _edited(part: Part, graph: Graph) -> Graph:
    if not part.without and not part.renamed:
        return graph
    index = Index(graph)
    reader = AxiomReader(index, part.ontology)
    _drop(part, index, reader)
    edited = Graph()
    demoted: list[Triple] = []
    for old, new in part.renamed.items():
        if old != new:
            demoted += _fuse(old, index, reader)
    edited.extend(index, part.renamed)
    for subject, predicate, value in demoted:
        edited.add(part.renamed[str(subject)], predicate, value)
    return edited


def _drop(part: Part, index: Index, reader: AxiomReader) -> None:
    ontology = part.ontology
    stated = sorted(axiom for axiom in part.without if ontology.axiom_number(axiom) is not None)
    if not stated:
        return
    pieces = {axiom: {canonical(piece) for piece in as_stated(axiom.tree)} for axiom in stated}
    wanted, found = set().union(*pieces.values()), set()
    subjects = dict.fromkeys(iri for axiom in stated for iri in axiom.iris)
    named = (
        (iri, *pair) for iri in track(subjects, f"Dropping axioms of {ontology.name}") for pair in index.about(iri)
    )
    nameless = list(reader.nameless()) if any(map(_may_be_nameless, stated)) else []
    for triple in chain(nameless, named):
        tree = reader.axiom(triple)
        if tree is not None and (tree := canonical(tree)) in wanted:
            found.add(tree)
            _remove_axiom(index, triple)
    # The model leaves out what merely follows from other links, which would else bring a dropped link back.
    for predicate in index.predicates():
        if reader.role_of(predicate) in (annotations.ANCESTOR, annotations.DESCENDANT):
            for triple in list(index.having(predicate)):
                if (tree := reader.axiom(triple)) and ontology.axiom_number(Axiom(tree)) is None:
                    index.remove(triple)
    # Writing an axiom that a repair dropped would undo the repair without a word.
    if missed := [axiom for axiom in stated if not pieces[axiom] & found]:
        sentence = missed[0].sentence(ontology.label)
        raise WriteError(f"A dropped axiom cannot be found in the source of {ontology.name}: {sentence}.")


def _may_be_nameless(axiom: Axiom) -> bool:
    return axiom.kind != "SubClassOf" or isinstance(axiom.tree[1], tuple)


def _remove_axiom(index: Index, triple: Triple) -> None:
    subject, predicate, value = triple
    if value in GROUPS:
        index.remove_node(subject)
    elif predicate == OWL + "onProperty":
        for pair in index.about(subject):
            if names.is_structure(*pair) and pair[1] != names.CLASS:
                index.remove((subject, *pair))
    else:
        index.remove(triple)


def _fuse(iri: str, index: Index, reader: AxiomReader) -> list[Triple]:
    """Take out what would pass for the other term's own name, identifier or status; gives what takes its place."""
    replacements: list[Triple] = [(iri, names.TERM_SOURCE, iri)]
    for predicate, value in index.about(iri):
        is_label = reader.role_of(predicate) in _LABELS
        if is_label or predicate in (names.ID, names.DEPRECATED, names.SHORTHAND):
            index.remove((iri, predicate, value))
        if is_label or predicate == names.ID:
            role = names.EXACT_SYNONYM if is_label else names.XREF
            replacements += [(iri, role, found) for found in _texts(value, index, reader)]
    return replacements


def _without_rival_names(graph: Graph, part: Part, known: Index, first: Ontology) -> Graph:
    """A term that is there already keeps its labels and stays in use; another label becomes a synonym."""
    shared = [iri for iri in part.ontology.iris if known.describes(iri)]
    if not shared:
        return graph
    index, synonyms = Index(graph), list[Triple]()
    reader, earlier = AxiomReader(index, part.ontology), AxiomReader(known, first)
    for iri in track(shared, "Comparing names"):
        labels = (value for predicate, value in known.about(iri) if earlier.role_of(predicate) in _LABELS)
        had = {found[0] for value in labels for found in _texts(value, known, earlier)}
        for predicate, value in index.about(iri):
            role = reader.role_of(predicate)
            if role in (annotations.DEPRECATED, annotations.SUPERSEDED_BY) or (had and role in _LABELS):
                index.remove((iri, predicate, value))
                texts = _texts(value, index, reader) if role in _LABELS else []
                synonyms += [(iri, names.EXACT_SYNONYM, found) for found in texts if found[0] not in had]
    return index.copy(synonyms)


def _texts(value: Term, index: Index, reader: AxiomReader) -> list[Literal]:
    """A name is a literal, or a node with a label of its own."""
    values = [it for predicate, it in index.about(value) if reader.role_of(predicate) == Field.LABEL]
    return [found for found in (value, *values) if isinstance(found, tuple)]


def _merge(graph: Graph, known: Index, addition: Graph, part: Part) -> None:
    """A new term names its source. So does each statement that a term of an earlier part gains."""
    ontology, new = part.ontology, Index(addition)
    source = text(f"{ontology.name} ({ontology.iri})" if ontology.iri else ontology.name)
    main = headers(known)
    imports = [value for _, _, value in new.having(names.IMPORTS) if isinstance(value, str) and value not in main]
    demote_header(new, set(main))
    gained = _remove_known(new, known)
    moved = graph.extend(new)
    for subject, predicate, value in gained:
        if predicate not in (names.TYPE, names.TERM_SOURCE, *names.EXPRESSION_PARTS):
            nodes = [moved(node) for node in new.reifications((subject, predicate, value))]
            for node in nodes or [graph.reify((subject, predicate, moved(value)), ())]:
                graph.add(node, names.AXIOM_SOURCE, source)
    for iri, kind in zip(ontology.iris, ontology.kinds.tolist(), strict=True):
        if not kind & _BUILT_IN and iri not in part.renamed and not known.describes(iri):
            graph.add(iri, names.TERM_SOURCE, source)
    for header in main[:1] or [graph.blank((names.TYPE, names.ONTOLOGY))]:
        graph.add(header, names.TERM_SOURCE, ontology.iri or source)
        for iri in imports:
            graph.add(header, names.IMPORTS, iri)


def _remove_known(new: Index, known: Index) -> list[Triple]:
    """Take out what is stated already, which would else change its annotations; gives what known terms gain."""
    gained: list[Triple] = []
    for subject in track(new.subjects(), "Merging"):
        if isinstance(subject, str) and known.describes(subject):
            stated = {(predicate, known.shape(value)) for predicate, value in known.about(subject)}
            for predicate, value in new.about(subject):
                reverse = predicate in names.SYMMETRIC and isinstance(value, str)
                if (predicate, new.shape(value)) in stated or (reverse and subject in known.values(value, predicate)):
                    new.remove((subject, predicate, value))
                else:
                    gained.append((subject, predicate, value))
    return gained
