import pytest

from benchmarks import curation_curves
from curation.formats.alignments import read_alignment
from curation.formats.loading import load
from curation.matching import match
from curation.model import Alignment, Mapping
from curation.model.builder import OntologyBuilder, from_axioms
from curation.model.columns import Field, Kind
from curation.model.errors import UsageError
from curation.model.vocabulary import OBO
from curation.workspace import Workspace, search
from tests.workspace.sample import ATRIUM, BLOOD, BRAIN, HEART, LEFT_ATRIUM, RIGHT_ATRIUM, STRUCTURE, VENTRICLE


def pairs(rows):
    return [mapping.pair for mapping in rows.everything()]


def labelled(path, labels):
    """A workspace with an equally confident mapping for each pair of labels."""
    ontologies = (
        from_axioms(f"side{side}", labels={f"urn:{side}:{n:02}": two[side] for n, two in enumerate(labels)})
        for side in (0, 1)
    )
    mappings = tuple(Mapping(f"urn:0:{n:02}", f"urn:1:{n:02}", confidence=0.7) for n in range(len(labels)))
    return Workspace.create(path, Alignment(*ontologies, mappings))


def test_the_queue_asks_each_mapping_once_and_says_why(ws):
    assert ws.next().pair == BLOOD
    assert "set aside because of a conflict" in ws.review(BLOOD).reason
    assert ws.next(skip=[BLOOD]) == ws.table(status="queued")[1].mapping
    asked = []
    while mapping := ws.next():
        asked.append(mapping.pair)
        ws.decide(mapping, ("accept", "reject", "unsure")[len(asked) % 3])
    assert len(asked) == len(set(asked)) == 34


def test_answers_rescore_the_rest_but_do_not_change_the_export(tmp_path):
    names = [f"thing{letter}" for letter in "abcdefghij"]
    ws = labelled(tmp_path / "a", [(name, f"{name} {extra}") for name in names for extra in ("bone", "left")])
    mappings = ws.proposals.mappings
    assert len({ws.review(mapping).probability for mapping in mappings}) == 1
    for place, mapping in enumerate(mappings[:16]):
        ws.decide(mapping, "reject" if place % 2 else "accept")
    bone, left = (ws.review(mapping).probability for mapping in mappings[16:18])
    assert bone > 0.5 > left
    assert ws.review(ws.next()).object_label.endswith("left")
    assert set(mappings[16:]) <= set(ws.alignment)


def test_two_hundred_answers_on_anatomy(data, judges, tmp_path):
    folder = data / "anatomy"
    alignment = match(load(folder / "mouse.owl"), load(folder / "human.owl"))
    answer = curation_curves.oracle(read_alignment(folder / "reference.rdf", alignment.source, alignment.target))
    ws = Workspace.create(tmp_path / "a", alignment)
    assert ws.alignment == alignment
    for _ in range(200):
        mapping = ws.next()
        ws.decide(mapping, answer(mapping))
    assert judges.f1(ws.export(tmp_path / "out.sssom.tsv")[0], folder / "reference.rdf") >= 0.925


def test_the_table_filters_sorts_and_pages(ws):
    ws.add(*ATRIUM, "close")
    ws.decide(HEART, "reject")
    assert pairs(ws.table(text="ATRIUM", order="subject")) == [ATRIUM, LEFT_ATRIUM, RIGHT_ATRIUM]
    assert pairs(ws.table(text="mouse:0011")) == pairs(ws.table(status="rejected")) == [HEART]
    assert pairs(ws.table(relation="close")) == [ATRIUM]
    assert pairs(ws.table(confidence=(0.64, 0.67), order="confidence")) == [RIGHT_ATRIUM, LEFT_ATRIUM]
    assert set(pairs(ws.table(status="reviewed"))) == {HEART, ATRIUM}
    assert {BLOOD, STRUCTURE, VENTRICLE} <= set(pairs(ws.table(status="in conflict")))
    assert set(pairs(ws.table(status="exported"))) == {mapping.pair for mapping in ws.alignment}
    assert {LEFT_ATRIUM, BRAIN} & set(pairs(ws.table(branch=HEART[0]))) == {LEFT_ATRIUM}
    last = ws.table(page=99, size=10)
    assert (last.total, last.pages, last.page, len(last), len(last.to_frame())) == (35, 4, 3, 5, 5)
    for wrong in ({"status": "done"}, {"order": "size"}, {"size": 0}, {"relation": "same"}, {"confidence": 0.5}):
        with pytest.raises(UsageError):
            ws.table(**wrong)


def test_a_row_has_its_rivals_and_mapped_neighbours(ws):
    assert [rival.mapping.pair for rival in ws.review(LEFT_ATRIUM).rivals] == [RIGHT_ATRIUM]
    assert ("parent", "organ") in [(how, ws.source.label(one.subject)) for how, one in ws.review(HEART).neighbours]


def test_the_overview_counts_what_the_table_lists(ws):
    ws.decide([HEART, BRAIN], "accept")
    overview = ws.overview()
    assert (overview.reviewed, overview.total, overview.exported) == (2, 34, len(ws.alignment))
    assert all(count == ws.table(status=status).total for status, count in overview.counts.items())
    assert all(count == ws.table(confidence=(low, high)).total for low, high, count in overview.histogram)
    assert overview.advice.topic == "conflicts"


