"""Algorithm 1: match, make the mappings and the new ontology safe, and merge."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from curation.formats.io.streams import reading
from curation.formats.namesakes import told_apart
from curation.integration import curated, decided
from curation.integration.additions import Addition, labels_addition, safe_addition
from curation.integration.choices import Choice, Choose, Constraint
from curation.integration.conflicts import own_clashes
from curation.integration.extension import Extension
from curation.integration.report import Report, tally
from curation.integration.safety import coherent_alone, unsatisfiable_in
from curation.integration.settings import IntegrationSettings
from curation.integration.stages import make_safe
from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction, Mapping, Ontology
from curation.model.errors import UsageError, warn
from curation.model.progress import Progress, reporting
from curation.present import markup
from curation.repairs.disambiguation import disambiguate, first_plan
from curation.repairs.locks import locked_directions

if TYPE_CHECKING:
    from curation.matching import MatchSettings
    from curation.matching.names.bridges import Sources

_DEFAULT_SETTINGS = IntegrationSettings()
_LET_THROUGH = "An OWL 2 EL reasoner such as ELK does not see this, so the work goes on, with those terms unmapped."


@dataclass(frozen=True, eq=False, repr=False)
class Integration:
    """A grown knowledge base. Its larger parts are made when they are first asked for."""

    _additions: tuple[Addition, ...]

    @property
    def ontology(self) -> Ontology:
        """The merge, which `export` writes and `integrate` takes again."""
        return self._additions[-1].ontology

    @property
    def alignment(self) -> Alignment:
        """The final mappings to the last new ontology; its `.target` is that ontology as it went into the merge."""
        return self._additions[-1].alignment

    @property
    def alignments(self) -> tuple[Alignment, ...]:
        """One for each new ontology, each from the knowledge base as it then was."""
        return tuple(addition.alignment for addition in self._additions)

    @cached_property
    def dropped_axioms(self) -> tuple[Axiom, ...]:
        """The axioms of the new ontologies that stayed out. The report gives the reason for each."""
        return tuple(axiom for addition in self._additions for axiom in addition.dropped_axioms)

    @cached_property
    def added_axioms(self) -> tuple[Axiom, ...]:
        """What stands in for dropped axioms: links to safe ancestors, and the safe parts of definitions."""
        return tuple(axiom for addition in self._additions for axiom in addition.attached)

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        """Each decision that was taken on the way, in order."""
        return tuple(choice for addition in self._additions for choice in addition.choices)

    @cached_property
    def report(self) -> Report:
        """The figures before and after, and the reason for each thing that was given up."""
        return Report(self._additions)

    @property
    def summary(self) -> str:
        """What was kept and given up, in one line."""
        unchecked = "" if self.report.complete else ", not checked in full"
        return f"{self.report.title}: {tally(self._additions, len(self.dropped_axioms))}{unchecked}"

    def __repr__(self) -> str:
        return f"<{self.summary}>"

    def _repr_html_(self) -> str:
        return markup.card(self.summary, notes=(*self.report.notes, "See .report for the figures and the reasons."))


def integrate(
    kb: Ontology,
    *new: Ontology,
    alignment: Alignment | list[Alignment] | tuple[Alignment, ...] | None = None,
    locked: Iterable[Mapping] = (),
    labels_only: bool | Collection[Ontology] = False,
    choose: Choose | None = None,
    settings: IntegrationSettings = _DEFAULT_SETTINGS,
    progress: Progress | None = None,
    background: "Sources" = (),
    xrefs: bool = True,
    matching: "MatchSettings | None" = None,
    strategy: str | None = None,
    encoding: str | None = None,
) -> Integration:
    """Add each `new` ontology to `kb` in turn, so that no class of `kb` gains a superclass and none is unsatisfiable.

    A new ontology is matched, unless `alignment` is, or holds, one that links it to the knowledge base. Mappings that
    are `locked`, or that say that a curator accepted them, stay unless nothing else would keep `kb` safe. Of the
    ontologies in `labels_only`, or of all if it is True, only names are taken. `choose` is asked each `Choice`, and
    returns one of its plans, or None for the first. `background` and `xrefs` are passed on to `match`, and
    `matching` as its settings. With a `strategy`, what `match` finds is first repaired by it.

    >>> alignment = curation.sample()
    >>> merged = curation.integrate(alignment.source, alignment.target, alignment=alignment)
    >>> merged.report.measures[-1]["unsatisfiable"]
    0
    """
    given = [] if alignment is None else list(alignment) if isinstance(alignment, list | tuple) else [alignment]
    alignments = _checked(kb, new, given, choose, settings)
    vocabularies = _vocabularies(new, labels_only)
    held, additions = locked_directions(locked), list[Addition]()
    if len(alignments) == len(new) and (background or not xrefs or matching or strategy):
        raise UsageError("Each new ontology has its alignment, so the settings for matching would have no effect")

    def find(kb: Ontology, new: Ontology) -> Alignment:
        from curation.matching import MatchSettings, match

        # By default unrepaired, since dropping a disjointness axiom may be better than dropping the mappings.
        return match(
            kb,
            new,
            background=background,
            xrefs=xrefs,
            settings=matching or MatchSettings(),
            repair=strategy is not None,
            strategy=strategy,
        )

    with reporting(progress), reading(encoding):
        for place, ontology in enumerate(new):
            kb = additions[-1].ontology if additions else kb
            only_names = any(ontology is vocabulary for vocabulary in vocabularies)
            ontology = told_apart(kb, ontology)
            fitting = next((one for one in alignments if curated.links_to(one, kb, ontology)), None)
            alignments = [one for one in alignments if one is not fitting]
            if alignments and place == len(new) - 1:
                raise UsageError(
                    f"an alignment was given that has no use: it links no term of {kb.name} to one of a new ontology, "
                    "or only of one that already has its alignment"
                )
            if fitting is None:
                tuned = replace(settings, many_to_one=settings.many_to_one or first_plan)
                additions.append(add(kb, ontology, partial(find, kb, ontology), held, choose, tuned, only_names))
            else:
                additions.append(add(kb, ontology, fitting, held, choose, settings, only_names))
    return Integration(tuple(additions))


def add(
    kb: Ontology,
    new: Ontology,
    given: Alignment | Callable[[], Alignment],
    locked: frozenset[Direction],
    choose: Choose | None,
    settings: IntegrationSettings,
    only_names: bool = False,
    constraints: Iterable[Constraint] = (),
) -> Addition:
    """Add one ontology. An alignment that is `given` as a function is made only if the knowledge base is coherent."""
    alone = coherent_alone(kb, new)
    unsatisfiable = unsatisfiable_in(kb, alone)
    cautions = [f"{own_clashes(kb, unsatisfiable)} {_LET_THROUGH}"] if unsatisfiable else []
    for caution in cautions:
        warn(caution)
    unmappable = Reasoner.between(kb, new).theory.masked.union(unsatisfiable)
    proposed, notes = curated.fitted(given() if callable(given) else given, kb, new, unmappable)
    notes = cautions + notes
    locked |= curated.accepted(proposed)
    if only_names:
        held = [mapping for mapping in proposed if not locked.isdisjoint(mapping.directions)]
        kept = disambiguate(proposed, one_to_many="allow", threshold=settings.label_threshold, locked=held)
        return labels_addition(proposed, kept, notes)
    extension = Extension(proposed, locked, settings, choose)
    decided.impose(extension, constraints)
    return safe_addition(proposed, extension, make_safe(extension, alone), notes)


def _checked(
    kb: object, new: tuple[object, ...], given: Sequence[object], choose: object, settings: object
) -> list[Alignment]:
    for ontology in (kb, *new):
        if not isinstance(ontology, Ontology):
            raise UsageError(
                f"integrate takes ontologies from load, not {type(ontology).__name__}: "
                "integrate(kb, new), or integrate(kb, new, alignment=alignment)"
            )
    if not new:
        raise UsageError("integrate needs a knowledge base and at least one new ontology: integrate(kb, new)")
    if choose is not None and not callable(choose):
        raise UsageError(f"choose must be a function of a choice, not {choose!r}")
    if not isinstance(settings, IntegrationSettings):
        raise UsageError(f"settings must be IntegrationSettings, not {type(settings).__name__}")
    alignments = [one for one in given if isinstance(one, Alignment)]
    if len(alignments) < len(given):
        raise UsageError("alignment= takes an Alignment, from match or read_alignment, or a list of them")
    return alignments


def _vocabularies(new: tuple[Ontology, ...], labels_only: bool | Collection[Ontology]) -> Collection[Ontology]:
    if isinstance(labels_only, bool):
        return new if labels_only else ()
    listed = [labels_only] if isinstance(labels_only, Ontology) else labels_only
    if not isinstance(listed, Collection) or not all(any(one is other for other in new) for one in listed):
        raise UsageError("labels_only takes True, or some of the new ontologies")
    return listed
