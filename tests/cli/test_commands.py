import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sssom_pydantic

import curation
from curation.cli import lab, main
from curation.cli.arguments import parse
from tests.cluster import cluster  # noqa: F401

PAIR = ["mouse.ttl", "zebrafish.ttl"]
THEIRS = "mouse-zebrafish.sssom.tsv"
COMMANDS = ["lab", "info", "match", "check", "audit", "repair", "integrate", "convert", "reconcile"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command beside the sample, in a folder with a space and accents in its name."""
    folder = tmp_path / "données à moi"
    shutil.copytree(curation.sample_path("mouse.ttl").parent, folder)
    monkeypatch.chdir(folder)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


def pairs(path):
    return {(mapping.pair, mapping.relation) for mapping in curation.read_alignment(path)}


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_that_parses(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    example = capsys.readouterr().out.partition("example:")[2].split()
    assert parse(example[1:]).command == command


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"ontocurate {curation.__version__}\n"


def test_info_counts_the_classes(run, data):
    status, out, _ = run("info", data / "anatomy" / "mouse.owl", "--json")
    # The track counts 2,743, with six classes of the oboInOwl vocabulary.
    assert (status, json.loads(out)["classes"], json.loads(out)["warnings"]) == (0, 2743 - 6, [])


def test_check_then_repair_on_anatomy(run, data):
    pair = data / "anatomy" / "mouse.owl", data / "anatomy" / "human.owl"
    status, out, _ = run("check", *pair, data / "incoherent" / "FCA_Map-mouse-human.rdf", "--json")
    assert (status, json.loads(out)["unsatisfiable"]) == (1, 1150)
    assert run("repair", *pair, data / "incoherent" / "FCA_Map-mouse-human.rdf", "-o", "é 1.rdf")[0] == 0
    status, out, _ = run("check", *pair, "é 1.rdf", "--json")
    assert (status, json.loads(out)["unsatisfiable"]) == (0, 0)
    _, out, _ = run("check", *pair, data / "anatomy" / "reference.rdf", "--json")
    assert json.loads(out)["new_subsumptions"] == {"source": 666, "target": 669}


def test_match_gives_the_same_mappings_in_both_formats(run):
    for name in ("out.rdf", "out.sssom.tsv"):
        assert run("match", *PAIR, "-o", name, "--background", "vertebrate.obo")[0] == 0
    assert pairs("out.rdf") == pairs("out.sssom.tsv")
    assert len(sssom_pydantic.read("out.sssom.tsv")[0]) == len(pairs("out.rdf")) > 20
    assert run("check", *PAIR, "out.rdf")[0] == 0


@pytest.mark.parametrize(
    "command",
    [
        ["match", *PAIR, "-o", "out.sssom.tsv"],
        ["repair", *PAIR, THEIRS, "-o", "out.sssom.tsv"],
        ["integrate", *PAIR, "-o", "out.owl"],
    ],
    ids=lambda command: command[0],
)
def test_output_does_not_depend_on_the_hash_seed(run, command):
    written = set()
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        subprocess.run([sys.executable, "-m", "curation.cli", *command], env=environment, check=True)
        with Path(command[-1]).open("rb") as file:
            written.add(file.read())
    assert len(written) == 1


def test_integrate_writes_a_safe_ontology_and_its_report(run):
    status, out, _ = run("integrate", *PAIR, "--alignment", THEIRS, "-o", "kb.ttl", "--report", "r.json", "--json")
    with Path("r.json").open(encoding="utf-8") as report:
        assert (status, json.loads(out)) == (0, json.load(report))
    assert set(curation.load("kb.ttl")) == {iri for name in PAIR for iri in curation.load(name)}


def test_convert_needs_no_ontologies(run):
    assert run("convert", THEIRS, "-o", "out.rdf")[0] == 0
    assert pairs("out.rdf") == pairs(THEIRS)


def test_reconcile_gives_the_authors_links(run, data):
    folder = data / "nary" / "tcn3r"
    arguments = ["reconcile", folder / "pgxo+test.owl", "--config", folder / "test-conf.json", "-o", "links.nt"]
    for thresholds, links in ([["--min-similarity", "0.7", "--min-comparable", "-1"], 34], [[], 138]):
        assert run(*arguments, *thresholds)[0] == 0
        with Path("links.nt").open(encoding="utf-8") as file:
            assert len(file.readlines()) == links


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_match_on_a_cluster(run, cluster):  # noqa: F811
    assert run("match", *PAIR, "-o", "there.rdf", "--scheduler", cluster.scheduler.address)[0] == 0
    assert run("match", *PAIR, "-o", "here.rdf")[0] == 0
    assert pairs("there.rdf") == pairs("here.rdf")


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["info", "absent.owl"], "absent.owl"),
        (["info", THEIRS], THEIRS),
        (["info", "mouse.ttl", "--limit", "depth=3"], "nesting"),
        (["match", *PAIR, "-o", "out.docx"], "out.docx"),
        (["match", *PAIR, "-o", "absent/out.rdf"], "does not exist"),
        (["match", *PAIR, "-o", "mouse.ttl"], "one of the inputs"),
        (["check", *PAIR, "mouse.ttl"], "mouse.ttl"),
        (["repair", *PAIR, THEIRS, "-o", "out.rdf", "--strategy", "best"], "optimal"),
        (["integrate", *PAIR, "-o", "zebrafish.ttl"], "one of the inputs"),
        (["integrate", *PAIR, "vertebrate.obo", "--alignment", THEIRS, "-o", "out.owl"], "once for each"),
        (["convert", THEIRS, "-o", "out.rdf", "--prefix", "MOUSE"], "equals sign"),
        (["lab", "mouse.ttl"], "two ontologies"),
        (["lab", "mouse.ttl", "absent.owl"], "absent.owl"),
    ],
)
def test_bad_input_gets_one_clear_message(run, arguments, named):
    status, out, errors = run(*arguments)
    assert (status, out) == (2, "")
    assert errors.startswith("ontocurate: ")
    assert named in errors


def test_quiet_hides_warnings(run):
    arguments = ["convert", THEIRS, "-o", "out.logmap.tsv"]
    assert "warning: " in run(*arguments)[2]
    assert run(*arguments, "--quiet")[2] == run("--quiet", *arguments)[2] == ""


def test_notebooks_are_never_copied_over_the_users_own(tmp_path):
    (tmp_path / lab.WORKBENCH).write_text("mine")
    lab.copy_notebooks(tmp_path)
    assert (tmp_path / lab.WORKBENCH).read_text() == "mine"
    assert len(list(tmp_path.glob("*.ipynb"))) == 8


def test_jupyter_listens_on_loopback_unless_told_otherwise():
    assert "--ip=127.0.0.1" in lab.jupyter_command(["--port", "9000"])
    assert "--ip=127.0.0.1" not in lab.jupyter_command(parse(["lab", "--", "--ip=::1"]).jupyter_arguments)


def test_match_takes_its_settings_from_flags(run):
    flags = "--matchers", "exact=3,isub", "--threshold", "0.9", "--strategy", "graph", "--relations", "exact,broad"
    assert run("match", *PAIR, "-o", "out.rdf", *flags, "--source-under", curation.sample()[7].subject)[0] == 0
    settings = curation.MatchSettings(matchers=[curation.Matcher("exact", 3), "isub"], threshold=0.9)
    how = {"relations": ["exact", "broad"], "source_under": curation.sample()[7].subject, "strategy": "graph"}
    wanted = curation.match(*map(curation.load, PAIR), settings=settings, **how)
    assert pairs("out.rdf") == {(mapping.pair, mapping.relation) for mapping in wanted} != set()


def test_match_with_known_mappings_gives_only_new_ones(run):
    curation.export(curation.match(*map(curation.load, PAIR))[:20], "known.sssom.tsv")
    assert run("match", *PAIR, "-o", "new.rdf", "--known", "known.sssom.tsv")[0] == 0
    assert pairs("new.rdf")
    assert pairs("new.rdf").isdisjoint(pairs("known.sssom.tsv"))
    assert "one of the inputs" in run("match", *PAIR, "-o", "known.sssom.tsv", "--known", "known.sssom.tsv")[2]


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        (["--matchers", "fuzzy"], "no built-in matcher"),
        (["--matchers", "exact=much"], "must be a number"),
        (["--threshold", "45"], "from 0 to 1"),
        (["--strategy", "luck"], "intact"),
        (["--relations", "close"], "exact, broad and narrow"),
        (["--target-under", "nothing"], "has no term nothing"),
    ],
)
def test_bad_settings_for_matching_get_advice(run, flags, advice):
    status, _, errors = run("match", *PAIR, "-o", "out.rdf", *flags)
    assert (status, advice in errors) == (2, True)


def test_integrate_matches_each_new_ontology_with_the_background(run):
    for name, names in {"kb": "windpipe", "one": "gullet", "two": "trachea\ntwo:2\tesophagus"}.items():
        Path(f"{name}.tsv").write_text(f"id\tlabel\n{name}:1\t{names}\n")
    Path("third.tsv").write_text("id\tlabel\tsynonyms\nT:1\twindpipe\ttrachea\nT:2\tgullet\tesophagus\n")
    for flags, links in ([], 0), (["--background", "third.tsv"], 2):
        assert run("integrate", "kb.tsv", "one.tsv", "two.tsv", "-o", "merged.obo", *flags)[0] == 0
        axioms = curation.load("merged.obo").axioms
        assert sum(axiom[0] == "EquivalentClasses" for axiom in axioms) == links
    assert "no effect" in run("integrate", *PAIR, "-o", "m.obo", "--alignment", THEIRS, "--threshold", "0.9")[2]


def test_a_known_set_may_give_a_prefix_another_address(tmp_path, capsys):
    known, out = tmp_path / "known.sssom.tsv", tmp_path / "new.sssom.tsv"
    known.write_text(
        "#curie_map:\n#  mouse: https://example.org/mouse/MOUSE_\n#  frog: https://example.net/browse?id=\n"
        "subject_id\tpredicate_id\tpredicate_modifier\tobject_id\tmapping_justification\n"
        "mouse:0011\tskos:exactMatch\tNot\tfrog:0003\tsemapv:ManualMappingCuration\n"
    )
    pair = [str(curation.sample_path(name)) for name in ("mouse.ttl", "frog.obo")]
    assert main(["match", *pair, "--known", str(known), "-o", str(out)]) == 0
    assert "took 1 term for those in https://example.org/frog/" in capsys.readouterr().err
    assert {"heart", "liver"} & set(out.read_text().split("\t")) == {"liver"}
    with pytest.warns(curation.CurationWarning, match="took 1 term"):
        found = curation.match(*map(curation.load, pair), known=known)
    assert {"heart", "liver"} & {found.label(one.subject) for one in found} == {"liver"}


def test_what_a_workspace_rejected_is_not_proposed_beside_its_export(run):
    ontologies = list(map(curation.load, PAIR))
    ws = curation.Workspace.create("work.curation", curation.match(*ontologies))
    (liver,) = ws.alignment.involving(curation.search(ontologies[0], "liver")[0].term.iri)
    ws.decide(liver, "reject")
    ws.export("set.sssom.tsv")
    assert "liver" not in Path("set.sssom.tsv").read_text(encoding="utf-8").split("\t")
    assert run("match", *PAIR, "--known", "set.sssom.tsv", "-o", "new.sssom.tsv")[0] == 0
    assert "liver" not in Path("new.sssom.tsv").read_text(encoding="utf-8").split("\t")
    assert liver.pair not in {one.pair for one in curation.match(*ontologies, known="set.sssom.tsv")}


def test_repair_names_the_curated_rows_that_it_changes_and_only_those(run):
    _, _, warnings = run("repair", "mouse.ttl", "frog.obo", "mouse-frog.sssom.tsv", "-o", "frog.sssom.tsv")
    (line,) = (line for line in warnings.splitlines() if "curated set" in line)
    assert line.endswith("a row of a curated set, line 14: “brain ventricle” is the same as “ventricle”.")
    assert "curated set" not in run("repair", *PAIR, THEIRS, "-o", "fish.sssom.tsv")[2]


def test_check_tells_of_a_mapping_that_is_also_denied(tmp_path, capsys):
    sample = curation.sample()
    path = curation.export(sample.with_mappings([sample[0], replace(sample[0], negated=True)]), tmp_path / "set.tsv")
    assert (
        main(["check", *(str(curation.sample_path(name)) for name in ("mouse.ttl", "zebrafish.ttl")), str(path)]) == 0
    )
    assert "1 mapping is both asserted and denied" in capsys.readouterr().out
