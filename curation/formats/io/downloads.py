"""Downloads of URLs that the user gives, into a cache that never keeps half a file."""

import hashlib
import json
import time
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError
from urllib.parse import quote, unquote, urlsplit

from curation.formats.io.atomic import replacing
from curation.formats.io.folders import cache_folder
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


class Download(NamedTuple):
    name: str
    path: Path
    warnings: tuple[str, ...] = ()


def cached_copy(url: str) -> Path:
    """Where the last download of `url` is, if there was one."""
    return cache_folder("downloads") / hashlib.sha256(url.encode(errors="replace")).hexdigest()


def download(url: str, limits: Limits) -> Download:
    """The file behind `url`. An earlier copy serves if the server says that it is current, or cannot be reached."""
    path, cause = cached_copy(url), ""
    for attempt in range(int(limits.attempts)):
        time.sleep(FIRST_PAUSE_SECONDS * min(attempt, 4))
        try:
            _fetch(url, path, limits)
            return Download(_name(url), path)
        except HTTPError as error:
            error.close()
            if error.code == _NOT_MODIFIED and path.is_file():
                return Download(_name(url), path)
            cause = f"the server answered {error.code} ({' '.join(str(error.reason).split())})"
            if error.code not in WORTH_RETRYING:
                raise ReadError(f"{url} could not be downloaded: {cause}.") from None
        except ValueError as error:
            raise ReadError(f"{url} is not a valid URL: {error}.") from None
        except (OSError, HTTPException, WriteError) as error:
            cause = cause_of(error, limits)
    if _conditions(path) is not None:
        return Download(_name(url), path, (f"{url} could not be downloaded ({cause}), so an earlier copy was read.",))
    raise ReadError(f"{url} could not be downloaded: {cause}.")


def _fetch(url: str, path: Path, limits: Limits) -> None:
    asked = request.Request(quote(url, safe="%/:?&=#@[]+,;~!$'()*"), headers=_HEADERS | (_conditions(path) or {}))
    with http_opener().open(asked, timeout=limits.timeout_seconds) as response:
        size, expected = 0, response.length
        if expected is not None and expected > limits.unpacked_bytes:
            raise limits.refusal(url, "unpacked_bytes")
        path.parent.mkdir(parents=True, exist_ok=True)
        digest = hashlib.sha256()
        with replacing(path) as file, Stage(f"Downloading {_name(url)}", expected) as stage:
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
    with replacing(path.with_suffix(".json")) as file:
        file.write(json.dumps({digest.hexdigest(): conditions}).encode())


def _conditions(path: Path) -> dict[str, str] | None:
    """Headers that ask for the file only if it has changed; None if the copy is absent, or its hash shows damage."""
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        return dict(json.loads(path.with_suffix(".json").read_bytes())[digest])
    except (OSError, ValueError, LookupError, TypeError):
        return None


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


def _name(url: str) -> str:
    parts = urlsplit(url)
    return unquote(parts.path.rstrip("/").rpartition("/")[2]) or parts.hostname or url
