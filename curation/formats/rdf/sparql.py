"""Statements from a SPARQL endpoint, one predicate at a time.

Servers cut long answers short without saying so. Each predicate is therefore counted first, and then paged in a
stable order until exactly that many statements have come; anything else is an error. A page starts from the last
subject, which spares the server most of its sorting. Where that fails, as past Virtuoso's `MaxSortedTopRows`, pages
are cut from a sorted subquery instead.
"""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode, urlsplit

from urllib3 import BaseHTTPResponse

from curation.formats.io import downloads
from curation.formats.io.addresses import is_url, without_credentials
from curation.formats.io.limits import Limits
from curation.formats.rdf.statements import LABELS, TEXT, Statements
from curation.formats.rdf.syntaxes import IRI_ESCAPES
from curation.model.errors import ReadError, UsageError
from curation.model.progress import Stage
from curation.model.vocabulary import BUILT_IN, short_id

_HEADERS = {"Accept": "application/sparql-results+json"}
_FILE_NAME = re.compile(r"\.(owl|rdf|xml|ttl|nt|nq|n3|trig|json|jsonld|csv|tsv|txt|xlsx|gz|zip|bz2|xz)$", re.I)
_QUERY_FAILED = 500
_NO_BLANKS = "FILTER(isIRI(?s) && (isIRI(?o) || isLiteral(?o)))"
_ORDER = "ORDER BY STR(?s) STR(?o) isIRI(?o) LANG(?o) DATATYPE(?o)"

Row = dict[str, dict[str, str]]
Found = dict[tuple[str, bool, str, str, str], None]


@dataclass(frozen=True)
class Endpoint:
    """A SPARQL endpoint, for when its address alone does not say enough."""

    url: str = field(repr=False)
    graph: str | None = None
    """The named graph to read; by default, the server's default graph."""
    page_size: int = 5000
    timeout_seconds: float = 60
    """How long the server may stay silent."""
    attempts: int = 3
    """How often each query is tried."""

    def __post_init__(self) -> None:
        if not isinstance(self.url, str) or not is_url(self.url):
            raise UsageError(f"An endpoint's address starts with http:// or https://, unlike {self.name!r}.")
        if not isinstance(self.page_size, int) or self.page_size < 1:
            raise UsageError(f"page_size is {self.page_size!r}; it must be a whole number, 1 or more.")
        _ = self.limits

    @property
    def name(self) -> str:
        """The address without its credentials."""
        return without_credentials(str(self.url))

    @property
    def limits(self) -> Limits:
        return Limits(timeout_seconds=self.timeout_seconds, attempts=self.attempts)


class _Refused(ReadError):
    """The server answered with an error."""


class _NoResults(_Refused):
    """The server answered, but not as an endpoint does."""


def is_endpoint(url: str) -> bool:
    """Whether the address answers a query, where its name does not say that it is a file."""
    try:
        if _FILE_NAME.search(urlsplit(url).path):
            return False
        holds(Endpoint(url), "")
    except (_NoResults, ValueError):
        return False
    return True


def holds(endpoint: Endpoint, pattern: str) -> bool:
    answer = _answer(endpoint, f"ASK {{ {pattern} }}")
    # Older versions of Virtuoso answer with a table, which has a row for yes.
    return bool(answer["boolean"] if "boolean" in answer else answer["results"]["bindings"])


