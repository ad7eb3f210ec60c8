"""The addition of one new ontology to the knowledge base: its result, figures and notes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from curation.integration import merging
from curation.integration.choices import Choice
from curation.integration.decided import final_choices
from curation.integration.extension import Extension
from curation.integration.measures import Measures, Names, equivalences
from curation.integration.safety import Safety
from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction, Mapping, Ontology
from curation.model.columns import Ints
from curation.model.derived import combine
from curation.model.ontology import Part, Recipe
from curation.model.wording import listed
from curation.present import markup
from curation.repairs.conflict import UNCHECKED, Conflict, Item
from curation.violations import ViolationKind
from curation.violations.cycles import JointHierarchy
from curation.violations.limits import unread

_CONFIRMED = "Safety was confirmed by building a model for every class."


@dataclass(frozen=True, eq=False, repr=False)
class Addition:
    proposed: Alignment
    """From the knowledge base as it then was to the whole new ontology, before anything was given up."""
    kept: Alignment
    recipe: Recipe
    measure: Callable[[], tuple[Measures, Measures]]
    notes: tuple[str, ...]
    lost: dict[Item, Conflict] = field(default_factory=dict)
    attached: dict[Axiom, Axiom] = field(default_factory=dict)
    locked: frozenset[Direction] = frozenset()
    choices: tuple[Choice, ...] = ()
    not_standing: tuple[str, ...] = ()
    """A note for each answer that the merge could not keep."""
    complete: bool = True
    """Whether the check of the knowledge base's safety could use every axiom in full."""

    @cached_property
    def ontology(self) -> Ontology:
        return combine(self.recipe)

    @cached_property
    def measures(self) -> tuple[Measures, Measures]:
        """Of the plain union, and of the safe extension."""
        return self.measure()

    @cached_property
    def dropped_axioms(self) -> tuple[Axiom, ...]:
        return tuple(sorted((item for item in self.lost if isinstance(item, Axiom)), key=str))

    @cached_property
    def alignment(self) -> Alignment:
        """The final mappings, to the new ontology as it went into the merge."""
        new = self.kept.target
        if not self.dropped_axioms:
            return self.kept
        recipe = Recipe((Part(new, frozenset(self.dropped_axioms)),), merging.replacements(new, self.attached))
        return self.kept.with_ontologies(self.kept.source, replace(combine(recipe), version=new.version))

    @cached_property
    def changed_mappings(self) -> list[tuple[Mapping, Mapping | None, Conflict]]:
        """Each mapping that was weakened or removed, with what is left of it, and the cause."""
        lost = {item: why for item, why in self.lost.items() if isinstance(item, Direction)}
        near = dict.fromkeys(
            mapping for direction in sorted(lost) for mapping in self.proposed.involving(direction.sub)
        )
        return [
            (
                mapping,
                mapping.without(lost),
                next(lost[direction] for direction in mapping.directions if direction in lost),
            )
            for mapping in near
            if mapping.without(lost) is not mapping
        ]


def safe_addition(proposed: Alignment, extension: Extension, safety: Safety, notes: Sequence[str]) -> Addition:
    attached = {axiom: extension.attached[axiom] for axiom in sorted(extension.added_axioms, key=str)}
    lost = {item: why for item, why in extension.lost.items() if item not in extension.attached}
    recipe = merging.merged(extension.alignment, extension.dropped_axioms, attached, fuse=extension.settings.fuse)
    (choices, not_standing), models = final_choices(extension), safety.models
    return Addition(
        proposed,
        extension.alignment,
        recipe,
        partial(_measure, proposed, extension, safety),
        (*notes, *not_standing, *_notes(extension, safety)),
        lost,
        attached,
        extension.locked,
        tuple(choices),
        tuple(not_standing),
        complete=not (models.gaps or unread(extension.kb) or unread(extension.new))
        and (models.only_el or models.has_models),
    )


