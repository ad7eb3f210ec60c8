"""Draw the violations of real alignments in Chromium, and count the graphs that a curator could not read."""

import argparse
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import curation
from benchmarks.support import conference_pairs, pairs, print_table, shared
from tests.widgets.lab import drawn, launch_chromium, unreadable
from widgets import save_report

_PANEL_WIDTH = 880
"""A saved page this wide leaves a graph as much room as JupyterLab does at 1280 px, with its file browser open."""


def alignments():
    known, incoherent = pairs() | conference_pairs(), shared() / "data" / "incoherent"
    return {
        "Anatomy, FCA-Map": (*known["Anatomy"][:2], incoherent / "FCA_Map-mouse-human.rdf"),
        "cmt-edas, FCA-Map": (*known["cmt-edas"][:2], incoherent / "FCA_Map-cmt-edas.rdf"),
        "Uberon-ZFA, reference": known["Uberon-ZFA"],
    }


def inspect(page, path):
    page.goto(path.as_uri())
    page.wait_for_function("[...document.querySelectorAll('.oc-graph')].every((graph) => graph.network)")
    graphs = page.locator(".oc-graph").all()
    pictures = [drawn(graph) for graph in graphs]
    scrolling = sum(graph.evaluate("(graph) => graph.scrollWidth > graph.clientWidth") for graph in graphs)
    most = max(len(picture["nodes"]) for picture in pictures)
    return len(graphs), most, sum(bool(unreadable(picture)) for picture in pictures), scrolling


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drawn", type=int, default=25, help="the largest violations of each kind to draw")
    limit = parser.parse_args().drawn
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport={"width": _PANEL_WIDTH, "height": 900})

        def row(name, source, target, mappings):
            alignment = curation.read_alignment(mappings, curation.load(source), curation.load(target))
            return name, *inspect(page, save_report(alignment, Path(folder) / "report.html", drawn=limit))

        print_table(
            ("Alignment", "Graphs", "Most terms in one", "With a label overlapped or cut", "Wider than the panel"),
            (row(name, *files) for name, files in alignments().items()),
        )


if __name__ == "__main__":
    main()
