"""The report of an integration as a page, in a curator's words."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from curation.model.vocabulary import BUILT_IN, short_id
from curation.present import markup
from curation.present.markup import Html, tag

Rows = list[dict[str, Any]]

MEASURES = {
    "mappings": "Mappings",
    "equivalences": "Mappings that say “the same as”",
    "axioms": "Statements (axioms)",
    "unsatisfiable": "Impossible (unsatisfiable) classes",
    "difference": "New “kind of” links within the knowledge base (difference)",
    "loops": "New loops",
    "ambiguity": "Names that belong to several classes (ambiguity)",
}
_STAGES = {"before": "Plain union", "after": "Safe merge"}
_STYLE = """
:root{color-scheme:light dark}
body{font:15px/1.45 system-ui,sans-serif;margin:2rem auto;max-width:76rem;padding:0 1rem}
h1{margin-bottom:.3rem}h2{margin:2rem 0 .3rem}li{margin:.2rem 0}nav a{margin-right:1.2rem}
table{border-collapse:collapse}
th,td{border-bottom:1px solid #8885;padding:.35rem 1.2rem .35rem 0;vertical-align:top}
thead th{position:sticky;top:0;background:Canvas}
#figures tr>:not(:first-child){text-align:right!important;font-variant-numeric:tabular-nums}
section:not(#figures) table{width:100%;table-layout:fixed;overflow-wrap:anywhere}
small{display:block;opacity:.75}
"""


def page(title: str, summary: str, verdict: str, notes: Sequence[str], tables: dict[str, Rows]) -> str:
    dropped, changed = tables["dropped_axioms"], tables["changed_mappings"]
    several = len(tables["measures"]) > len(_STAGES)
    sections = {
        "figures": (
            "Before and after",
            "The plain union is what all the statements and all the proposed mappings would have given. "
            "It can have less ambiguity, since a mapping that is weakened or removed leaves two classes with one name.",
            figures(tables["measures"]),
        ),
        "axioms": (
            f"Dropped axioms ({len(dropped):,})",
            "These statements of the new ontology are not in the merge. All its others are.",
            _listing(dropped, ("Statement", "Why it was dropped", "Stated instead"), _axiom, several),
        ),
        "mappings": (
            f"Changed mappings ({len(changed):,})",
            "A mapping that is weakened still says that one term is a kind of the other.",
            _listing(changed, ("Mapping", "Why it was changed", "Now"), _mapping, several),
        ),
    }
    links = Html(" ").join(tag("a", heading, href=f"#{name}") for name, (heading, *_) in sections.items())
    body = (
        tag("section", tag("h2", heading), tag("p", lead if table else "None."), table, id=name)
        for name, (heading, lead, table) in sections.items()
    )
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("title", title),
        tag("meta", name="viewport", content="width=device-width"),
        tag("style", Html(_STYLE)),
    )
    top = tag("h1", title), tag("p", tag("b", verdict), f" {summary}."), markup.listed(notes), tag("nav", links)
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', top, body), lang='en')}\n"


def figures(measures: Rows) -> Html:
    several = len(measures) > len(_STAGES)
    header = [
        f"{_STAGES[row['stage']]} with {row['ontology']}" if several else _STAGES[row["stage"]] for row in measures
    ]
    rows = ([text, *(f"{row[name]:,}" for row in measures)] for name, text in MEASURES.items())
    return markup.table(["", *header], rows)


def _first_cell(row: Sequence[object]) -> str:
    return str(row[0]).removeprefix("<bdi>").casefold()


def _listing(rows: Rows, header: Sequence[str], cells: Callable[[dict[str, Any]], list[str]], headed: bool) -> Html:
    """One table for each new ontology, in the order of the alphabet, which is how a curator looks a term up."""
    return markup.join(
        (headed and tag("h3", name), markup.table(header, sorted(map(cells, own), key=_first_cell)))
        for name, own in groupby(rows, key=lambda row: row["ontology"])
    )


def _axiom(row: dict[str, Any]) -> list[str]:
    iris = [iri for iri in dict.fromkeys(re.findall(r"<([^<>\s]+)>", row["owl"])) if not iri.startswith(BUILT_IN)]
    return [_with_identifiers(row["axiom"], iris), row["reason"], row["replaced_by"]]


def _mapping(row: dict[str, Any]) -> list[str]:
    reason = row["reason"] + " A curator had accepted it." * row["accepted"]
    return [_with_identifiers(row["mapping"], [row["subject"], row["object"]]), reason, row["now"] or "removed"]


def _with_identifiers(sentence: str, iris: Sequence[str]) -> Html:
    return markup.join(markup.isolate(sentence), tag("small", markup.isolate(", ".join(map(short_id, iris)))))
