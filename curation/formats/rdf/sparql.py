"""Statements from a SPARQL endpoint, one predicate at a time.

Servers cut long answers short without saying so. Each predicate is therefore counted first, and then paged in a
stable order until exactly that many statements have come; anything else is an error.
"""

import json
import re
import time
from collections.abc import Collection
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlencode, urlsplit
from urllib.request import Request

from curation.formats.io import downloads
from curation.formats.io.limits import Limits
from curation.formats.io.streams import is_url
from curation.formats.rdf.statements import LABELS, TEXT, Statements
from curation.formats.rdf.syntaxes import IRI_ESCAPES
from curation.model.errors import ReadError, UsageError
from curation.model.progress import Stage
from curation.model.vocabulary import BUILT_IN, short_id

_HEADERS = {"User-Agent": "ontocurate", "Accept": "application/sparql-results+json"}
_FILE_NAME = re.compile(r"\.(owl|rdf|xml|ttl|nt|nq|n3|trig|json|jsonld|csv|tsv|txt|xlsx|gz|zip|bz2|xz)$", re.I)
_NO_BLANKS = "FILTER(isIRI(?s) && (isIRI(?o) || isLiteral(?o)))"

Row = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Endpoint:
    """A SPARQL endpoint, for when its address alone does not say enough."""

    url: str
    graph: str | None = None
    """The named graph to read; by default, the server's default graph."""
    page_size: int = 5000
    timeout_seconds: float = 60
    """How long the server may stay silent."""
    attempts: int = 3
    """How often each query is tried."""

    def __post_init__(self) -> None:
        if not isinstance(self.url, str) or not is_url(self.url):
            raise UsageError(f"An endpoint's address starts with http:// or https://, unlike {self.url!r}.")
        if not isinstance(self.page_size, int) or self.page_size < 1:
            raise UsageError(f"page_size is {self.page_size!r}; it must be a whole number, 1 or more.")
        _ = self.limits

    @property
    def limits(self) -> Limits:
        return Limits(timeout_seconds=self.timeout_seconds, attempts=self.attempts)


class _NoResults(ReadError):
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
    answer: bool = _answer(endpoint, f"ASK {{ {pattern} }}", "boolean")
    return answer


class RemoteStatements(Statements):
    is_complete = False

    def __init__(self, endpoint: Endpoint) -> None:
        super().__init__(endpoint.url)
        self._endpoint = endpoint
        self._fetched: set[str] = set()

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
            found: dict[tuple[str, bool, str, str, str], None] = {}
            subject, passed = "", 0
            with Stage(f"Fetching {short_id(predicate)}", total) as stage:
                while len(found) < total:
                    # Paging from the last subject, as some servers refuse a large OFFSET.
                    page = self._rows(
                        f"SELECT DISTINCT ?s ?o {{ {pattern} {_NO_BLANKS} FILTER(STR(?s) >= {_text(subject)}) }} "
                        "ORDER BY STR(?s) STR(?o) isIRI(?o) LANG(?o) DATATYPE(?o) "
                        f"LIMIT {self._endpoint.page_size} OFFSET {passed}"
                    )
                    before = len(found)
                    for statement in map(_statement, page):
                        found[statement] = None
                        subject, passed = statement[0], passed + 1 if statement[0] == subject else 1
                    if len(found) == before:
                        break
                    stage.advance(len(found) - before)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise ReadError(f"{self.name} sent results of an unknown shape for {predicate} ({error!r}).") from None
        if len(found) != total:
            raise ReadError(
                f"{self.name} counted {total:,} statements with {predicate}, but sent {len(found):,}: its answer was "
                "cut short, or the graph changed meanwhile. Try again, or with a smaller page_size."
            )
        return list(found)

    def _rows(self, query: str, at_least: int = 0) -> list[Row]:
        rows: list[Row] = _answer(self._endpoint, query, "results")["bindings"]
        if len(rows) < at_least:
            raise ReadError(f"{self.name} sent no count: its answer was cut short.")
        return rows


def _statement(row: Row) -> tuple[str, bool, str, str, str]:
    target = row["o"]
    is_text = target["type"] != "uri"
    return row["s"]["value"], is_text, target["value"], target.get("xml:lang", ""), target.get("datatype", "")


def _answer(endpoint: Endpoint, query: str, part: str) -> Any:
    """That part of the JSON that the query gives."""
    parameters = {"query": query} | ({"default-graph-uri": endpoint.graph} if endpoint.graph else {})
    address = quote(endpoint.url.partition("#")[0], safe="%/:?&=@[]+,;~!$'()*")
    asked = Request(f"{address}{'&' if '?' in address else '?'}{urlencode(parameters)}", headers=_HEADERS)
    cause = ""
    for attempt in range(int(endpoint.attempts)):
        time.sleep(downloads.FIRST_PAUSE_SECONDS * min(attempt, 4))
        try:
            with downloads.http_opener().open(asked, timeout=endpoint.timeout_seconds) as response:
                if "json" not in response.headers.get_content_type():
                    raise _NoResults(f"{endpoint.url} sent {response.headers.get_content_type()}, not SPARQL results.")
                # Virtuoso marks in this way an answer that it gave up on halfway.
                if state := response.headers["X-SQL-State"]:
                    cause = f"its answer was cut short ({response.headers['X-SQL-Message'] or state})"
                    continue
                answer = json.loads(response.read())
            if not isinstance(answer, dict) or part not in answer:
                raise _NoResults(f"{endpoint.url} sent JSON, but not SPARQL results.")
            return answer[part]
        except HTTPError as error:
            error.close()
            cause = f"the server answered {error.code} ({' '.join(str(error.reason).split())})"
            if error.code not in downloads.WORTH_RETRYING:
                raise _NoResults(f"{endpoint.url} could not be queried: {cause}.") from None
        except (json.JSONDecodeError, UnicodeDecodeError, RecursionError):
            cause = "its answer was cut short, or is not JSON"
        except (OSError, HTTPException, ValueError) as error:
            cause = downloads.cause_of(error, endpoint.limits)
    raise ReadError(f"{endpoint.url} could not be queried: {cause}.")


def _iri(iri: str) -> str:
    # SPARQL undoes escapes before it parses, so such an IRI cannot be written safely at all.
    if iri.translate(IRI_ESCAPES) != iri:
        raise UsageError(f"{iri!r} is not a valid IRI, so an endpoint cannot be asked for it.")
    return f"<{iri}>"


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
