"""Nothing that is written or said holds a secret of an address, or a path of this machine."""

import zipfile
from pathlib import Path

import pytest

import curation
from curation import ReadError
from curation.cli import main
from curation.formats.io.addresses import without_credentials
from curation.formats.mappings.outgoing import AlignmentWriter
from curation.formats.registry import registered
from tests.formats.helpers import PREFIXES
from tests.web import WHOLE
from tests.web import server as server

RELATIVE = PREFIXES + "<> a owl:Ontology . <#heart> a owl:Class ; rdfs:label 'heart' .\n"
RELATIVE += "".join(f"<#t{number}> a owl:Class .\n" for number in range(200))  # enough to be cached


def secret(url):
    return url.replace("://", "://ada:SECRET1@") + "?apikey=SECRET2&format=owl&k=SECRET%33"


def unpacked(path):
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return b"".join(map(archive.read, archive.namelist()))


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://a.org/o.owl", "https://a.org/o.owl"),
        ("https://ada:p@ss@a.org:8/o?X-Amz-Signature=1&sig=2#access_token=3", "https://a.org:8/o"),
        ("https://a.org/export?format=csv&SECRET&gid=0", "https://a.org/export?format=csv&gid=0"),
        ("https://a.org/o?path=/o.owl?token=1&id=2;key=3", "https://a.org/o"),
        ("https://a.org/@ada/o.owl", "https://a.org/@ada/o.owl"),
        ("/data/what?.owl", "/data/what?.owl"),
    ],
)
def test_an_address_without_its_credentials(address, shown):
    assert without_credentials(address) == shown


def test_the_server_gets_the_credentials_and_another_host_does_not(server):
    server.answers = [(302, {"Location": server.url.replace("127.0.0.1", "localhost")}, b""), WHOLE]
    origin = curation.load(secret(server.url)).origin
    assert origin.location == server.url + "?format=owl"
    assert [(path, headers["Authorization"]) for path, headers in server.asked] == [
        ("/organs.obo?apikey=SECRET2&format=owl&k=SECRET%33", "Basic YWRhOlNFQ1JFVDE="),
        ("/organs.obo", None),
    ]


@pytest.mark.filterwarnings("ignore::curation.CurationWarning")
def test_no_file_holds_a_secret_or_a_path(server, tmp_path, capsys):
    server.answers = [(200, {}, RELATIVE.encode())]
    url, local = secret(server.url), str(curation.sample_path("frog.obo"))
    alignment = curation.match(curation.load(url), curation.load(local), background=[url, local])
    assert alignment[0].subject == server.url + "?format=owl#heart"
    for name, writer in registered(AlignmentWriter).items():
        curation.export(alignment, tmp_path / f"{name}{writer.endings.split()[0]}")
    for kb, new, ending in ((url, local, "html"), (local, url, "json")):
        out, report = tmp_path / f"{ending}.owl", tmp_path / f"report.{ending}"
        assert main(["integrate", kb, new, "-o", str(out), "--report", str(report)]) == 0
    server.answers = [(200, {}, (tmp_path / "sssom.sssom.tsv").read_bytes().replace(b"semapv:", b"semapv:x"))]
    assert main(["audit", url]) == 1
    assert "SECRET" not in repr([capsys.readouterr(), alignment.source.origin, curation.Endpoint(url)])
    for path in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        assert not any(
            text.encode() in unpacked(path) for text in ("SECRET", str(Path(local).parent), str(tmp_path))
        ), path


@pytest.mark.parametrize(
    "answer",
    [
        (401, {"Content-Type": "text/plain"}, b"No such key: SECRET2, SECRET3"),
        (200, {}, b"<html><body>"),
        (500, {}, b""),
    ],
)
def test_no_error_holds_a_secret(server, answer):
    server.answers, url, config = [answer], secret(server.url), curation.sample_path("relations.json")
    for attempt in (
        lambda: curation.load(url),
        lambda: curation.load(url.replace("http", "ftp")),
        lambda: curation.load(url.replace("127.0.0.1:", "127.0.0.1:port")),
        lambda: curation.read_alignment(url),
        lambda: curation.reconcile(curation.Endpoint(url), config),
    ):
        with pytest.raises(ReadError, match=r"organs\.obo") as error:
            attempt()
        assert "SECRET" not in str(error.value)
