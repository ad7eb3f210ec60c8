"""The model's values as a notebook shows them."""

from curation.model import Alignment, Ontology, Term
from curation.model.viewing import html_view
from curation.model.vocabulary import short_id
from curation.present import markup

_ROWS_SHOWN = 10


@html_view.register
def _alignment(alignment: Alignment) -> str:
    rows: list[tuple[object, ...]] = [
        (
            mapping.sentence(alignment.label),
            "" if mapping.confidence is None else f"{mapping.confidence:.3g}",
            "; ".join(map(str, mapping.evidence)),
        )
        for mapping in alignment.mappings[:_ROWS_SHOWN]
    ]
    if len(alignment) > _ROWS_SHOWN:
        rows.append((f"and {len(alignment) - _ROWS_SHOWN:,} more: see .to_frame()", "", ""))
    listed = markup.table(("mapping", "confidence", "evidence"), rows)
    return markup.card(repr(alignment)[1:-1], listed, notes=alignment.cautions + alignment.warnings)


@html_view.register
def _ontology(ontology: Ontology) -> str:
    facts = ontology.summary()
    unused = ", ".join(f"{kind} ({count:,})" for kind, count in facts.pop("unused").items())
    facts |= {"missing_imports": ", ".join(facts["missing_imports"]), "not used": unused}
    name, warnings = facts.pop("name"), facts.pop("warnings")
    rows = [(key.replace("_", " "), value) for key, value in facts.items() if value not in (None, "")]
    return markup.card(f"Ontology {name}", markup.table((), rows), notes=warnings)


@html_view.register
def _term(term: Term) -> str:
    facts = {
        "identifier": markup.link(term.iri, term.id),
        "definition": term.definition,
        "synonyms": "; ".join(term.synonyms),
        "parents": "; ".join(other.label for other in term.parents),
        "part of": "; ".join(other.label for other in term.part_of),
        "replaced by": "; ".join(map(short_id, term.replaced_by)),
    }
    title = term.label + (" (obsolete)" if term.obsolete else "")
    return markup.card(title, markup.table((), [fact for fact in facts.items() if fact[1]]))
