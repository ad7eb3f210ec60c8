"""The form for matching ontologies."""

from typing import Any

import curation
from curation.matching import DEFAULT_MATCHERS
from curation.model.errors import UsageError
from curation.repairs import STRATEGIES
from curation.samples import sample_network, sample_path
from curation.workspace.jobs import Linking
from curation.workspace.queries.search import branch_named
from widgets.forms.form import BRANCH, Form, Work

_RELATIONS = {
    "exact": "only the same",
    "exact,broad": "also broader terms",
    "exact,broad,narrow": "also broader and narrower",
}


class LinkingForm(Form):
    title, about = Linking.title, Linking.about

    def boxes(self) -> tuple[list[Any], list[Any]]:
        needed = [
            self.file("source", "Source ontology", "the one you keep"),
            self.file("target", "Target ontology", "the one you map it to"),
            self.further_ontologies(),
        ]
        return needed, [
            self.file("background", "Background source", "a source of synonyms, such as Uberon"),
            self.file("known", "Mappings that you have", "only what is new is proposed"),
            self.glossary(),
            self.text("source_under", "Only this branch of the source", placeholder=BRANCH),
            self.text("target_under", "Only this branch of the target", placeholder=BRANCH),
            self.choice("relations", "Relations", _RELATIONS),
            self.choice("strategy", "Repair strategy", {name: name for name in STRATEGIES}),
            self.text("matchers", "Matchers", placeholder=", ".join(DEFAULT_MATCHERS)),
            self.text("threshold", "Least confidence", placeholder=curation.MatchSettings().threshold),
        ]

    def work(self) -> Work:
        if len(self.places("source", "target")) < 2:
            raise UsageError("Give both a source and a target ontology, or try the sample.")
        chosen: dict[str, Any] = {"matchers": self.typed("matchers").replace(",", " ").split() or DEFAULT_MATCHERS}
        settings = curation.MatchSettings(**chosen, **self.threshold("threshold"))
        ontologies = list(map(curation.load, self.places("source", "target", *self.added("further"))))
        how: dict[str, Any] = {
            "source_under": branch_named(ontologies[:-1], self.typed("source_under")),
            "target_under": branch_named(ontologies[1:], self.typed("target_under")),
            "strategy": self.typed("strategy") or STRATEGIES[0],
            "background": self.places("background"),
            "known": self.panel.place_of("known"),
            "glossary": self.panel.place_of("glossary"),
            "relations": (self.typed("relations") or "exact").split(","),
        }
        name = "-".join(one.name for one in ontologies)
        return Work(name, lambda: curation.match(*ontologies, settings=settings, **how), tuple(how["background"]))

    def samples(self) -> dict[str, Work]:
        return {
            "Try the sample": Work("sample", curation.sample, (str(sample_path("vertebrate.obo")),)),
            "Try a sample of three ontologies": Work("sample-network", sample_network),
        }
