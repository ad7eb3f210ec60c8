"""HTTP requests. Each one asks the server anew, and no message repeats the credentials in an address."""

import math
import tempfile
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote, urljoin
from urllib.request import getproxies, proxy_bypass

import urllib3
from urllib3 import BaseHTTPResponse, exceptions
from urllib3.util import parse_url

from curation.formats.io.addresses import file_name, is_url, masked, without_credentials
from curation.formats.io.atomic import draft_of
from curation.formats.io.limits import Limits
from curation.model.errors import ReadError
from curation.model.progress import Stage, track

T = TypeVar("T")

_HEADERS = {"Accept": "application/rdf+xml, text/turtle;q=0.9, */*;q=0.5, text/html;q=0.1", "Accept-Encoding": "gzip"}
WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS, _MOST_REDIRECTS = 120, 20


class RequestError(ReadError):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status
        """That of the server's refusal; None if the connection failed."""


class _TemporaryPath(type(Path())):  # type: ignore[misc]
    """Unlike a `Path`, it can have a weak reference, by which its file is removed when nothing uses it any more."""


def download(url: str, limits: Limits) -> Path:
    """A temporary file with the answer as it came, packed or not. It lasts as long as the path is held.

    What a killed process left behind is removed.
    """

    def save(response: BaseHTTPResponse) -> Path:
        draft = draft_of(Path(tempfile.gettempdir(), "ontocurate-download"))
        draft.touch(0o600, exist_ok=False)
        path: Path = _TemporaryPath(draft)
        weakref.finalize(path, draft.unlink, missing_ok=True)
        with (
            path.open("wb") as file,
            Stage(f"Downloading {file_name(url)}", response.length_remaining) as stage,
        ):
            while chunk := response.read1(2**16, decode_content=False):
                stage.advance(file.write(chunk))
                if file.tell() + (response.length_remaining or 0) > limits.unpacked_bytes:
                    raise limits.refusal(without_credentials(url), "unpacked_bytes")
        return path

    return request(url, _HEADERS, limits, save, f"{without_credentials(url)} could not be downloaded")


def request(
    url: str, headers: dict[str, str], limits: Limits, read: Callable[[BaseHTTPResponse], T], failure: str
) -> T:
    """What `read` makes of the answer. `failure` begins the message if every attempt fails.

    The loop is here, and not inside urllib3, since that would not try again when a streamed body breaks off.
    """
    retry = urllib3.Retry(int(limits.attempts) - 1, status_forcelist=WORTH_RETRYING, backoff_factor=FIRST_PAUSE_SECONDS)
    while True:
        status, pause = None, 0.0
        try:
            with _response(url, headers, limits) as response:
                if response.status == 200:
                    return read(response)
                status, cause = response.status, _refusal(response, url)
                with suppress(exceptions.InvalidHeader):
                    pause = retry.get_retry_after(response) or 0
        except (exceptions.HTTPError, OSError, ValueError) as error:
            cause = masked(_cause(error, limits), url)
        if not retry.total or pause > _LONGEST_PAUSE_SECONDS or (status and not retry.is_retry("GET", status)):
            raise RequestError(f"{failure}: {cause}{f', and asks to wait {pause:,.0f} s' * bool(pause)}.", status)
        retry = retry.increment()
        retry.sleep()
        for _ in track(range(math.ceil(pause * 10)), "Waiting for the server") if pause else ():
            time.sleep(0.1)


def _response(url: str, headers: dict[str, str], limits: Limits) -> BaseHTTPResponse:
    """Each redirect may need another proxy, and gets only the password in its own address."""
    for _ in range(_MOST_REDIRECTS):
        parts = parse_url(url)
        proxy = None if proxy_bypass(parts.netloc or "") else getproxies().get(parts.scheme or "")
        through = parse_url(proxy if "://" in proxy else f"http://{proxy}") if proxy else None
        manager = urllib3.PoolManager()
        if through:
            login = urllib3.make_headers(proxy_basic_auth=through.auth and unquote(through.auth))
            manager = urllib3.ProxyManager(through._replace(auth=None).url, proxy_headers=login)
        own = urllib3.make_headers(user_agent="ontocurate", basic_auth=parts.auth and unquote(parts.auth))
        response = manager.request(
            "GET",
            parts._replace(auth=None).url,
            headers=own | headers,
            timeout=limits.timeout_seconds,
            retries=False,
            redirect=False,
            preload_content=False,
        )
        if not (location := response.get_redirect_location()) or not is_url(url := urljoin(url, location)):
            break
        response.close()
    return response


def _refusal(response: BaseHTTPResponse, url: str) -> str:
    said = ""
    if response.headers.get("Content-Type", "").startswith(("text/plain", "application/json")):
        with suppress(exceptions.HTTPError):
            said = response.read(2000).decode(errors="replace").strip().partition("\n\n")[0]
    words = masked(f"the server answered {response.status} ({response.reason}){': ' * bool(said)}{said}", url)
    return "".join(filter(str.isprintable, " ".join(words.split())))[:450].rstrip(".")


def _cause(error: BaseException, limits: Limits) -> str:
    if isinstance(error, exceptions.NewConnectionError | exceptions.ProxyError):
        return _cause(error.__cause__, limits) if error.__cause__ else str(error)
    if isinstance(error, exceptions.TimeoutError):
        return f"it timed out after {limits.timeout_seconds:g} seconds"
    if isinstance(error, exceptions.LocationValueError):
        return "it is not a valid URL"
    return "the answer was cut off" if isinstance(error, exceptions.ProtocolError) else str(error).rstrip(".")
