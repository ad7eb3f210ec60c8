"""Pages to keep or send: one HTML file each, which needs neither Jupyter nor a network.

pyvis's own template is not used, since it links a CDN and runs script from tooltips.
"""

import base64
import hashlib
from os import PathLike
from pathlib import Path

from curation.formats.io.atomic import replacing
from curation.present.markup import Html
from widgets.framework import assets
from widgets.framework.elements import tag


def save_page(path: str | PathLike[str], title: str, *parts: object) -> Path:
    """Write the parts, figures included, under a title."""
    script = f"{assets.static('graph.js')}\nconst vis = {assets.vis_network()};\n"
    script += "new Graphs(document.body, () => vis, () => {}).draw();"
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # Should any text ever escape its quoting, the browser still runs this one script and fetches nothing.
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(assets.static("style.css"))),
    )
    body = tag("body.saved", tag("main.root", tag("h1", title), *parts), tag("script", Html(script)))
    with replacing(Path(path)) as file:
        file.write(f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n".encode())
    return Path(path)
