import gc
import gzip
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from curation.formats.io import downloads
from curation.formats.io.limits import Limits
from curation.formats.loading import load, load_bytes, reopen
from curation.model.errors import CurationWarning, LimitError, ReadError
from tests.formats.helpers import SAMPLES, turtle
from tests.web import HALF, ORGANS, SILENCE, WHOLE
from tests.web import server as server


def test_redirects_retries_and_progress(server):
    packed = (200, {"Content-Encoding": "gzip"}, gzip.compress(ORGANS))
    server.answers, stages = [(503, {}, b""), HALF, (302, {"Location": "/moved"}, b""), packed], []
    found = load(server.url, progress=lambda stage, done, total: stages.append(stage))
    assert (found.name, len(found), found.origin.location) == ("organs", 6, server.url)
    assert server.asked[-1][0] == "/moved"
    assert "Downloading organs.obo" in stages
    assert reopen(found.origin).read_bytes() == ORGANS
    assert len(server.asked) == 4


def test_a_moved_redirect_gives_the_new_release_and_a_dead_server_no_old_one(server):
    server.answers = [(302, {"Location": "/1"}, b""), (302, {"Location": "/2"}, b""), (500, {}, b"")]
    server.at = {"/1": [WHOLE], "/2": [(200, WHOLE[1], ORGANS + b"\n[Term]\nid: X:1\n")]}
    first, second = load(server.url), load(server.url)
    assert (len(first), len(second)) == (6, 7)
    assert not any(name.startswith("If-") for _, headers in server.asked for name in headers)
    with pytest.raises(ReadError, match="answered 500"):
        load(server.url)
    assert reopen(first.origin).read_bytes() == ORGANS


def test_the_downloaded_file_goes_with_its_ontology(server, tmp_path):
    found = load(server.url)
    assert len(list(tmp_path.glob(".ontocurate-*"))) == 1
    del found
    gc.collect()
    assert list(tmp_path.glob(".ontocurate-*")) == []


def test_a_proxy_is_taken_from_the_environment_for_each_redirect(server, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://ada:pass%40word@127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server.answers = [(302, {"Location": (moved := server.url.replace("127.0.0.1", "localhost"))}, b""), WHOLE]
    assert len(load(server.url)) == 6
    asked = [(path, headers["Proxy-Authorization"]) for path, headers in server.asked]
    assert asked == [("/organs.obo", None), (moved, "Basic YWRhOnBhc3NAd29yZA==")]


@pytest.mark.parametrize(
    ("answer", "cause", "requests"), [(HALF, "cut off", 3), ((404, {}, b""), "404", 1), (SILENCE, "timed out", 3)]
)
def test_a_failed_download_names_its_cause_and_leaves_nothing(server, tmp_path, answer, cause, requests):
    server.answers = [answer]
    with pytest.raises(ReadError, match=f"organs.obo could not be downloaded.*{cause}"):
        load(server.url, limits=Limits(timeout_seconds=0.2 if answer is SILENCE else 30))
    assert len(server.asked) <= requests
    gc.collect()
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_a_redirect_to_a_local_file_is_not_followed(server):
    server.answers = [(302, {"Location": (SAMPLES / "organs.obo").as_uri()}, b"")]
    with pytest.raises(ReadError, match="could not be downloaded"):
        load(server.url)


def test_a_download_has_a_size_limit(server):
    with pytest.raises(LimitError):
        load(server.url, limits=Limits(unpacked_bytes=100))


def test_nothing_is_fetched_unasked(server, tmp_path):
    with pytest.warns(CurationWarning, match="could not be found"):
        turtle(f"<urn:main> a owl:Ontology ; owl:imports <{server.url}> . :A a owl:Class .")
    with pytest.raises(ReadError, match="nothing is fetched"):
        load_bytes(f'{{"@context": "{server.url}", "@id": "urn:a"}}'.encode(), "a.jsonld")
    assert server.asked == []
    (tmp_path / "main.obo").write_text(f"import: {server.url}\n[Term]\nid: X:1\n")
    assert len(load(tmp_path / "main.obo", fetch_imports=True)) == 7


@pytest.mark.parametrize("as_date", [False, True])
def test_the_wait_that_a_server_asks_for_is_kept(server, monkeypatch, as_date):
    slept = []
    monkeypatch.setattr(downloads, "time", SimpleNamespace(sleep=slept.append))
    server.answers = [(429, {"Retry-After": formatdate(time.time() + 7, usegmt=True) if as_date else "7"}, b""), WHOLE]
    assert len(load(server.url)) == 6
    assert sum(slept) == pytest.approx(7, abs=2)


def test_a_long_wait_is_reported_with_the_words_of_the_server(server):
    server.answers = [(429, {"Retry-After": "3600", "Content-Type": "text/plain"}, b"Quota used up.")]
    with pytest.raises(ReadError, match=r"Quota used up.*wait 3,600 s"):
        load(server.url)
    assert len(server.asked) == 1


def test_what_a_killed_process_had_downloaded_is_removed_by_the_next(server, tmp_path):
    (left := tmp_path / ".ontocurate-download.999999999-0123abcd.part").write_bytes(ORGANS)
    load(server.url)
    assert not left.exists()
