"""The form for matching ontologies."""

from typing import Any, ClassVar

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
    samples: ClassVar = {
        "Try the sample": Work("sample", lambda: curation.sample(), (str(sample_path("vertebrate.obo")),)),
        "Try a sample of three ontologies": Work("sample-network", sample_network),
    }

    def boxes(self) -> tuple[list[Any], list[Any]]:
        needed = [
            self.file("source", "Source ontology", "the one you keep"),
            self.file("target", "Target ontology", "the one you map it to"),
            self.several("further", "Ontology", "Add another ontology", first=3),
        ]
        return needed, [
            self.file("background", "Background source", "a source of synonyms, such as Uberon"),
            self.file("known", "Mappings that you have", "only what is new is proposed"),
            self.glossary(),
            self.text("source_under", "Only this branch of the source", BRANCH),
            self.text("target_under", "Only this branch of the target", BRANCH),
            self.choice("relations", "Relations", _RELATIONS),
            self.choice("strategy", "Repair strategy", {name: name for name in STRATEGIES}),
            self.text("matchers", "Matchers", ", ".join(DEFAULT_MATCHERS)),
            self.text("threshold", "Least confidence", curation.MatchSettings().threshold),
        ]

    def work(self) -> Work:
        if len(self.places("source", "target")) < 2:
            raise UsageError("Give both a source and a target ontology, or try the sample.")
        chosen: dict[str, Any] = {"matchers": self.fields["matchers"].replace(",", " ").split() or DEFAULT_MATCHERS}
        settings = curation.MatchSettings(**chosen, **self.threshold("threshold"))
        ontologies = list(map(curation.load, self.places("source", "target", *self.added("further"))))
        how: dict[str, Any] = {
            "source_under": branch_named(ontologies[:-1], self.fields["source_under"]),
            "target_under": branch_named(ontologies[1:], self.fields["target_under"]),
            "strategy": self.fields["strategy"] or STRATEGIES[0],
            "background": self.places("background"),
            "known": self.panel.place_of("known"),
            "glossary": self.panel.place_of("glossary"),
            "relations": (self.fields["relations"] or "exact").split(","),
        }
        name = "-".join(one.name for one in ontologies)
        return Work(name, lambda: curation.match(*ontologies, settings=settings, **how), tuple(how["background"]))
