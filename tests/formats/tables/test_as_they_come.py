"""Lists of terms and of mappings as other tools write them."""

import json
import warnings

import pytest

import curation
from curation.cli import main
from curation.formats.tables.user_table import columns_of
from curation.model.errors import CurationWarning, ReadError
from curation.model.vocabulary import NO_TERM_FOUND, OMOP


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text if isinstance(text, str) else json.dumps(text), encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id;tissue;kg\n1;liver;54,5\n2;eye;60,1\n", ["id", "tissue", "kg"]),
        ("id;tissue;mass, kg\n1;liver;54,5\n2;eye, left;60,1\n", ["id", "tissue", "mass, kg"]),
        ("id,tissue\n1,liver;eye;lung\n2,eye;ear;skin\n", ["id", "tissue"]),
        ("Intake, May\nid|tissue\n1|liver, left\n2|eye\n", ["id", "tissue"]),
        ('tissue\n"liver, left"\n"eye, right"\n', ["tissue"]),
        ("tissue\nliver; eye\nlung\n", ["tissue"]),
        (",tissue\n0,liver\n1,eye\n", ["tissue"]),
        ("id,tissue,\n1,liver,\n2,eye,ask Bob\n3,ear,\n4,lung,\n", ["id", "tissue"]),
        ("Exported,2026-01-01\nid,tissue,kg\n1,liver,\n2,eye,3\n", ["id", "tissue", "kg"]),
    ],
)
def test_the_columns_to_choose_from_are_the_headers(saved, text, columns):
    assert columns_of(saved("table.csv", text)) == columns


def tree(ontology):
    return {term.id: (term.label, *(parent.id for parent in term.parents)) for term in ontology.terms()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Code,Description\nA1,Fern\n", {"A1": ("Fern",)}),
        ("plant_code,plant_title,parent_code\nA,Fern,\nB,Tree fern,A\n", {"A": ("Fern",), "B": ("Tree fern", "A")}),
        (
            "Nr,Called,Under\nID,A rdfs:label,SC % SPLIT=|\nP:1,fern,\nP:2,tree fern,fern\n",
            {"P:1": ("fern",), "P:2": ("tree fern", "P:1")},
        ),
        ("name\nfern\nmoss\n", {"fern": ("fern",), "moss": ("moss",)}),
    ],
)
def test_columns_are_understood(saved, text, expected):
    assert tree(curation.load(saved("terms.csv", text))) == expected


@pytest.mark.parametrize(
    ("text", "said", "terms"),
    [
        ("id,label\n# ferns\nP:1,fern\n", "Skipped 1 comment line", 1),
        ("id,label,obsolete\nP:1,fern,no\nP:2,moss,VRAI\nP:3,alga,perhaps\n", "obsolete: perhaps", 2),
        ("id,label\nP:1,fern\nP:2,alga\nP:1,moss\n", "P:1 is “fern” in row 2 and “moss” in row 4", 2),
        ("Plants\nfern\nmoss\n", "“Plants”, for the heading", 2),
    ],
)
def test_what_is_doubtful_is_told(saved, text, said, terms):
    with pytest.warns(CurationWarning, match=said):
        assert len(curation.load(saved("terms.csv", text))) == terms


def test_named_columns_last_through_a_workspace_and_a_refusal_lists_the_columns(saved, tmp_path, capsys):
    path = saved("terms.csv", "Nr;Wort;Notiz\n1;liver;x\n")
    with pytest.raises(ReadError, match="Its columns are: Nr, Wort, Notiz"):
        curation.load(path)
    with pytest.raises(ReadError, match=r"no header with “Word”\. Its columns are: Nr, Wort, Notiz"):
        curation.load(path, columns={"label": "Word"})
    terms, mouse = curation.load(path, columns={"id": "Nr", "label": "wort"}), curation.sample().source
    curation.Workspace.create(tmp_path / "w", curation.match(terms, mouse))
    assert tree(curation.Workspace.open(tmp_path / "w").source) == {"1": ("liver",)}
    files = map(str, (path, curation.sample_path("mouse.ttl")))
    assert main(["match", *files, "--columns", "id=Nr,label=Wort", "-o", str(tmp_path / "out.tsv")]) == 0
    assert "Wrote 1 mapping" in capsys.readouterr().out


def test_an_alignments_columns_can_be_named(saved):
    path = saved("theirs.csv", "Ours,How,Theirs\nurn:a,broad,urn:b\n")
    (mapping,) = curation.read_alignment(path, columns={"subject": "Theirs", "relation": "How", "object": "Ours"})
    assert (mapping.pair, mapping.relation) == (("urn:b", "urn:a"), "broad")


