import sys

import numpy as np
import pytest

from curation import MatchSettings, MissingExtraError, match
from curation.matching.matchers.embeddings import nearest_vectors
from tests.matching.made import made, matched, named, said
from tests.support import missing

SOURCE, TARGET = made("a", "physician", "volcano"), made("b", "doctor", "spreadsheet")


def test_the_model_widens_the_candidates():
    try:
        found = match(SOURCE, TARGET, settings=MatchSettings(matchers=(*MatchSettings().matchers, "embeddings")))
    except MissingExtraError as error:
        missing(str(error))
    ((pair, mapping),) = named((*found, *found.runners_up)).items()
    assert pair == ("physician", "doctor")
    assert "similar meaning" in said(mapping)
    assert not match(SOURCE, TARGET).runners_up


def test_a_missing_extra_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(MissingExtraError, match=r"pip install .*\[embeddings\]"):
        matched(SOURCE, TARGET, matchers="embeddings")


def test_a_missing_model_says_how_to_get_it(tmp_path):
    pytest.importorskip("onnxruntime")
    with pytest.raises(MissingExtraError, match="Hugging Face"):
        matched(SOURCE, TARGET, matchers="embeddings", embedding_model=str(tmp_path))


def test_the_clustered_search_finds_planted_neighbours():
    random = np.random.default_rng(0)
    vectors = random.normal(size=(13_000, 32)).astype(np.float32)
    queries = vectors[:200] + 0.1 * random.normal(size=(200, 32)).astype(np.float32)
    vectors, queries = (rows / np.linalg.norm(rows, axis=1, keepdims=True) for rows in (vectors, queries))
    ((asked, answers, _),) = nearest_vectors(queries, vectors)
    assert np.count_nonzero(asked == answers) >= 198
