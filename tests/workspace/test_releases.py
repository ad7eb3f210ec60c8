import pytest

from curation.formats.loading import load
from curation.model import Alignment, Mapping
from curation.model.errors import CurationWarning, WorkspaceError
from curation.model.vocabulary import OBO
from curation.workspace import Workspace, compare

NAMES = ["heart", "liver", "kidney", "spleen", "thymus", "pancreas", "stomach"]
OLD = dict(enumerate(f"name: {name}" for name in NAMES[:6]))
NEW = OLD | {
    1: "name: liver organ",
    2: "name: obsolete kidney\nis_obsolete: true\nreplaced_by: A:7",
    4: "name: thymus\ndisjoint_from: A:5",
    6: "name: stomach",
    7: "name: obsolete again\nis_obsolete: true\nreplaced_by: A:8",
    8: "name: renal organ",
}
del NEW[3]


def write(path, prefix, terms):
    stanzas = (f"\n[Term]\nid: {prefix}:{number}\n{text}\n" for number, text in terms.items())
    path.write_text(f"format-version: 1.2\nontology: {prefix.lower()}\n" + "".join(stanzas))
    return path


def pair(one, other=None):
    return f"{OBO}A_{one}", f"{OBO}B_{one if other is None else other}"


def queued(ws):
    return {mapping.pair for mapping in ws.table(status="queued").everything()}


@pytest.fixture
def ws(tmp_path):
    """With every mapping accepted."""
    theirs = {number: f"name: {name}" + "\nis_a: B:4" * (number == 5) for number, name in enumerate(NAMES)}
    source, target = load(write(tmp_path / "a.obo", "A", OLD)), load(write(tmp_path / "b.obo", "B", theirs))
    ws = Workspace.create(tmp_path / "work", Alignment(source, target, tuple(Mapping(*pair(n)) for n in OLD)))
    ws.decide(ws.proposals, "accept")
    return ws


def test_only_what_a_release_touches_returns_to_the_queue(ws, tmp_path):
    other_kernel = Workspace.open(ws.path)
    changes = ws.move(source=write(tmp_path / "a2.obo", "A", NEW))
    assert changes.counts == {"obsolete": 2, "replacement": 1, "changed": 1, "candidate": 1, "conflict": 2}
    assert queued(ws) == queued(other_kernel) == {*map(pair, range(1, 7)), pair(8, 2)}
    assert all(ws.review(pair(number)).status == "accepted" for number in OLD)
    assert ws.review(pair(1)).reason == "Since it was decided, “liver” is now called “liver organ”."
    assert "“renal organ” replaces the obsolete" in ws.review(pair(8, 2)).reason
    assert Workspace.open(ws.path).changes == changes
    assert not {one.pair for one in ws.proposals} & {one.pair for one in ws.proposals.runners_up}
    with pytest.warns(CurationWarning, match="obsolete or gone in 2 mappings|not coherent") as caught:
        ws.export(tmp_path / "out.sssom.tsv")
    assert len(caught) == 2


def test_an_answer_on_the_new_release_ends_the_question(ws, tmp_path):
    ws.move(source=write(tmp_path / "a2.obo", "A", NEW))
    for _ in range(7):
        ws.decide(ws.next(), "accept")
    assert ws.next() is None


def test_open_questions_outlast_a_further_release(ws, tmp_path):
    ws.move(source=write(tmp_path / "a2.obo", "A", NEW))
    before = queued(ws)
    assert len(ws.move(source=write(tmp_path / "a3.obo", "A", NEW | {9: "name: tail"}))) == 0
    assert queued(ws) == before


def test_a_move_can_be_undone(ws, tmp_path):
    before = ws.alignment
    ws.move(source=write(tmp_path / "a2.obo", "A", NEW))
    Workspace.open(ws.path).undo()
    assert (ws.alignment, ws.next(), ws.changes, ws.source.label(pair(1)[0])) == (before, None, None, "liver")


def test_a_file_overwritten_by_its_new_release(ws, tmp_path):
    path = write(tmp_path / "a.obo", "A", NEW)
    with pytest.raises(WorkspaceError, match=r"source ontology.*has changed"):
        Workspace.open(ws.path)
    with pytest.warns(CurationWarning, match="1 mapping with a changed term"):
        Workspace.open(ws.path, source=path)
    ws = Workspace.open(ws.path)
    assert queued(ws) == {*map(pair, range(1, 7)), pair(8, 2)}
    with pytest.raises(WorkspaceError, match="has changed"):
        ws.undo()
    assert len(Workspace.open(ws.path).history) == 2


def test_another_ontology_is_no_release(ws, tmp_path):
    stored = ws.path.read_bytes()
    with pytest.raises(WorkspaceError, match="only 0 of the 6 mapped source terms"):
        ws.move(source=tmp_path / "b.obo")
    assert ws.path.read_bytes() == stored


def test_two_alignments_are_compared(ws, tmp_path):
    mappings = Mapping(*pair(0), "broad"), Mapping(*pair(1)), Mapping(*pair(2)), Mapping(*pair(6))
    newer = Alignment(load(write(tmp_path / "a2.obo", "A", NEW)), ws.target, mappings)
    found = {(change.kind, change.subject[-1]) for change in compare(ws.alignment[:4], newer)}
    assert found == {("relation", "0"), ("changed", "1"), ("obsolete", "2"), ("removed", "3"), ("added", "6")}


@pytest.mark.parametrize(
    ("old", "new", "name", "told"),
    [
        ("fish", "download (2)", "fish", "fish (download (2).obo)"),
        ("icd10", "icd10-2", "icd10", "icd10 (icd10-2.obo)"),
        ("fish-2015", "fish-2025", "fish-2025", "fish-2025"),
    ],
)
def test_a_release_keeps_the_ontologys_name_unless_that_is_of_a_version(tmp_path, old, new, name, told):
    ontologies = load(write(tmp_path / f"{old}.obo", "A", OLD)), load(write(tmp_path / "b.obo", "B", OLD))
    ws = Workspace.create(tmp_path / "named.curation", Alignment(*ontologies, [Mapping(*pair(0))]))
    ws.move(source=write(tmp_path / f"{new}.obo", "A", NEW))
    assert ws.history[-1].summary.startswith(f"Moved to a new release of {told}:")
    assert ws.ontologies.names == Workspace.open(ws.path).ontologies.names == (name, "b")
