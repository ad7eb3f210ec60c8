"""A pair of ontologies teaches how each names things."""

from itertools import product

import pytest

import curation
from curation import Alignment, Mapping, match
from tests.matching.made import iri, made, matched, named, said

ORGANS = [
    "liver",
    "spleen",
    "kidney",
    "retina",
    "thymus",
    "pancreas",
    "stomach",
    "cornea",
    "larynx",
    "trachea",
    "bladder",
    "aorta",
]
NAMES = [*ORGANS, *(f"{organ} {part}" for organ, part in product(ORGANS, ("wall", "artery", "nerve")))]
STYLES = {
    "a filler before": lambda name, n: f"Realm of the {name}",
    "two fillers": lambda name, n: [f"Realm of {name}", f"{name} realm", name][n % 3],
    "a long remark": lambda name, n: [f"{name}, as told by the keeper", name][n % 2],
    "tags": lambda name, n: f"{name} ({['soft part', 'site'][n % 2]})",
    "a tag before": lambda name, n: f"[Z] {name}",
    "a code before": lambda name, n: f"{n + 1:02}.{n % 7} - {name.upper()}",
    "a code with letters": lambda name, n: f"{'QRS'[n % 3]}{n + 10}: {name}",
    "a code after some": lambda name, n: [f"{name} ({n + 4000})", f"{name} | X{n + 100}", name][n % 3],
    "a code after dashes": lambda name, n: f"{'- ' * (n % 3)}{n % 9 + 1}B{n + 10}.Z {name}",
    "a code of letters": lambda name, n: f"Q{chr(65 + n % 20)}{chr(65 + n // 20)} - {name}",
    "a code with no space": lambda name, n: [f"{n + 1000}-{name}", f"K{n}.1:{name}"][n % 2],
    "the same after": lambda name, n: [f"{name}-{n + 1000}", f"{name}:K{n + 10}.1"][n % 2],
    "a numbered heading": lambda name, n: f"Group {n + 1}: {name}",
    "a code in a tag": lambda name, n: f"{name} [list: K{n + 10}.1]",
    "a tag with no space": lambda name, n: f"{name}(s)",
    "words at both ends": lambda name, n: f"Realm of the {name}, taken whole",
    "an elided article": lambda name, n: f"Domaine de l'{name}",
    "nothing more is said": lambda name, n: f"{name} without further specification",
    "code, filler and tag": lambda name, n: f"{n + 100} Realm of {name} (site)",
    "other words": lambda name, n: name.replace("wall", "paries"),
    "a phrase for a word": lambda name, n: name.replace("artery", "red vessel"),
}


def styled(style, shift=0):
    return [STYLES[style](name, place + shift) for place, name in enumerate(NAMES)]


def pairs(source, target, **options):
    found = match(made("a", *source), made("b", *target), **options)
    return {tuple(map(found.label, one.pair)): one for one in found}


@pytest.mark.parametrize("style", STYLES)
def test_a_style_on_either_side_changes_nothing(style):
    assert pairs(NAMES, styled(style)).keys() == set(zip(NAMES, styled(style), strict=True))
    assert pairs(styled(style), NAMES).keys() == set(zip(styled(style), NAMES, strict=True))


@pytest.mark.parametrize(
    ("one", "other"), [("a code before", "a code before"), ("tags", "a code with letters"), ("a filler before", "tags")]
)
def test_each_side_may_have_its_own(one, other):
    source, target = styled(one), styled(other, shift=5)
    assert pairs(source, target).keys() == set(zip(source, target, strict=True))


def test_the_evidence_names_the_habit():
    for style, name, told in (
        ("a filler before", "Realm of the liver wall", "b adds “Realm” to 47 other names"),
        ("other words", "liver paries", "b says “paries” for “wall” in 11 other names"),
        ("a code with letters", "Q22: liver wall", "b adds such a code to 47 other names"),
    ):
        assert told in said(pairs(NAMES, styled(style))["liver wall", name])


def test_a_second_filler_is_a_match_only_where_it_stands_alone():
    usual, alone = NAMES[:36], NAMES[36:]
    rivals = [f"Entire {name} < {name} structure" for name in usual[::2]]
    target = [*(f"{name} structure" for name in usual), *rivals, *(f"Entire {name}" for name in alone)]
    right = {*((name, f"{name} structure") for name in usual), *((name, f"Entire {name}") for name in alone)}
    assert pairs(NAMES, target).keys() == right


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        ("left {}", "right {}"),
        ("{} defect 2", "{} defect 3"),
        ("Other {}", "{}"),
        ("{} ruled out", "{}"),
        ("{} (NEC)", "{}"),
        ("{} (%)", "{} (#)"),
        ("Sonstige {}", "{}"),
        ("Signs of {} not found", "{}"),
        ("{} [Moles/volume] in fluid", "{} [Mass/volume] in fluid"),
    ],
)
def test_what_keeps_names_apart_is_no_habit_however_common(mine, theirs):
    assert not pairs(map(mine.format, NAMES), map(theirs.format, NAMES))


def test_a_word_between_terms_that_have_better_partners_is_no_habit():
    def candidate(others):
        found = match(made("a", *others, *(f"fetal {organ}" for organ in ORGANS)), made("b", *ORGANS))
        return named((*found, *found.runners_up))["fetal aorta", "aorta"]

    assert "a adds “fetal”" in said(candidate([]))
    assert "a adds" not in said(candidate(ORGANS[:-1]))
    assert candidate(ORGANS[:-1]).confidence < candidate([]).confidence


def test_a_code_that_is_all_that_tells_the_terms_apart_stays():
    genes = [f"ZQ{number} gene" for number in range(100, 130)]
    assert pairs(genes, genes[::2]).keys() == {(gene, gene) for gene in genes[::2]}