def test_omops_concepts_are_those_that_usagi_names(saved):
    header = "concept_id\tconcept_name\tconcept_code\tinvalid_reason\n"
    omop = curation.load(saved("CONCEPT.csv", header + '1\tNeedle, 2" long\tN\t\n2\tPin\tP\tD\n'))
    assert (tree(omop), omop["2"].obsolete) == ({"1": ('Needle, 2" long',)}, True)
    rows = "sourceCode,sourceName,matchScore,mappingStatus,equivalence,statusSetBy,conceptId\n"
    rows += (
        "a,long needle,0.9,APPROVED,INEXACT,ada,1\nb,nail,0.2,UNCHECKED,UNREVIEWED,,1\nc,?,0,APPROVED,UNMATCHED,ada,0\n"
    )
    found = curation.read_alignment(saved("usagi.csv", rows), None, omop)
    assert [(one.object, one.relation, one._stance) for one in found] == [
        (OMOP + "1", "close", "accept"),
        (OMOP + "1", "exact", None),
        (NO_TERM_FOUND, "exact", "accept"),
    ]


def test_omops_numbers_survive_a_trip_through_pandas(saved):
    table = "concept_id,concept_name,invalid_reason\n1.0,Needle,\nTotal,1,\n"
    with pytest.warns(UserWarning, match="whole number"):
        assert tree(curation.load(saved("CONCEPT.csv", table))) == {"1": ("Needle",)}
    rows = "sourceCode,mappingStatus,conceptId\na,APPROVED,1.0\nb,APPROVED,0.0\nc,Approved.,1\n"
    with pytest.warns(UserWarning, match="not approved"):
        found = curation.read_alignment(saved("usagi.csv", rows))
    assert [one.object for one in found] == [OMOP + "1", NO_TERM_FOUND, OMOP + "1"]


def test_a_code_system(saved):
    fern = {"code": "F", "display": "Fern", "designation": [{"language": "de", "value": "Farn"}]}
    moss = {"code": "M", "display": "Moss", "property": [{"code": "parent", "valueCode": "P"}]}
    old = {"code": "O", "display": "Old", "property": [{"code": "status", "valueCode": "retired"}]}
    concepts = [{"code": "P", "display": "Plant", "concept": [fern]}, moss, old]
    path = saved("plants.json", {"resourceType": "CodeSystem", "url": "http://example.org/plants", "concept": concepts})
    assert tree(curation.load(path)) == {"P": ("Plant",), "F": ("Fern", "P"), "M": ("Moss", "P")}
    assert curation.load(path, language="de")["F"].label == "Farn"


def test_the_shared_cases(shared):
    folder = shared / "cases" / "tables"
    live = {"code-description.csv": 3, "robot-template.tsv": 2, "obsolete-cell.csv": 1, "comment-lines.tsv": 2}
    live |= {"prefixed-columns.csv": 2, "CONCEPT.csv": 2, "codesystem.json": 3}
    with warnings.catch_warnings(action="ignore"):
        assert {name: len(curation.load(folder / name)) for name in live} == live
    for name, relations in {"usagi.csv": "exact exact", "conceptmap.json": "exact broad"}.items():
        *links, unmatched = curation.read_alignment(folder / name)
        assert ([one.relation for one in links], unmatched.object) == (relations.split(), NO_TERM_FOUND)


def test_a_template_is_read_as_robot_reads_it(saved):
    rows = [
        "Nr;Called;Kind;Under;Also",
        "ID;A label;TYPE;SC % SPLIT=|;A 'has exact synonym' SPLIT=,",
        "P:1;tree fern;owl:Class;;a|b, c",
        "P:2;grows on;owl:ObjectProperty;;",
        "P:3;mamaku;class;'tree fern'|'grows on' some P:1;",
        "P:4;the one by the gate;tree fern;;",
    ]
    with pytest.warns(CurationWarning, match="skipped 1 other statement of terms.csv, first in row 5"):
        plants = curation.load(saved("terms.csv", "\n".join([*rows, ""])))
    assert tree(plants) == {"P:1": ("tree fern",), "P:3": ("mamaku", "P:1")}
    assert (plants["P:1"].synonyms, plants.summary()["properties"]) == (("a|b", "c"), 1)


def test_a_templates_disjoint_class_is_no_parent(saved):
    text = "id,label,how,other\nID,LABEL,CLASS_TYPE,C %\nP:1,fern,,\nP:2,moss,disjoint,fern\nP:3,ponga,subclass,fern\n"
    with pytest.warns(CurationWarning, match="first in row 4"):
        assert tree(curation.load(saved("t.csv", text))) == {
            "P:1": ("fern",),
            "P:2": ("moss",),
            "P:3": ("ponga", "P:1"),
        }


