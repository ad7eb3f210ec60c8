from curation import Alignment, Mapping, Workspace
from tests.matching.made import iri, made, named

DUCTS = [(f"{organ} duct", f"Canal of {organ}") for organ in ("ear", "liver", "nose")]
OTHERS = [("hyoid", "hyoid bone"), ("eye", "eye"), ("gut", "bowel"), ("tear duct", "tear duct")]
RUNNERS_UP = [("tear duct", "tear canal"), ("root ducts", "root canal")]


def workspace(tmp_path):
    def rows(pairs):
        return [Mapping(iri("a", one), iri("b", other), confidence=0.5) for one, other in pairs]

    source, target = (
        made(name, *labels) for name, labels in zip("ab", zip(*DUCTS, *OTHERS, *RUNNERS_UP, strict=True), strict=True)
    )
    return Workspace.create(tmp_path / "w.curation", Alignment(source, target, rows(DUCTS + OTHERS), rows(RUNNERS_UP)))


def pair(labels):
    return iri("a", labels[0]), iri("b", labels[1])


def test_candidates_that_differ_alike_are_decided_in_one_previewed_step(tmp_path):
    ws = workspace(tmp_path)
    ws.decide(pair(DUCTS[0]), "reject")
    (group,) = ws.differences()
    assert group == ws.difference(pair(DUCTS[0]))
    assert group.summary == "3 undecided candidates differ by “duct” / “Canal”; 0 accepted, 1 rejected"
    assert named(group.mappings).keys() == {*DUCTS[1:], RUNNERS_UP[1]}
    ws.preview(group.mappings, "accept").apply()
    assert (len(ws.history), ws.differences(), ws.difference(pair(DUCTS[1])).accepted) == (2, (), 3)


def test_one_mapping_has_a_difference_only_if_some_words_differ_and_some_do_not(tmp_path):
    ws = workspace(tmp_path)
    assert [getattr(ws.difference(pair(one)), "text", None) for one in OTHERS] == ["“bone” in the object", *[None] * 3]
    assert RUNNERS_UP[0] in named(ws.difference(pair(RUNNERS_UP[0])).mappings)
