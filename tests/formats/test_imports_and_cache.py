import zipfile

import pytest

from curation.formats import loading, parse_cache
from curation.formats.loading import load, reopen
from curation.model.errors import CurationWarning
from tests.formats.helpers import OBO, PREFIXES, SAMPLES, content, written

MAIN = PREFIXES + "<urn:main> a owl:Ontology ; owl:imports <http://example.org/base> . :A rdfs:subClassOf :B .\n"
BASE = PREFIXES + "<http://example.org/base> a owl:Ontology ; owl:imports <urn:main> . :B rdfs:subClassOf :C .\n"
BOTH = {"SubClassOf(A B)", "SubClassOf(B C)"}
CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Writes files, and gives the first. Even the smallest ontology is cached."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(parse_cache, "_FEWEST_ROWS", 0)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / next(iter(files))

    return write


@pytest.fixture
def parses(monkeypatch):
    """The names of the files that were parsed, not recalled."""
    names, read = [], loading._read
    monkeypatch.setattr(loading, "_read", lambda source, *rest: names.append(source.name) or read(source, *rest))
    return names


@pytest.mark.parametrize(
    "files",
    [
        {"base.ttl": BASE},
        {"imports/base.owl": BASE},
        {"any name.ttl": BASE, "base.ttl": PREFIXES + "<urn:other> a owl:Ontology . :B a owl:Class .", "bad.owl": "<"},
        {
            "far/x y.txt": BASE,
            "catalog-v001.xml": CATALOG.format(
                '<group xml:base="far/"><uri name="http://example.org/base" uri="x%20y.txt"/></group>'
            ),
        },
        {
            "far/base": BASE,
            "catalog-v001.xml": CATALOG.format(
                '<rewriteURI uriStartString="http://example.org/" rewritePrefix="far/"/>'
            ),
        },
    ],
)
def test_an_import_is_found_through_the_catalog_or_among_the_neighbours(folder, files):
    found = load(folder({"main.ttl": MAIN, **files}))
    assert (written(found), found.iri) == (BOTH, "urn:main")
    assert [reopen(document).read_text() for document in found.origin.imports] == [BASE]


def test_imports_of_imports_in_other_syntaxes(folder):
    main = folder(
        {
            "main.obo": "ontology: main\nimport: more/relative.obo\n[Term]\nid: X:1\n",
            "more/relative.obo": f"import: {OBO}third.owl\n[Term]\nid: X:2\n",
            "more/3.ofn": f"Ontology(<{OBO}third.owl> Declaration(Class(<{OBO}X_3>)))",
        }
    )
    assert [term.id for term in load(main).terms()] == ["X:1", "X:2", "X:3"]


def test_an_import_says_what_kind_a_property_is(folder):
    files = {"main.ttl": MAIN + ":d rdfs:domain :A .", "base.ttl": BASE + ":d a owl:DatatypeProperty ."}
    assert "DataPropertyDomain(d A)" in written(load(folder(files)))


def test_imports_inside_a_zip_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "release.zip", "w") as archive:
        archive.writestr("release/main.ttl", MAIN)
        archive.writestr("release/imports/b.ttl", BASE)
    assert written(load(tmp_path / "release.zip")) == BOTH


@pytest.mark.parametrize(("files", "cause"), [({}, "could not be found"), ({"base.ttl": BASE + ":C :d"}, "cut off")])
def test_an_import_that_cannot_be_had_is_listed_and_the_rest_is_loaded(folder, files, cause):
    with pytest.warns(CurationWarning, match=cause):
        found = load(folder({"main.ttl": MAIN, **files}))
    assert (written(found), found.reading.missing_imports) == ({"SubClassOf(A B)"}, ("http://example.org/base",))


@pytest.mark.parametrize("name", ["body.ttl", "organs.obo", "legacy.owl"])
def test_a_second_load_is_recalled_by_content_and_is_the_same(folder, parses, name):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    first, second = load(folder({name: text})), load(folder({f"moved/{name}": text}), language="fr")
    assert parses == [name]
    assert (content(second), second.summary(), second.prefixes) == (content(first), first.summary(), first.prefixes)
    assert list(second.axioms) == list(first.axioms)
    assert ("moved" in second.origin.location, second.language) == (True, "fr")


def test_the_cache_follows_the_imports_and_the_readers(folder, parses, monkeypatch):
    main = folder({"main.ttl": MAIN})
    for _ in range(2):
        with pytest.warns(CurationWarning, match="could not be found"):
            load(main)
    folder({"base.ttl": BASE})
    assert written(load(main)) == written(load(main)) == BOTH
    assert len(parses) == 2
    folder({"base.ttl": BASE.replace(":C", ":D")})
    assert "SubClassOf(B D)" in written(load(main))
    monkeypatch.setattr(parse_cache, "_version_of_code", lambda _: "newer")
    load(main)
    assert len(parses) == 4


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"heart", b"liver")]
)
def test_a_damaged_entry_is_rebuilt(folder, parses, tmp_path, damage):
    expected = content(load(SAMPLES / "body.ttl"))
    (entry,) = (tmp_path / "cache").rglob("*.ontology")
    entry.write_bytes(damage(entry.read_bytes()))
    assert content(load(SAMPLES / "body.ttl")) == content(load(SAMPLES / "body.ttl")) == expected
    assert len(parses) == 2


def test_a_cache_that_cannot_be_written_is_no_fault(folder):
    folder({"cache": "a file where the folder should be"})
    assert len(load(SAMPLES / "organs.obo")) == 6


def test_the_cache_does_not_grow_for_ever(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(parse_cache, "_MOST_ENTRIES", 2)
    for path in SAMPLES.iterdir():
        load(path)
    assert len(list((tmp_path / "cache").rglob("*.ontology"))) == 2
