"""A web server on loopback that gives prepared answers."""

import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from curation.formats.io import downloads
from tests.formats.helpers import SAMPLES

ORGANS = (SAMPLES / "organs.obo").read_bytes()
WHOLE = (200, {"ETag": '"1"'}, ORGANS)
HALF = (200, {"Content-Length": len(ORGANS)}, ORGANS[:500])
SILENCE = None


class Handler(BaseHTTPRequestHandler):
    """Gives the server's answers in turn, and the last one ever after. `at` has those for other paths."""

    def do_GET(self):
        answers = self.server.at.get(self.path, self.server.answers)
        self.server.asked.append((self.path, self.headers))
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
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(downloads, "FIRST_PAUSE_SECONDS", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.url = f"http://127.0.0.1:{running.server_port}/organs.obo"
        running.asked, running.answers, running.closing = [], [WHOLE], threading.Event()
        running.at = {}
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.closing.set()
        running.shutdown()
