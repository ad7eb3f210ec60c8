"""The sample with markup, quotes and right-to-left text in every label, and one ontology under `javascript:` IRIs."""

import re

import curation

TRICKS = """<script>alert(1)</script><img src=x onerror=alert(2)> "q" 'r' $x$ \N{RIGHT-TO-LEFT OVERRIDE}שלום"""
SHOWN = "<script>alert(1)</script><img src=x onerror=alert(2)>"
"""The part that a page must show letter for letter."""

_FILES = "mouse.ttl", "zebrafish.ttl", "mouse-zebrafish.sssom.tsv"


def hostile_alignment(folder):
    quoted = TRICKS.replace('"', r"\"")
    for name in _FILES:
        text = curation.sample_path(name).read_text(encoding="utf-8")
        text = text.replace("https://example.org/zebrafish/", "javascript:alert(3)//")
        text = re.sub(r'(label|0000115|Synonym) "([^"]*)"', lambda found: f'{found[1]} "{found[2]} {quoted}"', text)
        (folder / name).write_text(text, encoding="utf-8")
    source, target, mappings = (folder / name for name in _FILES)
    return curation.read_alignment(mappings, curation.load(source), curation.load(target))
