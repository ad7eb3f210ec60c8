"""Every download of a workspace, read back without our readers, and held against the decisions in force."""

import csv
import json
import re
import warnings
from collections import defaultdict
from io import StringIO

import openpyxl
import rdflib
import yaml
from bs4 import BeautifulSoup
from rdflib.namespace import OWL, RDFS, SKOS

import curation
from tests.workspace.test_properties import directions
from widgets import save_report

NO_TERM = "https://w3id.org/sssom/NoTermFound"
ALIGN = rdflib.Namespace("http://knowledgeweb.semanticweb.org/heterogeneity/alignment#")
LOGICAL = {"exact": "=", "broad": "<", "narrow": ">"}


def in_force(ws):
    """From the log alone: for each question, the answers that nothing has undone, replaced or cleared."""
    active = [one for step in ws.history if not ws.history.undone(step) for one in step.decisions]
    replaced, found = {name for one in active for name in one.replaces}, defaultdict(list)
    for one in active:
        if one.id not in replaced and one.answer != "clear":
            found[one.topic.kind, *one.topic.about].append(one)
    return less_chosen_apart(found) if ws.job.replaces_rivals else found


def less_chosen_apart(answers):
    """Without the disputes in which curators gave one value different terms, and none of them all."""
    people = defaultdict(dict)
    for question, decisions in answers.items():
        names = {one.curator for one in decisions if one.answer not in ("reject", "unsure")}
        if question[0] == "verdict" and names:
            people[question[1]][question] = names
    apart = {value for value, each in people.items() if not set.intersection(*each.values())}
    return {question: said for question, said in answers.items() if apart.isdisjoint(question[1:2])}


def agreed(answers, kind):
    """The questions of one kind on which all who are sure say the same, each with that answer and those decisions."""
    for (own, *about), decisions in answers.items():
        sure = [one for one in decisions if one.answer != "unsure"]
        if own == kind and len({one.answer for one in sure}) == 1:
            yield tuple(about), sure[0].answer, sure