class RemoteStatements(Statements):
    is_complete = False

    def __init__(self, endpoint: Endpoint) -> None:
        super().__init__(endpoint.name)
        self._endpoint = endpoint
        self._fetched: set[str] = set()
        self._by_subject = True

    def fetch(self, predicates: Collection[str]) -> None:
        for predicate in sorted(set(predicates) - self._fetched):
            self._fetched.add(predicate)
            pattern = f"?s {_iri(predicate)} ?o"
            # In the languages' own predicates blank nodes are class expressions, which are not used.
            if not predicate.startswith(BUILT_IN) and predicate not in LABELS:
                self._refuse_blanks(pattern, predicate)
            for subject, is_text, value, language, _ in self._all(pattern, predicate):
                if is_text and predicate in LABELS:
                    self.add_label(subject, value, language)
                else:
                    self.add(subject, predicate, TEXT * is_text + value)

    def mentions(self, iri: str) -> bool:
        term = _iri(iri)
        anywhere = f"{{ {term} ?p ?o }} UNION {{ ?s {term} ?o }} UNION {{ ?s ?p {term} }}"
        return super().mentions(iri) or holds(self._endpoint, anywhere)

    def _refuse_blanks(self, pattern: str, predicate: str) -> None:
        if holds(self._endpoint, f"{pattern} FILTER(isBlank(?s) || isBlank(?o))"):
            raise ReadError(
                f"{self.name} uses {predicate} with blank nodes, which cannot be followed from one answer to the "
                "next. Export the graph to a file, and reconcile that."
            )

    def _all(self, pattern: str, predicate: str) -> list[tuple[str, bool, str, str, str]]:
        try:
            counting = f"SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT ?s ?o {{ {pattern} {_NO_BLANKS} }} }}"
            total = sum(int(row["n"]["value"]) for row in self._rows(counting, at_least=1))
            found: Found = {}
            if self._by_subject:
                with suppress(_Refused):
                    found = self._paged(pattern, predicate, total)
            if len(found) != total:
                self._by_subject = False
                found = self._paged(pattern, predicate, total)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise ReadError(f"{self.name} sent results of an unknown shape for {predicate} ({error!r}).") from None
        if len(found) != total:
            raise ReadError(
                f"{self.name} counted {total:,} statements with {predicate}, but sent {len(found):,}: its answer was "
                "cut short, or the graph changed meanwhile. Try again, or with a smaller page_size."
            )
        return list(found)

    def _paged(self, pattern: str, predicate: str, total: int) -> Found:
        found: Found = {}
        subject, passed, chosen = "", 0, f"SELECT DISTINCT ?s ?o {{ {pattern} {_NO_BLANKS}"
        with Stage(f"Fetching {short_id(predicate)}", total) as stage:
            while (before := len(found)) < total:
                if self._by_subject:
                    query, offset = f"{chosen} FILTER(STR(?s) >= {_as_text(subject)}) }} {_ORDER}", passed
                else:
                    query, offset = f"SELECT ?s ?o {{ {{ {chosen} }} {_ORDER} }} }}", before
                for statement in map(
                    _statement, self._rows(f"{query} LIMIT {self._endpoint.page_size} OFFSET {offset}")
                ):
                    found[statement] = None
                    subject, passed = statement[0], passed + 1 if statement[0] == subject else 1
                if len(found) == before:
                    break
                stage.advance(len(found) - before)
        return found

    def _rows(self, query: str, at_least: int = 0) -> list[Row]:
        rows: list[Row] = _answer(self._endpoint, query)["results"]["bindings"]
        if len(rows) < at_least:
            raise ReadError(f"{self.name} sent no count: its answer was cut short.")
        return rows


def _statement(row: Row) -> tuple[str, bool, str, str, str]:
    target = row["o"]
    is_text = target["type"] != "uri"
    return row["s"]["value"], is_text, target["value"], target.get("xml:lang", ""), target.get("datatype", "")


def _answer(endpoint: Endpoint, query: str) -> Any:
    parameters = {"query": query} | ({"default-graph-uri": endpoint.graph} if endpoint.graph else {})
    address = endpoint.url.partition("#")[0]
    address += f"{'&' if '?' in address else '?'}{urlencode(parameters)}"

    def read(response: BaseHTTPResponse) -> Any:
        if "json" not in (kind := response.headers.get("Content-Type", "text/plain").partition(";")[0]):
            raise _NoResults(f"{endpoint.name} sent {kind}, not SPARQL results.")
        # Virtuoso marks in this way an answer that it gave up on halfway. A ValueError is tried again.
        if state := response.headers.get("X-SQL-State"):
            raise ValueError(f"its answer was cut short ({response.headers.get('X-SQL-Message') or state})")
        try:
            return json.loads(response.read())
        except (ValueError, RecursionError):
            raise ValueError("its answer was cut short, or is not JSON") from None

    try:
        answer = downloads.request(address, _HEADERS, endpoint.limits, read, f"{endpoint.name} could not be queried")
    except downloads.RequestError as error:
        if error.status and error.status not in downloads.WORTH_RETRYING:
            raise _NoResults(*error.args) from None
        raise (_Refused if error.status == _QUERY_FAILED else ReadError)(*error.args) from None
    match answer:
        case {"boolean": _} | {"results": {"bindings": _}}:
            return answer
    raise _NoResults(f"{endpoint.name} sent JSON, but not SPARQL results.")


def _iri(iri: str) -> str:
    # SPARQL undoes escapes before it parses, so such an IRI cannot be written safely at all.
    if iri.translate(IRI_ESCAPES) != iri:
        raise UsageError(f"{iri!r} is not a valid IRI, so an endpoint cannot be asked for it.")
    return f"<{iri}>"


def _as_text(iri: str) -> str:
    """Virtuoso compares an IRI with a quoted text wrongly beyond ASCII, but rightly with another IRI."""
    is_plain = iri.isascii() or iri.translate(IRI_ESCAPES) != iri
    return json.dumps(iri, ensure_ascii=False) if is_plain else f"STR(<{iri}>)"
