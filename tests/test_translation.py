"""Codes carried through mapping sets."""

import random
import warnings
from itertools import pairwise

import networkx as nx
import pandas as pd
import pytest

import curation
from curation import Alignment, Mapping
from curation.cli import main
from curation.model.builder import OntologyBuilder, from_axioms
from curation.model.errors import CurationWarning, UnknownTermError, UsageError
from curation.model.values import value_iri
from curation.model.vocabulary import OBO


def iri(code):
    return OBO + code.replace(":", "_")


def mapping_set(*rows):
    made = []
    for subject, relation, object_ in map(str.split, rows):
        made.append(Mapping(iri(subject), iri(object_), relation.removeprefix("not-"), negated="not-" in relation))
    return Alignment(from_axioms("source"), from_axioms("target"), made)


def hierarchy(*links):
    builder = OntologyBuilder()
    for child, parent in map(str.split, links):
        builder.add_subclass(iri(child), iri(parent))
    return builder.build("tree")


def translated(codes, *sets, **options):
    frame = curation.translate(pd.DataFrame({"c": codes}), *sets, **options).to_frame().fillna("")
    return list(zip(frame.c_id, frame.c_relation, strict=True))


def brute_force(code, rows, links):
    """Tries every path."""
    rows, graph, tree = [row.split() for row in rows], nx.MultiDiGraph(), nx.DiGraph(map(str.split, links))
    said = {"": set(), "not": set()}
    for a, relation, b in rows:
        kind, _, relation = relation.rpartition("-")
        said[kind] |= {"exact": {(a, b, 0), (b, a, 0)}, "broad": {(a, b, 1)}, "narrow": {(b, a, 1)}}.get(
            relation, set()
        )
    graph.add_edges_from((a, b, is_broad, {}) for a, b, is_broad in said[""] - said["not"])
    denied = {frozenset((a, b)) for a, relation, b in rows if relation.startswith("not-")}

    def routes(start):
        targets = [node for node in graph if node.startswith("C:")]
        for end in targets if start in graph else ():
            own = graph.subgraph(set(graph) - set(targets) | {end})
            for path in nx.all_simple_edge_paths(own, start, end):
                is_stated = len(path) == 1
                if (is_stated or {start, end} not in denied) and (start == code or {code, end} not in denied):
                    yield any(is_broad for _, _, is_broad in path), len(path), end

    found, distances = list(routes(code)), nx.single_source_shortest_path_length(tree, code) if code in tree else {}
    is_inherited = False
    for distance in range(1, 9):
        if not found:
            near = [
                one for one, far in distances.items() if far == distance and tree.out_degree(one) and list(routes(one))
            ]
            lowest = [one for one in near if not any(one in nx.descendants(tree, other) for other in near)]
            found, is_inherited = [route for one in lowest for route in routes(one)], True
    ends = sorted({end for *cost, end in found if tuple(cost) == min(found)[:2]})
    return "|".join(ends), "" if not ends else "ambiguous" if ends[1:] else "broad" if min(found)[
        0
    ] or is_inherited else "exact"


@pytest.mark.parametrize("seed", range(60))
def test_it_equals_trying_every_path(seed):
    draw, terms = random.Random(seed), {name: [f"{name}:{number}" for number in range(7)] for name in "ABC"}
    relations = [
        *["exact"] * 5,
        "broad",
        "broad",
        "narrow",
        "narrow",
        "close",
        "related",
        "not-exact",
        "not-exact",
        "not-broad",
    ]
    rows = ["B:0 related C:0"]
    for _ in range(draw.randint(8, 26)):
        first, second = draw.sample("ABC", 2)
        rows.append(f"{draw.choice(terms[first])} {draw.choice(relations)} {draw.choice(terms[second])}")
    links = [f"A:{child} A:{draw.randrange(child)}" for child in range(1, 7) for _ in range(draw.randint(1, 2))]
    found = translated(
        terms["A"], mapping_set(*rows[::2]), mapping_set(*rows[1::2]), to="C", ontologies=hierarchy(*links)
    )
    assert found == [brute_force(code, rows, links) for code in terms["A"]]


def test_the_path_is_shown_and_records_are_counted():
    rows = mapping_set(
        "A:1 exact B:1", "C:1 narrow B:1", "A:2 exact C:2", "A:2 exact C:3", "A:3 exact C:3", "A:4 close C:4"
    )
    codes = ["a_1", "A:5", "A:2", iri("A:3"), "A:3", "A:4", "A:4", "A:3; A:9", "N/A", None]
    result = curation.translate(pd.DataFrame({"c": codes}), rows, to="c", ontologies=[hierarchy("A:5 A:3", "A:3 A:0")])
    assert result.to_frame().c_path[:3].tolist() == ["A:1 = B:1 < C:1", "A:5 is a A:3 = C:3", "A:2 = C:2|A:2 = C:3"]
    assert result.summary == "8 records in “c”, to C: 2 exact, 2 broader, 1 ambiguous and 3 lost; 2 without a code"
    assert result.lost.most_common() == [("A:4", 2), ("A:9", 1)]
    assert result.to_frame().iloc[7].dropna().tolist() == ["A:3; A:9", "C:3|", "exact|lost", "A:3 = C:3|A:9"]
    assert "<bdi>A:4</bdi>" in result._repr_html_()