def test_a_habit_serves_a_background_source_too():
    third = made("c", "liver wall = exact: capsule of Glisson")
    found = pairs([*NAMES[:12], "capsule of Glisson"], styled("a code before"), background=third)
    assert ("capsule of Glisson", "13.5 - LIVER WALL") in found


def test_verdicts_count_toward_a_habit():
    organs = ORGANS[:4]
    source, target = (
        made(name, *(f"{organ} {word}" for organ in organs)) for name, word in (("a", "duct"), ("b", "canal"))
    )

    def chance(**verdict):
        rows = [Mapping(iri("a", f"{one} duct"), iri("b", f"{one} canal"), **verdict) for one in organs[1:]]
        found = match(source, target, known=Alignment(source, target, rows) if verdict else None)
        return named((*found, *found.runners_up))["liver duct", "liver canal"].confidence

    assert chance(negated=True) < 0.45 < chance() < chance(negated=False)


def classification(tmp_path, name, families):
    rows = [f"{name}{n},{parent}," for n, parent in enumerate(families)]
    for n, children in enumerate(families.values()):
        rows += [f"{name}{n}.{m},{child},{name}{n}" for m, child in enumerate(children)]
    (path := tmp_path / f"{name}.csv").write_text("\n".join(["code,label,parent", *rows, ""]))
    return curation.load(path)


@pytest.mark.parametrize(
    "children", [("Of wool", "Other"), ("Fresh", "Frozen"), ("For export", "Not elsewhere classified")]
)
def test_a_label_that_needs_its_parent_is_mapped_only_under_mapped_parents(tmp_path, children):
    fillers = [f"{organ} goods" for organ in ORGANS]
    source = classification(tmp_path, "a", dict.fromkeys(["Coats", *fillers], children))
    target = classification(tmp_path, "b", dict.fromkeys([*fillers[::-1], "Rugs"], children))
    found = match(source, target)

    def paths(end, ontology):
        return [[one.label for one in (*ontology[row.pair[end]].parents, ontology[row.pair[end]])] for row in found]

    assert paths(0, source) == paths(1, target)
    assert len(found) == 3 * len(fillers)


def test_labels_that_only_a_habit_makes_alike_do_not_need_their_parents():
    parts = [(f"{organ} wall", f"{organ} nerve") for organ in ORGANS]
    groups = [" ".join(two) for two in product(("red", "green", "blue"), ("group", "band", "lot", "pile"))]
    singly = [f"{part} < {group}" for group, two in zip(groups[:3], parts[:3], strict=True) for part in two]
    wholly = [f"Realm of the {part} < whole {group}" for group, two in zip(groups, parts, strict=True) for part in two]
    others = [name for name in NAMES if not name.endswith(("wall", "nerve"))]
    target = [*others, *(f"{part} < piece" for two in parts for part in two)]
    found = pairs([*singly, *wholly, *(f"Realm of the {name}" for name in others)], target)
    assert {(part, part) for two in parts[:3] for part in two} <= found.keys()


def test_such_a_label_finds_the_whole_name():
    assert list(matched(made("a", "Of paper < Kites"), made("b", "paper kite", "paper"))) == [
        ("Of paper", "paper kite")
    ]


@pytest.mark.parametrize(
    "name", ["Other gout", "gout, other", "gout NEC", "gout (excluding tophi)", "gout without tophi"]
)
def test_a_part_of_a_class_is_narrower_than_it(name):
    found = pairs([f"{name} < disease"], ["gout < disease"], relations=["exact", "broad"])
    assert {pair: one.relation for pair, one in found.items()} == {("disease",) * 2: "exact", (name, "gout"): "broad"}


def test_a_broad_synonym_is_no_equal_name():
    found = match(made("a", "shell shedding = broad: moulting"), made("b", "moulting"))
    assert not found
    assert "only the source's broad synonym “moulting”" in said(found.runners_up[0])


def test_the_name_that_is_the_same_letter_for_letter_wins_over_its_twin():
    source = "borvium = exact: Bv", "bitter vapour = exact: BV", "tin/lead ratio", "lead/tin ratio"
    assert pairs(source, ["BV", "tin/lead ratio"]).keys() == {("bitter vapour", "BV"), ("tin/lead ratio",) * 2}
    assert pairs(["Bv", "BV"], ["BV"], relations=["exact", "broad"]).keys() == {("BV", "BV")}


def test_a_dozen_rejections_undo_a_habit_however_common():
    names = [f"{side} {name}" for side in ("outer", "deep", "fetal", "adult") for name in NAMES]
    source, target = made("a", *names), made("b", *(f"Abnormality of {name}" for name in names))
    found = match(source, target)
    rejected = found.with_mappings(Mapping(*one.pair, negated=True) for one in found[::16])
    assert (len(found), len(rejected)) == (len(names), 12)
    assert not match(source, target, known=rejected)


def test_words_that_alone_join_a_part_of_one_side_to_the_other_are_no_habit():
    others = [f"{kind} {n}" for kind, n in product(("acute", "late", "mild", "viral", "tropical"), range(20))]
    diseases = made("b", *(f"Malignant neoplasm of {name}" for name in NAMES), *(f"{name} fever" for name in others))
    found = match(made("a", *NAMES), diseases)
    assert not found
    assert all(reason.matcher != "exact" for one in found.runners_up for reason in one.evidence)
    assert "with “Malignant neoplasm”, b names another kind of thing" in said(found.runners_up[0])


def test_two_numbered_series_teach_no_habit():
    source, target = ([f"{name} syndrome {number}" for number in range(1, 20)] for name in ("ring", "myasthenic"))
    found = match(made("a", *source), made("b", *target))
    assert all(reason.matcher != "exact" for one in (*found, *found.runners_up) for reason in one.evidence)
