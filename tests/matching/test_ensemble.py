from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor

import pytest

import curation
from curation import Alignment, Background, CurationError, CurationWarning, Mapping, Matcher, MatchSettings, UsageError
from curation.matching.chunks import run_chunks
from curation.matching.proposals import listed
from curation.matching.registry import METHODS, register
from curation.model import Evidence
from tests.matching.made import iri, made, matched, said

SOURCE, TARGET = made("a", "liver", "gut", "skin"), made("b", "liver", "bowel", "fin")


def mine(source, target):
    yield iri("a", "gut"), iri("b", "bowel"), 0.9
    yield Mapping(iri("b", "liver"), iri("a", "liver"), confidence=0.5)


def test_algorithm_1_is_the_weighted_mean_above_a_threshold():
    matchers = Matcher("exact", 3), Matcher("mine", 1, using=mine)
    found = matched(SOURCE, TARGET, matchers=matchers, threshold=0.2)
    assert {pair: mapping.confidence for pair, mapping in found.items()} == {
        ("liver", "liver"): (3 * 1 + 1 * 0.5) / 4,
        ("gut", "bowel"): (3 * 0 + 1 * 0.9) / 4,
    }
    assert list(matched(SOURCE, TARGET, matchers=matchers, threshold=0.3)) == [("liver", "liver")]


@pytest.mark.parametrize("using", [mine, Alignment(SOURCE, TARGET, [Mapping(iri("a", "gut"), iri("b", "bowel"))])])
def test_a_function_or_an_alignment_joins_the_default(using):
    found = matched(SOURCE, TARGET, matchers=(*MatchSettings().matchers, Matcher("theirs", using=using)))
    assert set(found) == {("liver", "liver"), ("gut", "bowel")}
    assert said(found["gut", "bowel"]) == "proposed by theirs"


def test_a_lighter_matcher_is_believed_less():
    def confidence(weight):
        matchers = "exact", "words", Matcher("mine", weight, using=mine)
        return matched(SOURCE, TARGET, matchers=matchers, threshold=0.01)["gut", "bowel"].confidence

    assert confidence(0.05) < 0.45 < confidence(1)


def test_isub_alone_scores_by_its_formula():
    found = matched(made("a", "trapezoid"), made("b", "trapezoid bone"), matchers="isub")
    assert found["trapezoid", "trapezoid bone"].confidence == round(18 / 22 + 0.4 * 4 / 22, 3)


def test_unknown_terms_of_a_matcher_are_left_out_with_a_warning():
    with pytest.warns(CurationWarning, match="1 mapping of the matcher 'mine'"):
        assert not matched(SOURCE, TARGET, matchers=Matcher("mine", using=lambda *_: [("urn:x", "urn:y", 1)]))


@pytest.mark.parametrize("result", [None, 3, [("a", "b")], [("a", "b", -7)]])
def test_a_matcher_that_gives_no_mappings_is_refused(result):
    with pytest.raises(UsageError, match="mine"):
        matched(SOURCE, TARGET, matchers=Matcher("mine", using=lambda *_: result))


@pytest.mark.parametrize(
    "make",
    [
        lambda: Matcher("fuzzy"),
        lambda: Matcher("exact", 0),
        lambda: Matcher("exact", using=mine),
        lambda: Matcher("theirs", using="theirs.rdf"),
        lambda: MatchSettings(matchers=()),
        lambda: MatchSettings(matchers=("exact", "exact")),
        lambda: MatchSettings(matchers=mine),
        lambda: MatchSettings(matchers="exact", combine="calibrated"),
        lambda: MatchSettings(threshold=45),
        lambda: MatchSettings(runners_up=-1),
        lambda: Background("wordnet", 2),
    ],
)
def test_bad_settings_are_refused(make):
    with pytest.raises(UsageError):
        make()


def test_a_registered_function_is_a_matcher_by_its_name():
    register("first")(lambda task: listed({(0, 0): Evidence("first", "both come first", 0.9)}))
    try:
        assert said(matched(SOURCE, TARGET, matchers=("exact", "words", "first"))["gut", "bowel"]) == "both come first"
    finally:
        del METHODS["first"]


def test_an_executor_is_accepted_and_one_pair_does_not_use_it():
    with ThreadPoolExecutor(1) as pool:
        pass
    assert curation.match(SOURCE, TARGET, executor=pool) == curation.match(SOURCE, TARGET)


@pytest.mark.parametrize(("error", "cancelled"), [(BrokenExecutor, False), (CurationError, True)])
def test_waiting_work_is_cancelled_unless_the_executor_fails_it_itself(error, cancelled):
    futures = [Future(), Future()]
    futures[0].set_exception(error())

    class Scripted(Executor):
        def submit(self, work, chunk):
            return futures[chunk]

    with pytest.raises(CurationError):
        list(run_chunks(abs, [0, 1], 2, "Working", Scripted()))
    assert futures[1].cancelled() is cancelled


@pytest.mark.parametrize(("scores", "scaled"), [((1.04, 0.8, 0.5), (1, 0.8, 0.5)), ((100, 80, 50), (1, 0.8, 0.5))])
def test_another_tools_scores_may_be_above_1(tmp_path, scores, scaled):
    source, target = made("a", *"xyz"), made("b", *"uvw")
    cell = '<map><Cell><entity1 rdf:resource="{}"/><entity2 rdf:resource="{}"/>'
    cell += "<relation>=</relation><measure>{}</measure></Cell></map>"
    cells = "".join(
        cell.format(iri("a", a), iri("b", b), score) for a, b, score in zip("xyz", "uvw", scores, strict=True)
    )
    spaces = 'xmlns="http://knowledgeweb.semanticweb.org/heterogeneity/alignment" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
    (path := tmp_path / "theirs.rdf").write_text(f"<rdf:RDF {spaces}><Alignment>{cells}</Alignment></rdf:RDF>")
    with pytest.warns(CurationWarning, match="outside 0 to 1"):
        found = matched(source, target, matchers=[Matcher("theirs", using=curation.read_alignment(path))])
    assert tuple(one.confidence for one in found.values()) == scaled
