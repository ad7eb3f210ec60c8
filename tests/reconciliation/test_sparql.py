"""Against real Oxigraph and Virtuoso servers, and a small one that misbehaves. All are started here, on loopback."""

import json
import shutil
import socket
import subprocess
import sysconfig
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pyoxigraph
import pytest

from curation.formats.io import downloads
from curation.formats.io.streams import open_source
from curation.formats.rdf.sparql import RemoteStatements, holds
from curation.formats.rdf.statements import read_statements
from curation.model.errors import ReadError, UsageError
from curation.reconciliation import Endpoint, reconcile
from tests.reconciliation.support import EX, PREFIXES, one_dimension
from tests.support import missing

TURTLE = PREFIXES + "".join(f':r{n} a :R ; :has :e{n % 3}, :f, "f", "f"@en, "f"@de .' for n in range(9))
LINKS = 18  # three groups of three


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(downloads, "FIRST_PAUSE_SECONDS", 0)


@pytest.fixture(scope="module")
def oxigraph(authors, tmp_path_factory):
    program = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or shutil.which("oxigraph")
    if not program:
        missing("needs the oxigraph server: pip install oxigraph")
    store = tmp_path_factory.mktemp("store")
    subprocess.run([program, "load", "-l", store, "-f", authors[0], "--format", "rdf"], check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [program, "serve-read-only", "-l", store, "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert "Listening" in server.stderr.readline()
            yield f"http://127.0.0.1:{port}/query"
        finally:
            server.kill()


VIRTUOSO_SETTINGS = """[Database]
DatabaseFile=v.db
ErrorLogFile=v.log
TransactionFile=v.trx
xa_persistent_file=v.pxa
[Parameters]
ServerPort=127.0.0.1:{}
DisableUnixSocket=1
DirsAllowed=.
MaxSortedTopRows=20
[HTTPServer]
ServerPort=127.0.0.1:{}
ServerThreads=4
[SPARQL]
ResultSetMaxRows=15
"""
# Names beyond ASCII, and one relation with more members than Virtuoso will sort.
FOREIGN = PREFIXES + "".join(
    f'<{EX}{sign}{n}> a :R ; :has <{EX}{sign}>, "{sign}{n % 2}", "f"@fr .\n'
    f':wide :spans "{sign}{n}", <{EX}{sign}{n}> .\n'
    for sign in "aéÿ肝😀"
    for n in range(5)
)


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    if not shutil.which("virtuoso-t"):
        missing("needs Virtuoso: apt-get install virtuoso-opensource-7-bin")
    folder = tmp_path_factory.mktemp("virtuoso")
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        sql, web = one.getsockname()[1], other.getsockname()[1]
    (folder / "virtuoso.ini").write_text(VIRTUOSO_SETTINGS.format(sql, web))
    (folder / "graph.ttl").write_text(FOREIGN, encoding="utf-8")
    with subprocess.Popen(["virtuoso-t", "+foreground"], cwd=folder, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert any("Server online at" in line for line in server.stderr)
            loading = f"exec=DB.DBA.TTLP(file_to_string_output('graph.ttl'), '', '{EX}graph');"
            command = ["isql-vt", f"127.0.0.1:{sql}", "dba", "dba", loading]
            assert b"Error" not in subprocess.check_output(command, stderr=subprocess.STDOUT)
            yield f"http://127.0.0.1:{web}/sparql", folder / "graph.ttl"
        finally:
            server.kill()


@contextmanager
def serving(answer):
    """`answer(parameters)` gives a status, headers and a body."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, headers, body = answer(
                {key: values[0] for key, values in parse_qs(urlsplit(self.path).query).items()}
            )
            with suppress(ConnectionError):
                self.send_response(status)
                for header in (
                    {"Content-Type": "application/sparql-results+json", "Content-Length": len(body)} | headers
                ).items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/sparql"
        finally:
            server.shutdown()


def endpoint(turtle=TURTLE, rows=lambda rows, query: rows, send=lambda body, query: (200, {}, body)):
    store = pyoxigraph.Store()
    store.load(turtle, pyoxigraph.RdfFormat.TRIG)

    def answer(parameters):
        query, named = parameters["query"], parameters.get("default-graph-uri")
        results = store.query(query, default_graph=pyoxigraph.NamedNode(named) if named else None)
        found = json.loads(results.serialize(format=pyoxigraph.QueryResultsFormat.JSON))
        if "LIMIT" in query:
            found["results"]["bindings"] = rows(found["results"]["bindings"], query)
        return send(json.dumps(found).encode(), query)

    return serving(answer)


def test_oxigraph_gives_the_links_that_the_file_gives(oxigraph, authors, tmp_path):
    reconcile(oxigraph, authors[1], min_similarity=0.7, min_comparable=-1).write(tmp_path / "links.nt")
    expected = authors[0].with_name("expected-output.ttl").read_text().splitlines()
    assert sorted((tmp_path / "links.nt").read_text().splitlines()) == sorted(expected)
    paged = reconcile(Endpoint(oxigraph, page_size=7), authors[1])
    assert len(paged) == 138
    assert paged.to_frame().equals(reconcile(*authors).to_frame())


@pytest.mark.xdist_group("virtuoso")
@pytest.mark.parametrize("page_size", [4, 5000])
@pytest.mark.parametrize("predicate", ["has", "spans"])
def test_virtuoso_gives_the_statements_that_the_file_gives(virtuoso, page_size, predicate):
    def pairs(statements):
        statements.fetch([EX + predicate])
        nodes = list(statements.numbers)
        return sorted((nodes[one], nodes[other]) for one, other in statements.pairs(EX + predicate).tolist())

    remote = pairs(RemoteStatements(Endpoint(virtuoso[0], EX + "graph", page_size)))
    assert remote == pairs(read_statements(open_source(virtuoso[1])))
    assert len(remote) == {"has": 75, "spans": 50}[predicate]


@pytest.mark.xdist_group("virtuoso")
def test_virtuoso_gives_the_links_that_the_file_gives_and_its_own_words_for_an_error(virtuoso):
    remote, local = (reconcile(graph, one_dimension()) for graph in virtuoso)
    assert len(remote) == len(local) > 0
    with pytest.raises(ReadError, match=r"400.*SP030"):
        holds(Endpoint(virtuoso[0]), "no SPARQL")


@pytest.mark.parametrize("cap", [1, 2, 4])
def test_a_server_that_caps_its_pages_is_read_to_the_end(cap):
    with endpoint(rows=lambda rows, _: rows[:cap]) as url:
        assert len(reconcile(url, one_dimension())) == LINKS


@pytest.mark.parametrize(
    "fault",
    [
        {"rows": lambda rows, _: [row for row in rows if row["s"]["value"] != EX + "r8"]},
        {"rows": lambda rows, query: rows[:4] if "OFFSET 0" in query else []},
        {"send": lambda body, query: (200, {}, body[:-9] if "LIMIT" in query else body)},
        {"send": lambda body, query: (200, {"Content-Length": len(body) + 9 * ("LIMIT" in query)}, body)},
        {"send": lambda body, query: (200, {"X-SQL-State": "S1TAT"} if "COUNT" in query else {}, body)},
    ],
    ids=["rows missing", "first page only", "half of the JSON", "connection closed", "marked as partial"],
)
def test_an_answer_that_is_cut_short_is_an_error(fault):
    with endpoint(**fault) as url, pytest.raises(ReadError, match=r"cut (short|off)"):
        reconcile(url, one_dimension())


def test_a_busy_server_is_asked_again():
    statuses = iter([503, 429, 200] * 200)
    with endpoint(send=lambda body, _: (next(statuses), {}, body)) as url:
        assert len(reconcile(url, one_dimension())) == LINKS
    with endpoint(send=lambda body, _: (503, {}, body)) as url, pytest.raises(ReadError, match="503"):
        reconcile(url, one_dimension())


def test_a_silent_server_times_out():
    with serving(lambda _: time.sleep(0.5) or (200, {}, b"")) as url, pytest.raises(ReadError, match="timed out"):
        reconcile(Endpoint(url, timeout_seconds=0.05, attempts=1), one_dimension())


def test_an_address_that_serves_a_file_is_read_as_one():
    with serving(lambda _: (200, {"Content-Type": "text/turtle"}, TURTLE.encode())) as url:
        assert len(reconcile(url, one_dimension())) == LINKS


def test_blank_relations_and_unknown_predicates_are_reported():
    with endpoint(TURTLE + "[] a :R ; :has :f .") as url, pytest.raises(ReadError, match="blank nodes"):
        reconcile(url, one_dimension())
    with endpoint(TURTLE.replace(":has", ":holds")) as url, pytest.raises(UsageError, match=f"lacks: {EX}has"):
        reconcile(url, one_dimension())


@pytest.mark.parametrize("turtle", [TURTLE, f"{PREFIXES} :named {{ {TURTLE.removeprefix(PREFIXES)} }}"])
def test_the_server_of_a_configuration_is_contacted_only_when_it_is_given_as_the_graph(turtle, tmp_path):
    asked = []
    (tmp_path / "graph.ttl").write_text(TURTLE)
    with endpoint(turtle, send=lambda body, query: asked.append(query) or (200, {}, body)) as url:
        config = {
            "server-address": url,
            "url-default-graph-value": EX + "named",
            "relation-types": [EX + "R"],
            "dimensions": {"thing": {"rel2ind-predicates": [EX + "has"], "preorder": "SetInclusion"}},
        }
        assert len(reconcile(tmp_path / "graph.ttl", config)) == LINKS
        assert not asked
        assert len(reconcile(url, config)) == LINKS
        assert asked