def test_placeholders_are_neither_parents_nor_synonyms_unless_they_are_meant(saved):
    rows = "id,label,parent,synonyms,obsolete\n1,sodium,N/A,NA,NA\n2,unknown,NULL,-,\n3,a,unknown,none,\n4,b,-,none,\n"
    found = curation.load(saved("terms.csv", rows))
    assert tree(found) == {"1": ("sodium",), "2": ("unknown",), "3": ("a", "2"), "4": ("b",)}
    assert [term.synonyms for term in found.terms()] == [("NA",), (), (), ()]


def test_a_list_of_names_may_hold_a_bare_comma(saved):
    with pytest.warns(CurationWarning, match="“Plants”, for the heading"):
        found = curation.load(saved("terms.csv", "Plants\nfern, tall\nmoss\nalga\n"))
    assert {term.label for term in found.terms()} == {"fern, tall", "moss", "alga"}


def test_omops_quotation_marks_join_no_rows_and_a_null_retires_nothing(saved):
    rows = 'concept_id\tconcept_name\tinvalid_reason\n1\t"Butterfly\t\\N\n2\tNeedle 2"\tNA\n'
    assert tree(curation.load(saved("CONCEPT.csv", rows))) == {"1": ('"Butterfly',), "2": ('Needle 2"',)}
    assert len(curation.load(saved("CONCEPT.csv", 'concept_id,concept_name,invalid_reason\n1,"Long\nneedle",\n'))) == 1


@pytest.mark.parametrize(
    "text",
    [
        "sourceCode,sourceName,matchScore,targetConceptId,targetConceptName,targetVocabularyId\na,pin,1,7,Pin,Local\n",
        "source_code,source_concept_id,source_code_description,target_concept_id,target_vocabulary_id\na,0,pin,7,Local\n",
        "Source Code,Source Name,Mapping Status,Concept Id\na,pin,UNCHECKED,7\n",
    ],
)
def test_usagis_exports(saved, text):
    (one,) = curation.read_alignment(saved("usagi.csv", text))
    assert (one.pair, dict(one.columns)["subject_label"]) == (("urn:usagi:source#a", OMOP + "7"), "pin")


def test_a_large_code_system_with_sorted_keys_and_its_own_name_for_parents(saved):
    concepts = [{"code": f"c{number}", "display": f"plant {number}"} for number in range(7000)]
    concepts[1]["property"] = [{"code": "up", "valueCoding": {"code": "c0"}}]
    concepts.append({"code": "c2", "display": "moss"})
    declared = [{"code": "up", "uri": "http://hl7.org/fhir/concept-properties#parent"}]
    with pytest.warns(CurationWarning, match="one term of “plant 2” and “moss”"):
        found = curation.load(
            saved("p.json", {"concept": concepts, "property": declared, "resourceType": "CodeSystem"})
        )
    assert (len(found), tree(found)["c1"]) == (7000, ("plant 1", "c0"))


def test_every_command_that_reads_a_set_takes_its_columns(saved, tmp_path, capsys):
    row = "https://example.org/mouse/MOUSE_0038,heart,https://example.org/frog/FROG_0018\n"
    plain, named = str(saved("plain.csv", "Ours,Note,Theirs\n" + row)), ["--columns", "subject=Ours,object=Theirs"]
    pair, out = [str(curation.sample_path(name)) for name in ("mouse.ttl", "frog.obo")], tmp_path / "out.sssom.tsv"
    assert main(["audit", plain, *pair, *named]) == 1
    assert "plain.csv:2: error: obsolete_term" in capsys.readouterr().out
    assert main(["audit", plain, *pair, *named, "--since", plain]) == 0
    assert main(["audit", plain, *pair, *named, "--fix", "-o", str(out)]) == 0
    assert curation.read_alignment(out)[0].object.endswith("FROG_0014")
    saved("plain.csv", "Ours,Note,Theirs\n" + row.replace("0038", "0011").replace("0018", "0003"))
    assert main(["match", *pair, "--known", plain, *named, "-o", str(out)]) == 0
    assert ("heart" in out.read_text().split("\t"), "liver" in out.read_text().split("\t")) == (False, True)
    assert main(["info", pair[0], "--columns", "lable=Name"]) == 2
    assert "for a list of terms use id, label" in capsys.readouterr().err


def test_a_tables_own_cells_change_only_where_that_is_said(saved, tmp_path):
    frog = curation.load(curation.sample_path("frog.obo"))
    result = curation.annotate(saved("t.csv", "tissue,stain\nheart,+ve\n"), frog, column="tissue")
    assert "heart\t+ve\t" in curation.export(result, tmp_path / "out.tsv").read_text()
    result = curation.annotate(result.to_frame()[["tissue", "stain"]], frog, column="tissue")
    with pytest.warns(CurationWarning, match="apostrophe before 1 cell"):
        assert "heart\t'+ve\t" in curation.export(result, tmp_path / "out.tsv").read_text()