def test_coverage_and_unmapped_terms_agree_with_the_alignment(ws):
    ws.decide(HEART, "accept")
    mapped = {mapping.subject for mapping in ws.alignment}
    for branch in ws.coverage():
        inside = [branch.term]
        for term in inside:
            inside += [lower for lower in (*term.children, *term.parts) if lower not in inside]
        iris = {term.iri for term in inside}
        assert (branch.terms, branch.mapped, branch.reviewed) == (len(iris), len(iris & mapped), HEART[0] in iris)
    unmapped = ws.unmapped(size=99)
    assert {one.term.iri for one in unmapped if one.term.kind == "class"} == set(ws.source) - mapped
    assert [one.likely for one in unmapped] == sorted((one.likely for one in unmapped), reverse=True)
    assert [one.term.label for one in ws.unmapped(text="atrum")] == ["heart atrium"]


def test_shared_terms_need_no_mapping_and_those_set_aside_come_last(ws, tmp_path):
    assert [one.term.iri for one in ws.unmapped(size=99) if one.set_aside] == [BLOOD[0], VENTRICLE[0]]
    assert [one.set_aside for one in ws.unmapped(size=99)[-2:]] == [True, True]
    source, target = (from_axioms(name, labels={"urn:both": "both", f"urn:{name}": name}) for name in "ab")
    sharing = Workspace.create(tmp_path / "a", Alignment(source, target))
    assert [one.term.iri for one in sharing.unmapped()] == ["urn:a"]
    assert {one.term.iri: one.mapped for one in sharing.coverage("target")} == {"urn:b": 0, "urn:both": 1}


def test_an_empty_alignment_has_empty_views(tmp_path, alignment):
    ws = Workspace.create(tmp_path / "a", alignment.with_mappings(()))
    assert (ws.next(), len(ws.table(text="x")), ws.overview().advice.topic) == (None, 0, "nothing")
    ws.add(*HEART)
    assert (pairs(ws.table(order="object")), ws.overview().exported) == ([HEART], 1)


def test_labels_stay_text_in_every_view(tmp_path):
    ws = labelled(tmp_path / "a", [("<img src=x> a", "<img src=x> b")] * 2)
    mapping = ws.next()
    ws.decide(mapping, "reject", comment="<img src=y>")
    for view in (ws.table(), ws.history, ws.review(mapping), ws.search("img"), ws.unmapped(), ws.coverage()):
        assert "&lt;img" in view._repr_html_()
        assert "<img" not in view._repr_html_()


@pytest.fixture(scope="module")
def ontology():
    builder = OntologyBuilder()
    labels = ["liver", "liver lobe", "left lobe of liver", "lever", "oesophagus", "Peyer's patch", "old liver"]
    for number, label in enumerate(labels, 1):
        builder.declare(f"{OBO}X_{number:04}", Kind.CLASS | (Kind.OBSOLETE if number == 7 else 0))
        builder.add_text(f"{OBO}X_{number:04}", Field.LABEL, label)
    builder.add_text(f"{OBO}X_0005", Field.EXACT_SYNONYM, "Speiseröhre", "de")
    builder.add_text(f"{OBO}X_0001", Field.EXACT_SYNONYM, "肝臓", "ja")
    builder.add_text(f"{OBO}X_0006", Field.XREF, "FMA:15054")
    builder.declare("http://example.org/o#GallBladder", Kind.CLASS)
    return builder.build("x")


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Liver", "liver"),
        ("livre", "liver"),
        ("lobe of the liver", "liver lobe"),
        ("lft liver lobe", "left lobe of liver"),
        ("esophagus", "oesophagus"),
        ("leftlobe", "left lobe of liver"),
        ("oeso", "oesophagus"),
        ("speiserohre", "oesophagus"),
        ("肝臓", "liver"),
        ("peyers patches", "Peyer's patch"),
        ("gall blader", "GallBladder"),
        ("gallbladder", "GallBladder"),
        ("X:0004", "lever"),
        ("x_4", "lever"),
        ("0004", "lever"),
        (f"{OBO}X_0007", "old liver"),
        ("fma:15054", "Peyer's patch"),
    ],
)
def test_search_finds(ontology, typed, label):
    assert search(ontology, typed)[0].term.label == label


def test_search_leaves_out(ontology):
    assert [len(search(ontology, text)) for text in ("", "?!", "zzzzzz")] == [0, 0, 0]
    assert "old liver" not in [hit.term.label for hit in search(ontology, "old liver")]


def test_the_pairs_of_parents_are_those_with_an_exported_pair_of_children_or_parts(ws):
    def above(ontology, iri):
        return {term.iri for term in (*ontology[iri].parents, *ontology[iri].part_of)}

    sizes = set()
    for rejected in pairs(ws.table())[::3]:
        ws.decide(rejected, "reject")
        tops = [(above(ws.source, row.subject), above(ws.target, row.object)) for row in ws.alignment]
        expected = {(a, b) for a, b in pairs(ws.table()) if any(a in left and b in right for left, right in tops)}
        assert set(pairs(ws.table(status="parents"))) == expected | set(pairs(ws.table(status="with patterns")))
        sizes.add(len(expected))
    assert len(sizes) > 1
