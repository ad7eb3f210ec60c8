import gzip
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from curation.formats.io import downloads
from curation.formats.io.limits import Limits
from curation.formats.loading import load, load_bytes, reopen
from curation.model.errors import CurationWarning, LimitError, ReadError
from tests.formats.helpers import SAMPLES, turtle

ORGANS = (SAMPLES / "organs.obo").read_bytes()
WHOLE = (200, {"ETag": '"1"'}, ORGANS)
HALF = (200, {"Content-Length": len(ORGANS)}, ORGANS[:500])
SILENCE = None


class Handler(BaseHTTPRequestHandler):
    """Gives the server's answers in turn, and the last one ever after."""

    def do_GET(self):
        answers = self.server.answers
        self.server.asked.append((self.path, self.headers["If-None-Match"]))
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer is SILENCE:
            self.server.closing.wait()
            return
        status, headers, body = answer
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(downloads, "FIRST_PAUSE_SECONDS", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.url = f"http://127.0.0.1:{running.server_port}/organs.obo"
        running.asked, running.answers, running.closing = [], [WHOLE], threading.Event()
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.closing.set()
        running.shutdown()


def test_redirects_retries_and_progress(server):
    packed = (200, {"Content-Encoding": "gzip"}, gzip.compress(ORGANS))
    server.answers, stages = [(503, {}, b""), HALF, (302, {"Location": "/moved"}, b""), packed], []
    found = load(server.url, progress=lambda stage, done, total: stages.append(stage))
    assert (found.name, len(found), found.origin.location) == ("organs", 6, server.url)
    assert server.asked[-1][0] == "/moved"
    assert "Downloading organs.obo" in stages
    assert reopen(found.origin).read_bytes() == ORGANS
    assert len(server.asked) == 4


def test_the_copy_serves_while_it_is_current_or_the_server_is_down(server):
    server.answers = [WHOLE, (304, {}, b""), (500, {}, b"")]
    assert len(load(server.url)) == len(load(server.url)) == 6
    assert server.asked[1][1] == '"1"'
    with pytest.warns(CurationWarning, match="earlier copy"):
        assert len(load(server.url)) == 6


def test_a_damaged_copy_is_never_used(server):
    load(server.url)
    downloads.cached_copy(server.url).write_bytes(ORGANS[:300])
    server.answers = [(500, {}, b"")]
    with pytest.raises(ReadError, match="500"):
        load(server.url)
    server.answers = [WHOLE]
    assert len(load(server.url)) == 6
    assert server.asked[-1][1] is None


@pytest.mark.parametrize(
    ("answer", "cause", "requests"), [(HALF, "cut off", 3), ((404, {}, b""), "404", 1), (SILENCE, "timed out", 3)]
)
def test_a_failed_download_names_its_cause_and_leaves_nothing(server, tmp_path, answer, cause, requests):
    server.answers = [answer]
    with pytest.raises(ReadError, match=f"organs.obo could not be downloaded.*{cause}"):
        load(server.url, limits=Limits(timeout_seconds=0.2 if answer is SILENCE else 30))
    assert len(server.asked) <= requests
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
