"""Downloads of URLs that the user gives, into a cache that never keeps half a file.

A copy is named by its content, so no download replaces another. Which one stands for a URL changes only once it has
been read: a maintenance page may come with the status 200.
"""

import hashlib
import json
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from email.utils import parsedate_to_datetime
from functools import partial
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError
from urllib.parse import quote, unquote, urlsplit

from curation.formats.io.atomic import replacing
from curation.formats.io.folders import cache_folder, forget_least_used
from curation.formats.io.limits import Limits
from curation.model.errors import ReadError, WriteError
from curation.model.progress import Stage

_HEADERS = {
    "User-Agent": "ontocurate",
    "Accept": "application/rdf+xml, text/turtle;q=0.9, */*;q=0.5, text/html;q=0.1",
    "Accept-Encoding": "gzip",
}
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_NOT_MODIFIED = 304
WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS = 120
_MOST_BYTES, _MOST_COPIES = 8 * 2**30, 500


class Download(NamedTuple):
    path: Path
    warnings: tuple[str, ...] = ()
    confirm: Callable[[], None] | None = None
    """To be called once the file has been read."""


class Attempts:
    """Iterating pauses between two tries: briefly, or for as long as the server has asked."""

    def __init__(self, url: str, limits: Limits) -> None:
        self._url, self._limits, self._asked = url, limits, 0.0

    def __iter__(self) -> Iterator[int]:
        for attempt in range(int(self._limits.attempts)):
            if self._asked > _LONGEST_PAUSE_SECONDS:
                return
            if self._asked:
                with Stage(f"Waiting for {urlsplit(self._url).hostname}", math.ceil(self._asked * 10)) as stage:
                    for _ in range(math.ceil(self._asked * 10)):
                        time.sleep(0.1)
                        stage.advance(1)
            time.sleep(FIRST_PAUSE_SECONDS * min(attempt, 4))
            self._asked = 0
            yield attempt

    def refused(self, error: HTTPError) -> str:
        """Takes note of a refusal, and gives it in words."""
        cause, said = f"the server answered {error.code} ({' '.join(str(error.reason).split())})", ""
        with error, suppress(OSError, HTTPException):
            if error.headers.get_content_type() in ("text/plain", "application/json"):
                said = error.read(2000).decode(errors="replace").strip().partition("\n\n")[0]
        if said := "".join(filter(str.isprintable, " ".join(said.split())))[:400].rstrip("."):
            cause += f": {said}"
        after = (error.headers["Retry-After"] or "").strip()
        with suppress(ValueError, OverflowError):
            self._asked = max(
                int(after) if after.isdigit() else parsedate_to_datetime(after).timestamp() - time.time(), 0
            )
        return f"{cause}, and asks to wait {int(self._asked):,} s" if self._asked else cause


def earlier_copy(url: str, digest: str) -> Path:
    """Where a download with that content may be. The first release kept one copy a URL, under the URL's own hash."""
    by_content = cache_folder("downloads") / f"{digest}.copy"
    return by_content if by_content.is_file() else _record(url).with_suffix("")


def download(url: str, limits: Limits) -> Download:
    """The file behind `url`. An earlier copy serves if the server says that it is current, or cannot be reached."""
    (copy, conditions), cause, attempts = _last_read(url), "", Attempts(url, limits)
    for _ in attempts:
        try:
            return _fetch(url, conditions, limits)
        except HTTPError as error:
            cause = attempts.refused(error)
            if error.code == _NOT_MODIFIED and copy:
                return Download(copy)
            if error.code not in WORTH_RETRYING:
                raise ReadError(f"{url} could not be downloaded: {cause}.") from None
        except ValueError as error:
            raise ReadError(f"{url} is not a valid URL: {error}.") from None
        except (OSError, HTTPException, WriteError) as error:
            cause = cause_of(error, limits)
    if copy:
        return Download(copy, (f"{url} could not be downloaded ({cause}), so an earlier copy was read.",))
    raise ReadError(f"{url} could not be downloaded: {cause}.")


def _fetch(url: str, conditions: dict[str, str], limits: Limits) -> Download:
    asked = request.Request(quote(url, safe="%/:?&=#@[]+,;~!$'()*"), headers=_HEADERS | conditions)
    with http_opener().open(asked, timeout=limits.timeout_seconds) as response:
        size, expected = 0, response.length
        if expected is not None and expected > limits.unpacked_bytes:
            raise limits.refusal(url, "unpacked_bytes")
        folder, digest = cache_folder("downloads"), hashlib.sha256()
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{os.urandom(8).hex()}.copy"
        with replacing(draft) as file, Stage(f"Downloading {file_name(url)}", expected) as stage:
            while chunk := response.read1(2**16):
                size += len(chunk)
                if size > limits.unpacked_bytes:
                    raise limits.refusal(url, "unpacked_bytes")
                file.write(chunk)
                digest.update(chunk)
                stage.advance(len(chunk))
            if expected is not None and size < expected:
                raise IncompleteRead(b"")
        conditions = {ask: response.headers[given] for given, ask in _VALIDATORS.items() if given in response.headers}
    path = draft.replace(folder / f"{digest.hexdigest()}.copy")
    return Download(path, (), partial(_confirm, url, path, conditions))


def _confirm(url: str, path: Path, conditions: dict[str, str]) -> None:
    with suppress(OSError, WriteError):
        with replacing(_record(url)) as file:
            file.write(json.dumps({path.stem: conditions}).encode())
        forget_least_used(path.parent, path.suffix, _MOST_COPIES, _MOST_BYTES)


def _record(url: str) -> Path:
    return cache_folder("downloads") / f"{hashlib.sha256(url.encode(errors='replace')).hexdigest()}.json"


def _last_read(url: str) -> tuple[Path | None, dict[str, str]]:
    """The copy, unless its hash shows damage, and headers that ask for the file only if it has changed since."""
    with suppress(OSError, ValueError, TypeError, AttributeError):
        ((digest, conditions),) = json.loads(_record(url).read_bytes()).items()
        with (path := earlier_copy(url, digest)).open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() == digest:
                with suppress(OSError):
                    os.utime(path)
                return path, dict(conditions)
    return None, {}


def http_opener() -> request.OpenerDirector:
    """Knows HTTP and HTTPS alone, so that no redirect leads to another kind of address."""
    opener = request.OpenerDirector()
    for handler in (
        request.ProxyHandler,
        request.UnknownHandler,
        request.HTTPHandler,
        request.HTTPSHandler,
        request.HTTPRedirectHandler,
        request.HTTPDefaultErrorHandler,
        request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    return opener


def cause_of(error: BaseException, limits: Limits) -> str:
    # Writing the copy wraps any OSError, those of the connection included.
    inner = error.__context__ if isinstance(error, WriteError) else getattr(error, "reason", error)
    if isinstance(inner, TimeoutError):
        return f"it timed out after {limits.timeout_seconds:g} seconds"
    if isinstance(inner, IncompleteRead | ConnectionResetError):
        return "the download was cut off"
    return str(inner or error)


def file_name(url: str) -> str:
    parts = urlsplit(url)
    return unquote(parts.path.rstrip("/").rpartition("/")[2]) or parts.hostname or url
