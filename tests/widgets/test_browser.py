"""Real clicks and keys in real JupyterLab. One server and one browser serve all of these tests."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

import curation
from tests.widgets.hostile import SHOWN, hostile_alignment
from tests.widgets.lab import drawn, unreadable
from tests.widgets.sample import CELL, GUT, HEART_VENTRICLE, KIDNEYS, LIVER, TABS, WRONG_VENTRICLE
from tests.workspace.sets_in_git import CURATOR, Repository, row

pytestmark = pytest.mark.xdist_group("browser")


def saved(folder, name="sample"):
    """The workspace as it is on disk, read by another process than the kernel."""
    return curation.Workspace.open(folder / f"{name}.curation")


def heading(lab):
    return lab.panel.locator("h2").first


def impossible(lab):
    return int(lab.panel.locator("[data-unsatisfiable]").get_attribute("data-unsatisfiable"))


def test_anatomy_is_mended_reviewed_and_exported(lab, data):
    files = [str(data / name) for name in ("anatomy/mouse.owl", "anatomy/human.owl")]
    theirs = str(data / "incoherent" / "FCA_Map-mouse-human.rdf")
    lab.open(
        "import curation\nfrom widgets import Workbench\n"
        f"alignment = curation.read_alignment({theirs!r}, *map(curation.load, {files!r}))\n"
        "Workbench(curation.Workspace.create('anatomy.curation', alignment))"
    )
    assert impossible(lab) == 1150
    lab.click("Go to Conflicts")
    lab.arrive("Conflicts")
    graph = lab.drawn()
    assert len(graph["nodes"]) >= 4
    assert not unreadable(graph)

    promised = lab.panel.locator(".oc-plan[aria-pressed=true]").get_by_text(re.compile("^mends")).inner_text()
    lab.click("Apply plan 1")
    assert impossible(lab) == 1150 - int(re.sub(r"\D", "", promised)) < 1150

    lab.tab("Review")
    lab.fill("Search", "MA_0000358")
    expect(heading(lab)).to_have_text("“liver” is the same as “Liver”")
    lab.click("Reject")
    lab.tab("Export")
    lab.select("Alignment format", "Alignment format (OAEI)")
    exported = curation.read_alignment(lab.download("Download the alignment"), *map(curation.load, files))
    left_out = {one.pair for one in curation.read_alignment(theirs)} - {one.pair for one in exported}
    assert ("http://mouse.owl#MA_0000358", "http://human.owl#NCI_C12392") in left_out
    assert 2 <= len(left_out) < 20
    assert not curation.detect(exported).unsatisfiable


def test_keys_give_verdicts_and_never_touch_the_notebook(lab):
    folder = lab.open(CELL, "'a second cell'")
    cells = lab.cells()
    lab.tab("Review")
    # Typed faster than they are answered. All but L, N and U are keys of JupyterLab's too.
    lab.press(*"arubnclzzy")
    verdicts = [step.decisions[0].answer for step in saved(folder).history if step.decisions]
    assert verdicts == ["exact", "reject", "unsure", "narrow", "broad", "close", "related"]
    assert saved(folder).overview().reviewed == 5

    lab.press("/", *"liver", "Escape")
    expect(heading(lab)).to_contain_text("liver")
    lab.press("m", *"a bad x", "Enter", "r")
    assert saved(folder).review(LIVER).decisions[0].comment == "a bad x"

    # The search box moves when its list runs empty, and what is typed next must still go into it.
    lab.tab("Patterns")
    lab.press("/", "q", "q")
    expect(heading(lab)).to_have_text("No pair of parents to show")
    lab.press("z", "z")
    expect(lab.panel.get_by_label("Search")).to_have_value("qqzz")
    lab.press("Escape")

    # Redo is disabled by its own press, and a disabled button loses the focus.
    lab.press("z")
    lab.click("Redo")
    lab.press(*"ddxv1?")
    expect(lab.panel.locator(".oc-keys").first).to_be_visible()
    lab.press("Escape")
    for title in ("Conflicts", "Browse", "Export"):
        lab.tab(title)
        lab.press(*"ddbxv2")
    assert lab.cells() == cells


@pytest.mark.parametrize("leave", ["Escape", "Enter"])
def test_a_key_right_after_a_search_acts_on_what_was_searched_for(lab, leave):
    folder = lab.open(CELL)
    lab.tab("Review")
    lab.press("/", *"liver", leave, "r")
    assert [row.mapping.pair for row in saved(folder).table(status="rejected")] == [LIVER]


def test_keys_typed_ahead_stop_at_the_end_of_a_list_and_leave_a_comment_behind(lab):
    folder = lab.open(CELL)
    lab.tab("Review")
    lab.press("/", *"xylem", "Escape", "a")
    assert not saved(folder).history
    lab.fill("Search", "kidney")
    lab.press("Escape")
    lab.press("m", *"not this", "Enter", "s", *"aaaaaaaa")
    listed = saved(folder).table(text="kidney").total
    assert [step.comment for step in saved(folder).history] == [""] * (listed - 1) != []
    expect(heading(lab)).to_have_text("You have reached the end of this list")


def test_escape_closes_a_question_that_has_its_focus_in_a_choice(lab):
    lab.open(CELL)
    lab.tab("One-to-many")
    lab.click("Settle all at once…")
    lab.press("Escape")
    assert not lab.panel.locator(".oc-dialog").count()


def test_a_key_typed_ahead_waits_for_a_slow_part_of_the_page(lab):
    lab.open(CELL)
    lab.tab("Review")
    lab.press("/", *"brain ventricle", "Enter", "w")
    expect(lab.panel.locator(".oc-dialog .oc-graph")).to_be_visible()


def test_every_panel_changes_the_workspace(lab):
    folder = lab.open(CELL)
    lab.click(re.compile("Impossible classes"))
    lab.arrive("Conflicts")
    lab.click_edge(next(edge for edge in lab.drawn()["edges"] if "removed" in edge["label"]))
    expect(heading(lab)).to_have_text("“brain ventricle” is the same as “ventricle”")
    lab.click("Back")
    lab.press("2")
    assert not any("removed" in edge["label"] for edge in lab.drawn()["edges"])
    lab.press("1", "a")
    assert (impossible(lab), saved(folder).review(WRONG_VENTRICLE).status) == (2, "rejected")

    lab.tab("One-to-many")
    lab.click(re.compile("Keep only “mesonephric kidney”"))
    lab.press("a")
    assert [saved(folder).review(pair).status == "rejected" for pair in KIDNEYS] == [True, False]

    lab.tab("Browse")
    lab.click("Unmapped")
    lab.fill("Search mouse", "heart ventricle")
    expect(heading(lab)).to_contain_text("heart ventricle")
    lab.click("ventricle")
    lab.click("Accept")
    assert saved(folder).review(HEART_VENTRICLE).status == "accepted"

    lab.tab("Patterns")
    lab.click_row("digestive tract")
    lab.click(re.compile(r"^X \("))
    assert len(lab.drawn()["nodes"]) == 4
    lab.click("Accept")
    assert saved(folder).review(GUT).status == "accepted"

    lab.tab("History")
    lab.click("Undo this")
    assert saved(folder).review(GUT).status == "proposed"

    lab.tab("Integrate")
    lab.click("Work out the merge")
    lab.press("2", "a")
    lab.click("Decide the rest automatically")
    merged = saved(folder).integrate()
    assert not merged.open_choices
    assert sum(choice.picked != choice.suggested for choice in merged.choices) == 1

    lab.click("Export the merge")
    lab.arrive("Export")
    assert set(curation.load(lab.download("Download the merge"))) == set(merged.ontology)

    expect(lab.panel.locator(".oc-status")).to_contain_text("4 of 35 reviewed")
    lab.value(f"ws.decide({LIVER}, 'reject').id")
    expect(lab.panel.locator(".oc-status")).to_contain_text("5 of 35 reviewed")


def test_work_begins_with_no_code_and_is_found_again(lab):
    folder = lab.open("from widgets import Workbench\nWorkbench()")
    lab.click("Start")
    expect(lab.panel.locator(".oc-error")).to_contain_text("Give both a source and a target")
    for label, name in {"Source ontology": "mouse.ttl", "Target ontology": "zebrafish.ttl"}.items():
        lab.panel.get_by_label(f"Upload: {label}").set_input_files(curation.sample_path(name))
        expect(lab.panel.get_by_label(label, exact=True)).to_have_value(str(Path("uploads", name)))
    lab.click("Start")
    lab.arrive("Overview")
    lab.tab("Review")
    lab.press("a")
    assert saved(folder, "mouse-zebrafish").overview().reviewed == 1

    lab.restart_kernel()
    lab.click("mouse-zebrafish.curation")
    lab.arrive("Overview")
    expect(lab.panel.locator(".oc-status")).to_contain_text(re.compile(r"\D1 of \d+ reviewed"))


def test_long_work_shows_progress_and_is_cancelled(lab):
    folder = lab.open(
        "import itertools, time\nimport curation\nfrom curation.model.progress import track\n"
        "curation.sample = lambda: [time.sleep(0.02) for _ in track(itertools.count(), 'Working for ever')]\n"
        "from widgets import Workbench\n"
        "Workbench()"
    )
    lab.panel.get_by_role("button", name="Try the sample").click()
    expect(lab.panel.locator(".oc-progress")).to_contain_text("Working for ever")
    lab.click("Cancel")
    expect(lab.panel.locator(".oc-message .oc-notice")).to_have_text("Cancelled.")
    assert not list(folder.glob("*.curation"))


def test_a_reloaded_page_and_a_restarted_kernel_return_to_the_same_work(lab):
    folder = lab.new_folder()
    notebook = (Path(__file__).parents[2] / "notebooks" / "01-workbench.ipynb").read_text()
    (folder / "own.ipynb").write_text(notebook.replace("# If no", "# Edited, so it waits to be run. If no"))
    lab.run_notebook(folder / "own.ipynb")
    lab.fill("Who is working? Your name or ORCID", "Ada")
    lab.click("Try the sample")
    lab.arrive("Overview")
    for done, interruption in enumerate((lab.reload, lab.restart_kernel, lab.run_all), 1):
        lab.tab("Review")
        lab.press("r")
        following = heading(lab).inner_text()
        interruption()
        lab.tab("Review")
        expect(lab.panel.locator(".oc-status")).to_contain_text(f"{done} of 34 reviewed")
        assert heading(lab).inner_text() == following
    assert [step.curator for step in saved(folder).history] == ["Ada"] * 3


def test_the_tabs_work_after_a_reload_with_the_workbench_out_of_sight(lab):
    lab.open(*["#\n" * 12] * 4, CELL)
    lab.tab("Conflicts")
    lab.command("docmanager:save")
    for title in ("History", "Review"):
        lab.page.reload()
        lab.wait_for_start()
        lab.page.mouse.move(700, 400)
        lab.page.mouse.wheel(0, 3000)
        lab.tab(title)


def test_the_tabs_keep_their_titles_when_other_work_is_opened(lab):
    lab.open("from widgets import Workbench\nWorkbench()")
    lab.click("Try the sample")
    lab.arrive("Overview")
    lab.tab("Start")
    lab.click("Map a sheet's column")
    lab.click("Try the sample")
    lab.arrive("Overview")
    titles = lab.panel.get_by_role("tab").all_inner_texts()
    assert titles == ["Start", "Overview", "Review", "Browse", "History", "Export"]


def test_labels_stay_text_in_panels_graphs_and_saved_pages(lab):
    folder = lab.new_folder()
    curation.Workspace.create(folder / "hostile.curation", hostile_alignment(folder), curator=SHOWN)
    lab.open(
        "import curation\nfrom widgets import Workbench\n"
        f"ws = curation.Workspace.open({str(folder / 'hostile.curation')!r})\n"
        f"ws.decide(ws.table(text='liver')[0].mapping, 'accept', comment={SHOWN!r})\nWorkbench(ws)"
    )

    def check(page):
        assert SHOWN in page.inner_text()
        assert not page.locator(
            "script, img, [onerror], a:not([href^='https://'], [href^='http://'], [href^='#part-'])"
        ).count()
        for graph in page.locator(".oc-graph").all():
            assert any("<script>" in node["label"] for node in drawn(graph)["nodes"])

    for title in TABS:
        lab.tab(title)
        if title == "Integrate":
            lab.click("Work out the merge")
        check(lab.panel)
    lab.tab("Review")
    assert lab.panel.locator(".oc-origins a").count() == 1

    lab.tab("Conflicts")
    edge = next(edge for edge in lab.drawn()["edges"] if edge["call"] and edge["label"])
    lab.panel.locator("canvas").hover(position=edge["middle"])
    expect(lab.panel.locator(".vis-tooltip")).to_contain_text(SHOWN)

    lab.tab("Export")
    report, page = lab.download("Download the report"), lab.context.new_page()
    page.goto(report.as_uri())
    expect(page.locator(".oc-graph:not(:has(canvas))")).to_have_count(0)
    assert page.locator("canvas").count() >= 5
    check(page.locator("main"))
    page.close()


def test_panels_on_their_own_follow_each_other_and_the_theme(lab):
    lab.open(
        "import curation, widgets\nws = curation.Workspace.create('sample.curation', curation.sample())\n"
        "display(widgets.ConflictsPanel(ws), widgets.OverviewPanel(ws))"
    )
    for theme, is_dark in {"dark": True, "light": False}.items():
        lab.set_theme(theme)
        lab.settle()
        fills = [node["color"]["background"] for node in lab.drawn()["nodes"]]
        assert {max(map(int, re.findall(r"\d+", fill))) < 128 for fill in fills} == {is_dark}
    cells = lab.cells()
    lab.click(re.compile("^Remove"))
    lab.press("a", "b", "d", "d")
    expect(lab.page.locator("[data-panel=Overview] [data-unsatisfiable]")).to_have_text("2 impossible classes")
    assert lab.cells() == cells


def test_relations_are_browsed_followed_in_the_graph_and_compared(lab):
    lab.open(
        "import curation, widgets\n"
        "links = curation.reconcile(*map(curation.sample_path, ['relations.ttl', 'relations.json']))\n"
        "widgets.ReconciliationPanel(links)"
    )
    title = lab.panel.locator("h2").first
    expect(title).to_contain_text("“A1” is the same as “A2”")
    assert len(lab.drawn()["nodes"]) == 5
    assert not unreadable(lab.drawn())

    lab.click_edge(next(edge for edge in lab.drawn()["edges"] if "G1" in edge["call"]))
    expect(title).to_contain_text("“G1” is more specific than “A1”")
    expect(lab.panel.locator("table").first).to_contain_text("“CYP2C9*3” falls under “CYP2C9”")

    lab.fill("Search", "tpmt")
    groups = lab.panel.locator("[data-list=browse] [role=option]")
    expect(groups).to_have_count(1)
    groups.click()
    expect(title).to_contain_text("“A7” is the same as “G3”")

    lab.fill("Compare A7 with", "G4")
    lab.click("Compare")
    lab.click("Swap")
    expect(title).to_contain_text("“G4” is more general than “A7”")


def test_a_collision_is_settled_and_the_crosswalk_downloaded(lab):
    lab.open("from widgets import Workbench\nWorkbench()")
    lab.click("Try a sample of three ontologies")
    lab.arrive("Overview")
    expect(lab.panel.locator(".oc-status")).to_contain_text("4 collisions")
    lab.click(re.compile("Collisions"))
    lab.arrive("Conflicts")
    for _ in range(4):
        expect(heading(lab)).to_contain_text("A chain of exact matches joins")
        assert not unreadable(lab.drawn())
        lab.click(re.compile("^Apply plan 1"))
    expect(lab.panel.locator(".oc-status")).to_contain_text("0 collisions")
    lab.tab("Export")
    lab.select("Crosswalk format", "CSV")
    table = lab.download("Download the crosswalk").read_text()
    assert "MOUSE:0040,liver,FISH:0034,liver,FROG:0011,liver" in table
    assert " | " not in table


def test_a_set_in_git_is_handed_back_with_a_colleagues_commit_in_it(lab):
    folder = lab.open("from widgets import Workbench\nWorkbench()")
    repo = Repository(folder)
    lab.click("Take up a mapping set")
    boxes = {"Who is working": CURATOR, "Mapping set": repo.set.name}
    boxes |= {"Ontology of its subjects": repo.ontologies[0].name, "Ontology of its objects": repo.ontologies[1].name}
    for label, text in boxes.items():
        lab.panel.get_by_label(label).and_(lab.panel.locator("[data-field]")).first.fill(text)
    lab.click("Start")
    lab.arrive("Overview")
    lab.tab("Review")
    for name in ("amber gill", "amber fin"):
        lab.panel.locator("[data-field=search]").fill(name)
        expect(heading(lab)).to_contain_text(name)
        lab.click("Reject")
    repo.colleague(add=[20], remove=[5], change={2: row(2, predicate="close")})
    lab.tab("History")
    lab.panel.get_by_label("New release of b").first.fill(repo.release("b", "2026-02-01", size=26).name)
    lab.click("Move…")
    lab.click("Move")
    lab.tab("Export")
    expect(lab.panel).to_contain_text("1 mapping added, 1 mapping removed, 1 relation changed")
    lab.click("Settle the disagreements")
    lab.arrive("History")
    lab.click("as the set now has it")
    lab.click("Settle it")
    lab.tab("Export")
    lab.panel.get_by_label("Version").fill("https://example.org/lab/2")
    download = lab.download("Download the alignment")
    assert download.name == repo.set.name
    shutil.copy(download, repo.set)
    assert {line for line in repo.diff() if "_version" not in line} == {f"-{row(1)}"}
    assert "+#mapping_set_version: https://example.org/lab/2" in repo.diff()


def test_a_comment_typed_ahead_belongs_to_the_mapping_that_comes_and_is_kept_until_it_is_saved(lab):
    folder = lab.open(CELL)
    lab.tab("Review")
    lab.press("r", "m", *"seconc", "Backspace", "d")
    second = heading(lab).inner_text()
    lab.value(f"ws.decide({LIVER}, 'accept').id")
    lab.press(*" one")
    lab.tab("History")
    lab.tab("Review")
    lab.press("u")
    assert [step.comment for step in saved(folder).history] == ["", "", "second one"]
    assert second in saved(folder).history[-1].summary
    lab.press("z")
    expect(lab.panel.get_by_label("Comment")).to_have_value("")


def test_the_work_is_done_by_keyboard_alone_in_the_dark(lab):
    folder = lab.open("from widgets import Workbench\nWorkbench()")
    lab.set_theme("dark")

    def tab_to(name):
        for _ in range(60):
            if (
                lab.page.evaluate("document.activeElement.matches('button') && document.activeElement.innerText")
                == name
            ):
                return lab.press("Enter")
            lab.page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {name}")

    lab.panel.focus()
    tab_to("Full window")
    tab_to("Try the sample")
    lab.press("g", "w")
    expect(lab.panel.get_by_role("dialog").locator("canvas")).to_be_visible()
    lab.press("a", "Escape", "2", "1", "a")
    assert [step.decisions[0].topic.about for step in saved(folder).history] == [WRONG_VENTRICLE]
    lab.press("[", "/", *"heart ventricle", "Enter", "f", *"ventricle", "Enter", "a")
    assert saved(folder).review(HEART_VENTRICLE).status == "accepted"
    lab.press("[", "/", *"kidney", "ArrowDown", "r")
    assert sum(saved(folder).review(pair).status == "rejected" for pair in KIDNEYS) == 1
    tab_to("Accept all…")
    lab.press("Enter")
    assert sorted(saved(folder).review(pair).status for pair in KIDNEYS) == ["accepted", "rejected"]
    lab.press(*"[[[")
    with lab.page.expect_download():
        tab_to("Download the alignment")
    assert (
        max(map(int, re.findall(r"\d+", lab.panel.evaluate("(root) => getComputedStyle(root).backgroundColor")))) < 64
    )
    tab_to("Notebook")
    lab.set_theme("light")


def test_a_long_list_is_filled_as_it_is_scrolled(lab):
    lab.open(
        "import curation, widgets\nfrom curation.model.builder import from_axioms\n"
        "wide = from_axioms('wide', [('SubClassOf', f'urn:w:{n:04}', 'urn:w:top') for n in range(5000)])\n"
        "alignment = curation.Alignment(wide, curation.sample().target, ())\n"
        "(panel := widgets.BrowsePanel(curation.Workspace.create('wide.curation', alignment)))"
    )
    lab.panel.locator("[data-list=left]").hover()
    lab.page.mouse.wheel(0, 26 * 3000)
    expect(lab.panel.get_by_text("3002")).to_be_in_viewport()
    lab.click_row("3002")
    assert lab.value("panel.selected.iri") == "urn:w:3002"
    lab.value("setattr(panel, 'selected', 'urn:w:0700')")
    expect(lab.panel.locator("[data-list=left] [aria-selected]", has_text="0700")).to_be_in_viewport()
