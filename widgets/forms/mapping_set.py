"""The form for taking up a mapping set."""

from functools import partial
from typing import Any, ClassVar

import curation
from curation.formats.exporting import companion_path
from curation.formats.io.addresses import file_name, is_url
from curation.model.errors import UsageError
from curation.samples import sample_set
from curation.workspace.jobs import MappingSet
from widgets.forms.form import Form, Work

_WHOSE = {"": "tell from the file", "people": "people's: never set one aside", "matcher": "a matcher's: repair them"}
_PREFIX = "MONDO=http://purl.obolibrary.org/obo/MONDO_"
_IF_AT_HAND = "if you have it; without it, its terms cannot be checked"


class MappingSetForm(Form):
    title, about = MappingSet.title, MappingSet.about
    samples: ClassVar = {"Try the sample": Work("sample-set", sample_set)}

    def boxes(self) -> tuple[list[Any], list[Any]]:
        needed = [
            self.file("alignment", "Mapping set", "SSSOM, or another format"),
            self.several("set", "Mapping set", "Add another set", first=2),
            self.file("source", "Ontology of its subjects", _IF_AT_HAND),
            self.file("target", "Ontology of its objects", _IF_AT_HAND),
            self.several("further", "Ontology", "Add another ontology", first=3),
        ]
        return needed, [
            self.choice("whose", "The rows are", _WHOSE),
            self.file("background", "Background source", "for the patterns"),
            self.text("prefixes", "Prefixes that it does not declare", _PREFIX),
        ]

    def work(self) -> Work:
        if not (place := self.panel.place_of("alignment")):
            raise UsageError("Give the file with the mappings.")
        typed = [one.strip(",;").partition("=") for one in self.fields["prefixes"].split()]
        if not all(map(all, typed)):
            raise UsageError(f"Write each prefix like {_PREFIX}, with a space before the next.")
        source, target = (next(map(curation.load, self.places(side)), None) for side in ("source", "target"))
        if (more := list(map(curation.load, self.places(*self.added("further"))))) and None in (source, target):
            raise UsageError("Fill in the first two ontologies before a third.")
        sets, prefixes = self.places("alignment", *self.added("set")), {name: iri for name, _, iri in typed}
        curated = {"people": True, "matcher": False}.get(self.fields["whose"])
        read = partial(curation.read_alignment, sets, source, target, *more, curated=curated, prefixes=prefixes)
        name = companion_path(file_name(place) if is_url(place) else place, "").name
        return Work(name, read, tuple(self.places("background")))