def test_roll_up_gives_the_nearest_named_term():
    rows = mapping_set("A:1 exact C:3", "A:2 exact C:2", "A:3 exact C:4", "A:4 exact C:5", "A:0 exact C:9")
    tree = hierarchy("C:3 C:2", "C:2 C:1", "C:3 C:1", "C:4 C:1", "C:1 C:0", "C:5 C:0")
    found = translated(["A:1", "A:2", "A:3", "A:4"], rows, to="C", ontologies=[tree], roll_up=["C:1", tree["C:2"]])
    assert found == [("C:2", "broad"), ("C:2", "exact"), ("C:1", "broad"), ("", "")]
    assert translated(["C:3"], ontologies=tree, roll_up="C:0") == [("C:0", "broad")]
    assert translated(["C:3"], rows, to="A", ontologies=tree, roll_up="C:2") == [("A:2", "broad")]
    with pytest.raises(UnknownTermError, match="C:2, to roll up to, is no identifier in the ontologies"):
        translated(["A:1"], rows, to="C", roll_up="C:2")


def test_codes_without_a_prefix_are_of_one_vocabulary():
    rows = mapping_set("A:1 exact C:2", "A:7 exact C:1", "A:8 exact C:3")
    assert translated([1, 7, 8, 3], rows, to="C") == [("C:2", "exact"), ("C:1", "exact"), ("C:3", "exact"), ("", "")]
    with pytest.raises(UsageError, match="fit A and C equally well"):
        translated([1], rows, to="C")


def test_an_icd_10_code_may_lack_its_dot():
    rows = mapping_set("ICD:E84.0 exact C:1", "ICD:250.0 exact C:2", "N:C3490 exact C:3")
    found = translated(["E840", "icd:e840", "E84.0", "2500", "C34.90"], rows, to="C")
    assert [code for code, _ in found] == ["C:1", "C:1", "C:1", "", ""]


def test_a_prefix_may_have_any_usual_spelling():
    rows = mapping_set("Orphanet:558 exact MESH:D1", "ICD10:Q87.4 exact MESH:D1")
    found = translated(["ORPHA:558", "orpha 558", "ORDO_558", "ICD-10:Q874", "OMIM:558"], rows, to="MSH")
    assert [code for code, _ in found] == ["MESH:D1"] * 4 + [""]


def test_what_is_asked_in_vain_is_told():
    rows = mapping_set("A:1 exact C:2")
    with pytest.raises(UsageError, match=r"No term has the prefix “Z”.* have: A, C"):
        translated(["A:1"], rows, to="Z")
    with pytest.warns(CurationWarning, match="None of the codes, such as “liver”"):
        assert translated(["liver"], rows, to="C") == [("", "")]


def test_a_workspaces_rejections_hold_also_from_its_export(tmp_path):
    ws = curation.Workspace.create(tmp_path / "w", curation.sample())
    ws.decide(("MOUSE_0040", "FISH_0034"), "reject")
    further = tmp_path / "further.sssom.tsv"
    curation.export(curation.sample(), further)
    for own in (ws.alignment, ws.export(tmp_path / "w.sssom.tsv")[0]):
        assert translated(["MOUSE:0040"], own, further, to="FISH") == [("", "")]


def test_a_sheets_answers_are_a_set_too(tmp_path):
    ws = curation.Workspace.create(
        tmp_path / "w", curation.annotate(pd.DataFrame({"t": ["Liver"]}), curation.sample().source)
    )
    ws.decide((value_iri("Liver"), "MOUSE_0040"), "accept")
    for own in (ws.alignment, ws.export(tmp_path / "w.sssom.tsv")[0]):
        assert translated(["Liver"], own, curation.sample(), to="FISH") == [("FISH:0034", "exact")]


def test_ancestors_and_descendants_come_nearest_first():
    tree = hierarchy("A:3 A:2", "A:2 A:1", "A:1 A:2", "A:1 A:0")
    assert [term.id for term in tree["A:3"].ancestors] == ["A:2", "A:1", "A:0"]
    assert [term.id for term in tree["A:1"].descendants] == ["A:2", "A:3"]


def test_diagnoses_go_from_ncit_through_doid_to_mondo(data, tmp_path, capsys):
    sets = (
        data / "disease" / "ncit-doid.reference.sssom.tsv",
        data / "sssom" / "curated" / "mondo_exactmatch_doid.sssom.tsv",
    )
    command = ["translate", data / "values" / "cbioportal-ncit.csv", "--column", "answer", "--to", "MONDO"]
    command += [
        "--via",
        sets[0],
        "--via",
        sets[1],
        "--ontology",
        data / "disease" / "ncit.obo.gz",
        "-o",
        tmp_path / "o.csv",
    ]
    assert main(list(map(str, command))) == 0
    assert "775 records" in capsys.readouterr().out
    frame = pd.read_csv(tmp_path / "o.csv").fillna("")
    with warnings.catch_warnings(action="ignore"):
        rows = [pd.read_csv(path, sep="\t", comment="#") for path in sets]
    stated = {frozenset(pair) for one in rows for pair in zip(one.subject_id, one.object_id, strict=True)}
    exact = frame[frame.answer_relation == "exact"]
    assert len(exact) > 300 and exact.answer_id.str.startswith("MONDO:").all()
    assert all(frozenset(step) in stated for path in exact.answer_path for step in pairwise(path.split(" = ")))
    assert frame.set_index("value").answer_label["ACINAR CELL CARCINOMA"] == "acinar cell carcinoma"