def labels_addition(proposed: Alignment, kept: Alignment, notes: Sequence[str]) -> Addition:
    recipe = merging.with_labels(kept)
    given = set(kept.directions)
    lost: dict[Item, Conflict] = {
        direction: Conflict(
            ViolationKind.ONE_TO_MANY,
            (mapping.object, *(m.subject for m in proposed.involving(mapping.object))),
        )
        for direction, mapping in proposed.directions.items()
        if direction not in given
    }

    def measure() -> tuple[Measures, Measures]:
        def of(alignment: Alignment, ontology: Ontology) -> Measures:
            pairs = len(equivalences(alignment.directions))
            return Measures(pairs, pairs, len(ontology.axioms), 0, 0, 0, Names(ontology, ontology).ambiguity(()))

        return of(proposed, combine(merging.with_labels(proposed))), of(kept, addition.ontology)

    added = f"Only names were added: {markup.counted(len(recipe.synonyms), 'synonym')}, and no class or axiom."
    addition = Addition(proposed, kept, recipe, measure, (*notes, added), lost)
    return addition


def _measure(proposed: Alignment, extension: Extension, safety: Safety) -> tuple[Measures, Measures]:
    kb, new = extension.kb, extension.new
    names, joint = Names(kb, new), JointHierarchy(kb, new)

    def of(alignment: Alignment, reasoner: Reasoner, links: Ints | None, more_axioms: int) -> Measures:
        directions = alignment.directions
        equal = len(equivalences(directions))
        return Measures(
            mappings=len(directions) - equal,
            equivalences=equal,
            axioms=len(kb.axioms) + len(new.axioms) + len(directions) - equal + more_axioms,
            unsatisfiable=len(reasoner.unsatisfiable()),
            difference=len(safety.difference(reasoner)),
            loops=len(joint.new_loops(directions, links)),
            ambiguity=names.ambiguity(directions, links),
        )

    more = len(extension.added_axioms) - len(extension.dropped_axioms)
    after = of(extension.alignment, extension.reasoner, extension.is_a(), more)
    # Simply joined, nothing would have been repaired: nor what was repaired before the alignment came here.
    earlier = (one for one in (*proposed.weakened, *proposed.removed) if all(map(proposed.ontologies.holds, one.pair)))
    joined = proposed.with_mappings([*proposed, *earlier])
    return of(joined, Reasoner.of(joined), None, 0), after


def _notes(extension: Extension, safety: Safety) -> list[str]:
    notes, models, stated = [], safety.models, extension.alignment.directions
    overruled = {frozenset(item) for item in extension.lost if item in extension.locked and isinstance(item, Direction)}
    groups = {
        why.terms for why in extension.lost.values() if why.kind == ViolationKind.ONE_TO_MANY and why.side == "target"
    }
    if weakened := sum(any((iri, one) in stated and (one, iri) not in stated for iri in many) for one, *many in groups):
        notes.append(
            f"In {markup.counted(weakened, 'case')}, several classes of the knowledge base were mapped to one new "
            "class. That would make them equal, so the mappings were weakened to subsumptions."
        )
    if overruled:
        notes.append(
            f"{markup.counted(len(overruled), 'accepted mapping')} had to be weakened or removed: "
            "the knowledge base's safety comes first."
        )
    if unchecked := sum(
        why.kind == UNCHECKED and item not in extension.attached for item, why in extension.lost.items()
    ):
        notes.append(
            f"{markup.counted(unchecked, 'axiom')} of {extension.new.name} could not be checked in full, and so "
            "stayed out; IntegrationSettings(cautious=False) keeps such axioms."
        )
    for ontology in (extension.kb, extension.new):
        if missed := unread(ontology):
            notes.append(f"Of {ontology.name}, this was not checked: {listed(missed)}.")
    if models.has_models:
        notes.append("A model was built for every class." if models.gaps else _CONFIRMED)
    elif not models.only_el:
        notes.append(
            "Reasoning was incomplete: the ontologies go beyond OWL 2 EL, and models were not built for them. "
            "A complete reasoner may find a consequence that this check did not."
        )
    if models.gaps:
        example = models.gaps[0].sentence(extension.alignment.label)
        notes.append(f"{markup.counted(len(models.gaps), 'axiom')} could be checked only in part, such as: {example}.")
    return notes
