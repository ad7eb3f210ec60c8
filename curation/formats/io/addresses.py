"""Web addresses, and the part of one that may be shown or stored."""

import re
from urllib.parse import unquote, unquote_plus

_PARTS = re.compile(r"(\w[\w+.-]*://)(?:([^/?#]*)@)?([^?#]*)\??([^#]*)")
# A secret can go by any name, so these are the fields that stay, and not those that go.
_HARMLESS = re.compile(
    r"(?i)(\w*format|output|type|export|download|dl|raw|inline|single|gid|sheet|file|filename|name|path|id|ontology"
    r"|acronym|version|release|ref|branch|tag|lang|language|graph|(default|named)-graph-uri)(=[^?&;=]*)?"
)


def is_url(text: str) -> bool:
    return text[:8].lower().startswith(("http://", "https://"))


def without_credentials(address: str) -> str:
    """Less `user:password@`, the fragment, and all of the query but what chooses a file. A path stays as it is.

    >>> without_credentials("https://ada:pw@example.org/go.owl?apikey=123&format=rdf")
    'https://example.org/go.owl?format=rdf'
    """
    if not (parts := _PARTS.match(address)):
        return address
    query = "&".join(field for field in parts[4].split("&") if _HARMLESS.fullmatch(unquote(field)))
    return parts[1] + parts[3] + "?" * bool(query) + query


def masked(text: str, address: str) -> str:
    """`text`, which a server or a library wrote, with stars for whatever `without_credentials` drops."""
    if not (parts := _PARTS.match(address)):
        return text
    fields = [field for field in parts[4].split("&") if not _HARMLESS.fullmatch(unquote(field))]
    secrets = [*(parts[2] or "").split(":"), *(field.partition("=")[2] or field for field in fields)]
    for secret in sorted({spell(one) for one in secrets for spell in (str, unquote_plus)}, key=len, reverse=True):
        text = text.replace(secret, "***") if len(secret) > 3 else text
    return text


def file_name(url: str) -> str:
    """The last part of the path, else the host."""
    return unquote(without_credentials(url).partition("?")[0].rstrip("/").rpartition("/")[2])
