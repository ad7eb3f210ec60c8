"""The candidates whose names keep them from being the same."""

from dataclasses import replace

import numpy as np

from curation.matching.arrays import Flags, Numbers, as_tuples, find, look_up, matrix, unpack
from curation.matching.names.lexicon import Scope
from curation.matching.proposals import Proposals, listed
from curation.matching.scoring.measures import NAMED
from curation.matching.structure import Graph, agreement
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.judge import judge
from curation.text.labels import STOP_WORDS, words

_NO_PARENT = "but these labels mean something only under their parents, which are not mapped"
_OTHER_SUBJECT = "but with {}, {} names another kind of thing"


class Contradictions:
    """The judge is slow beside the other measures, so it is asked only of the candidates that turn out to matter."""

    def __init__(self, task: Task, pairs: Numbers, similar: Proposals) -> None:
        self._task, self._pairs, self._similar = task, pairs, similar
        owners = task.source.name, task.target.name
        self._subjects = [
            (side, set(words(text + " ")) - STOP_WORDS, _OTHER_SUBJECT.format(quoted(text), owners[side]))
            for side, text in task.subjects
        ]
        self._of_subjects = {_evidence(why) for *_, why in self._subjects}
        self._examined = np.zeros(len(pairs), bool)
        self._evidence: dict[tuple[int, int], Evidence] = {}

    def examine(self, wanted: Flags, anchors: Numbers) -> Proposals:
        """All that are found so far, once the `wanted` candidates are examined too.

        The two labels are compared, and the two names that are most alike.
        """
        (source, target), exact = self._task.lexicons, self._task.exact
        places = find(self._similar.pairs, self._pairs[wanted & ~self._examined])
        self._examined |= wanted
        if len(places := places[places >= 0]):
            pairs = self._similar.pairs[places]
            subjects, objects = unpack(pairs)
            closest = (self._similar.details[f"{side} name"][places] for side in ("source", "target"))
            named = exact.scores_of(pairs) >= NAMED
            rows = np.column_stack(
                [subjects, objects, named, source.starts[subjects], target.starts[objects], *closest]
            )
            for subject, partner, is_named, *names in track(rows.tolist(), "Looking for contradictions"):
                found = self._of(names[0], names[1], is_named)
                if not found and not is_named and names[:2] != names[2:]:
                    found = self._of(names[2], names[3], False)
                if found:
                    self._evidence[subject, partner] = _evidence(found)
        orphans = self._orphans(anchors)
        proposals = listed(self._evidence | dict.fromkeys(as_tuples(orphans), _evidence(_NO_PARENT)))
        is_stated = look_up(exact.pairs, exact.details["stated"], proposals.pairs) > 0
        against = ~is_stated | np.isin(proposals.pairs, orphans)
        # Counting may take a filler for another subject, so the curator gets to see those.
        reviewed = [self._evidence.get(pair) in self._of_subjects for pair in as_tuples(proposals.pairs)]
        return replace(proposals, against=against, details={"reviewed": np.array(reviewed, float)})

    def _of(self, left: int, right: int, is_named: bool) -> str | None:
        (source, target), similar = self._task.lexicons, self._task.similar
        if source.words[left] == target.words[right]:
            if is_named:
                return None
            for role, lexicon, row in (("source", source, left), ("target", target, right)):
                if lexicon.scope[row] in (Scope.NARROW_SYNONYM, Scope.BROAD_SYNONYM):
                    return f"but the name that they share is only the {role}'s {lexicon.describe(row)}"
        texts, tags = (source.text[left], target.text[right]), (source.tag(left), target.tag(right))
        found = judge(*texts, languages=tags, opposites=similar.opposites, synonyms=similar)
        if not found.why and not is_named and (subject := self._other_subject(left, right)):
            return subject
        how = "contradict each other" if found.is_opposed else "differ in breadth"
        return found.why and f"but the names {how}: {found.why}"

    def _other_subject(self, *rows: int) -> str | None:
        for side, said, why in self._subjects:
            mine, theirs = (self._task.lexicons[end].words[rows[end]] for end in (side, 1 - side))
            if said.issubset(mine) and said.isdisjoint(theirs):
                return why
        return None

    def _orphans(self, anchors: Numbers) -> Numbers:
        """The pairs of labels that depend on their parents, with no parent mapped to the other's."""
        task, (subjects, objects) = self._task, unpack(self._pairs)
        pairs = self._pairs[task.dependent[0][subjects] & task.dependent[1][objects]]
        if not len(pairs):
            return pairs
        mine, theirs = task.source.derived(Graph).up, task.target.derived(Graph).up
        mapped = matrix(*unpack(anchors), (mine.shape[0], theirs.shape[0]))
        return np.extract(agreement(mine, theirs, mapped, pairs).shared == 0, pairs)


def _evidence(text: str) -> Evidence:
    return Evidence("contradiction", text, 1.0, "LexicalMatching")