def told(write):
    """What the call gives, and its warnings."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        return write(), " ".join(str(one.message) for one in raised)


def with_iris(ws, records, prefixes):
    prefixes = {"sssom": "https://w3id.org/sssom/"} | prefixes
    values = {ws.ontologies[0].label(iri): iri for iri in ws.job.rows}
    found = defaultdict(list)
    for record in records:
        ends = [(record.get(f"{end}_id") or "").partition(":") for end in ("subject", "object")]
        subject, object_ = (prefixes.get(prefix, prefix + colon) + rest for prefix, colon, rest in ends)
        found[subject or values[record["subject_label"]], object_].append(record)
    return found


def sssom_tsv(ws, *paths):
    found = defaultdict(list)
    for path in paths:
        lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
        header = yaml.safe_load("".join(line[1:] for line in lines if line[0] == "#"))
        records = csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t")
        for pair, rows in with_iris(ws, records, header.get("curie_map", {})).items():
            found[pair] += rows
    return found


def tables(ws, folder):
    """The formats that hold who said what."""
    columns = ["author_label", "reviewer_label", "comment"]
    yield sssom_tsv(ws, *told(lambda: ws.export(folder / "out.sssom.tsv", columns=columns))[0])
    if "sets" in ws.job.downloads:
        (folder / "sets").mkdir(exist_ok=True)
        yield sssom_tsv(ws, *told(lambda: ws.export(folder / "sets", columns=columns))[0])

    def inside(name):
        return told(lambda: ws.export(folder / name, rejections="inside"))[0][0]

    document = json.loads(inside("out.sssom.json").read_text(encoding="utf-8"))
    yield with_iris(ws, document["mappings"], document.get("curie_map", {}))
    yield with_iris(ws, csv.DictReader(StringIO(inside("out.csv").read_text(encoding="utf-8-sig"))), {})
    book = openpyxl.load_workbook(inside("out.xlsx"))
    header = yaml.safe_load("\n".join(line[1:] for (line,) in book["metadata"].values))
    names, *rows = book["mappings"].values
    yield with_iris(ws, (dict(zip(names, row, strict=True)) for row in rows), header.get("curie_map", {}))


def is_signed(row, decisions):
    people = " ".join(str(row.get(f"{role}_label")) for role in ("author", "reviewer"))
    return all(one.curator in people and one.comment in str(row.get("comment")) for one in decisions)


def check_table(rows, answers, proposed):
    def asserted(pair):
        return [row for row in rows.get(pair, ()) if not row.get("predicate_modifier")]

    for pair, answer, decisions in agreed(answers, "verdict"):
        if answer == "reject":
            assert not asserted(pair)
            if not all("retired" in one.details for one in decisions):
                assert any(is_signed(row, decisions) for row in rows[pair])
            continue
        row = next(row for row in asserted(pair) if row["predicate_id"].endswith(f"{answer}Match"))
        assert is_signed(row, decisions)
        if answer != proposed.get(pair, answer):
            assert not row.get("confidence")
    matched = {iri for pair in rows if NO_TERM not in pair and asserted(pair) for iri in pair}
    assert matched.isdisjoint(iri for pair in rows if NO_TERM in pair for iri in pair)
    accepted = {iri for pair, answer, _ in agreed(answers, "verdict") if answer != "reject" for iri in pair}
    # A mapping that one accepts and another rejects stands, with what both said, until that is settled.
    for (kind, *pair), decisions in answers.items():
        if kind == "verdict" and any(is_signed(row, decisions) for row in asserted(tuple(pair))):
            accepted.update(pair if any(one.answer not in ("reject", "unsure") for one in decisions) else ())
    for (side, iri), answer, decisions in agreed(answers, "no_match"):
        if answer == "yes" and iri not in accepted:
            (row,) = rows[(iri, NO_TERM) if side == "source" else (NO_TERM, iri)]
            assert is_signed(row, decisions)


def graphs(ws, folder):
    """The formats of bare links: for each, its links, the relations that it has, and what was said on writing it."""

    def read(name, syntax):
        (path,), said = told(lambda: ws.export(folder / name, rejections="omit"))
        return rdflib.Graph().parse(path, format=syntax), said

    graph, said = read("out.rdf", "xml")
    words = {symbol: word for word, symbol in LOGICAL.items()}
    cells = (
        [str(graph.value(cell, ALIGN[part])) for part in ("entity1", "entity2", "relation")]
        for cell in graph.subjects(ALIGN.entity1)
    )
    yield {(one, other, words[symbol]) for one, other, symbol in cells}, LOGICAL, said
    graph, said = read("out.ttl", "turtle")
    words = {SKOS[f"{word}Match"]: word for word in (*LOGICAL, "close", "related")}
    yield {(str(one), str(other), words[link]) for one, link, other in graph if link in words}, words.values(), said
    if ws.job.is_reasoned:
        graph, said = read("out.owl", "xml")
        links = {(str(one), str(other), "exact") for one, other in graph.subject_objects(OWL.equivalentClass)}
        links |= {(other, one, word) for one, other, word in links}
        for one, other in graph.subject_objects(RDFS.subClassOf):
            links |= {(str(one), str(other), "broad"), (str(other), str(one), "narrow")}
        yield links, LOGICAL, said


def check_links(ws, folder, answers):
    for links, relations, said in graphs(ws, folder):
        for pair, answer, _ in agreed(answers, "verdict"):
            assert {word for *ends, word in links if tuple(ends) == pair} == {answer}.intersection(relations)
        if ws.alignment.unmatched:
            assert re.search("no term found|no match", said)
    if ws.job.rows:
        return
    for name in ("out.r4.json", "out.r5.json", "out.robot.tsv", "out.xrefs.obo"):
        (path,), said = told(lambda name=name: ws.export(folder / name, rejections="omit"))
        text = path.read_text(encoding="utf-8")
        for pair, answer, _ in agreed(answers, "verdict"):
            assert answer != "exact" or all(iri[-2:] in text for iri in pair)
        if ws.alignment.unmatched:
            assert re.search("no term found|no match", said) or re.search('"unmatched"|"noMap"', text)


def check_crosswalk(ws, folder, answers):
    with told(lambda: ws.export_crosswalk(folder / "crosswalk.csv"))[0].open(encoding="utf-8-sig") as file:
        rows = [set(re.findall(r"[stu]\d", " ".join(row.values()))) for row in csv.DictReader(file)]
    for pair, answer, decisions in agreed(answers, "verdict"):
        is_joined = any({iri[-2:] for iri in pair} <= row for row in rows)
        if answer == "exact":
            assert is_joined or ws.contested
        elif answer != "reject" or (
            ws.review(pair).mapping.relation == "exact" and "retired" not in decisions[0].details
        ):
            assert not is_joined


def check_sheet(ws, folder, answers):
    with told(lambda: ws.sheet.write(folder / "sheet.csv"))[0].open(encoding="utf-8-sig") as file:
        rows = {row["value"]: row for row in csv.DictReader(file)}
    accepted = defaultdict(set)
    for (value, term), answer, _ in agreed(answers, "verdict"):
        if answer == "reject":
            assert term[-2:] not in rows[ws.source.label(value)]["value_id"]
        else:
            accepted[value].add(term[-2:])
    for value, terms in accepted.items():
        assert any(term in rows[ws.source.label(value)]["value_id"] for term in terms)
    for (_, value), answer, _ in agreed(answers, "no_match"):
        if answer == "yes" and value in ws.source and value not in accepted:
            assert rows[ws.source.label(value)]["value_relation"] == "no match"


def check_merge(ws, folder, answers):
    merged, _ = told(ws.integrate)
    graph = rdflib.Graph().parse(told(lambda: curation.export(merged.ontology, folder / "merged.ttl"))[0])
    stated = {tuple(map(str, link)) for link in graph.subject_objects(RDFS.subClassOf)}
    for link in graph.subject_objects(OWL.equivalentClass):
        stated |= {tuple(map(str, link)), tuple(map(str, link[::-1]))}
    reopened = {choice.key for choice in merged.open_choices if choice.reopened}
    for (key,), _, (decision, *others) in agreed(answers, "choice"):
        edits = decision.details["edits"]
        if key not in reopened and all(other.details["edits"] == edits for other in others):
            added = {way for *pair, relation in edits["added"] for way in directions(tuple(pair), relation)}
            assert stated.isdisjoint(set(map(tuple, edits["directions"])) - added)
            assert added <= stated


def check_every_download(ws, folder):
    answers = in_force(ws)
    proposed = {pair: one.relation for pair, one in ws._state.edition.candidates.items()}
    for rows in tables(ws, folder):
        check_table(rows, answers, proposed)
    check_links(ws, folder, answers)
    if ws.job.is_reasoned:
        check_crosswalk(ws, folder, answers)
    if "sheet" in ws.job.downloads:
        check_sheet(ws, folder, answers)
    if any(kind == "choice" for kind, *_ in answers):
        check_merge(ws, folder, answers)
    page = BeautifulSoup(
        save_report(ws, folder / "report.html", drawn=0).read_text(encoding="utf-8").rpartition("<script")[0],
        "html.parser",
    )
    lines = [row.get_text(" ") for row in page.select("tr")]
    for one in (one for decisions in answers.values() for one in decisions):
        assert any(one.curator in line and one.comment in line for line in lines)
