"""The commands' flags and help."""

from argparse import SUPPRESS, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import Any

from curation import __version__

_QUIET = "show no progress and no warnings"
_STRATEGIES = "intact, optimal, graph or logmap"
_ALIGNMENT_OUT = "the file to write; its ending sets the format: .sssom.tsv, .rdf, .json, .csv, .xlsx, .owl or .ttl"


def parse(arguments: Sequence[str]) -> Namespace:
    own, passed_on = list(arguments), []
    if "--" in own and next(word for word in own if word == "--" or not word.startswith("-")) == "lab":
        own, passed_on = own[: own.index("--")], own[own.index("--") + 1 :]
    options, rest = parser().parse_known_args(own, Namespace(jupyter_arguments=passed_on))
    if rest and (not hasattr(options, "more") or any(word.startswith("-") for word in rest)):
        parser().parse_args(own)  # says what is wrong
    if hasattr(options, "more"):
        # Files may stand on either side of a flag, and the alignment is the last of them.
        last = [options.alignment] if hasattr(options, "alignment") else []
        options.more = [*options.more, *last, *rest]
        if last:
            options.alignment = options.more.pop()
    return options


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="ontocurate",
        description="Link two ontologies, and grow a knowledge base from them, without breaking either.",
        epilog="example:\n  ontocurate lab mouse.owl human.obo\n\n"
        "exit status:\n  0 done, 1 check found unsatisfiable classes or collisions, or audit an error, 2 bad input",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"ontocurate {__version__}")
    top.add_argument("-q", "--quiet", action="store_true", help=_QUIET)
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for describe, (purpose, example) in _COMMANDS.items():
        name = describe.__name__.lstrip("_")
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose[0].upper() + purpose[1:] + ".",
            epilog=f"example:\n  ontocurate {name} {example}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        describe(command)
        command.add_argument("-q", "--quiet", action="store_true", default=SUPPRESS, help=_QUIET)
    return top


def _lab(command: ArgumentParser) -> None:
    command.usage = "ontocurate lab [SOURCE TARGET] [-q] [-- JUPYTER_ARGS]"
    command.add_argument(
        "source", nargs="?", metavar="SOURCE", help="an ontology; with none, you choose in the workbench"
    )
    command.add_argument("target", nargs="?", metavar="TARGET", help="the ontology to map it to")


def _info(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="an ontology: a path or a URL")
    _json(command)
    _reading(command)


def _match(command: ArgumentParser) -> None:
    _pair(command)
    _output(command, _ALIGNMENT_OUT)
    command.add_argument("--relations", default="exact", metavar="LIST", help="any of exact,broad,narrow (exact)")
    for side in ("source", "target"):
        command.add_argument(
            f"--{side}-under",
            action="append",
            metavar="TERM",
            help=f"map only this branch of the {side}; may be repeated",
        )
    command.add_argument("--known", metavar="SET", help="mappings that you have: give only what is new")
    _glossary(command)
    _also(command)
    _crosswalk(command)
    _strategy(command)
    command.add_argument("--no-repair", action="store_true", help="keep mappings that make classes unsatisfiable")
    _matching(command)
    _scheduler(command)
    _reading(command)


def _annotate(command: ArgumentParser) -> None:
    command.add_argument("table", metavar="TABLE", help="a .csv, .tsv or .xlsx file")
    command.add_argument(
        "ontologies", metavar="ONTOLOGY", nargs="+", help="where the terms are, the preferred one first"
    )
    command.add_argument("--column", action="append", metavar="NAME", help="a column to map; may be repeated")
    _output(command, "the table with the terms, as .csv, .tsv or .xlsx; or the mappings alone, as .sssom.tsv")
    command.add_argument("--under", action="append", metavar="TERM", help="use only this branch; may be repeated")
    for flag, what, text in (("ontology", "FILE", "an ontology"), ("under", "TERM", "a branch")):
        own = f"{text} for that column alone; may be repeated"
        command.add_argument(f"--column-{flag}", action="append", nargs=2, default=[], metavar=("NAME", what), help=own)
    _worksheets(command)
    command.add_argument("--separator", default=";|", metavar="SIGNS", help="between the values of one cell (;|)")
    command.add_argument("--known", action="append", metavar="SET", help="earlier answers to keep; may be repeated")
    command.add_argument("--threshold", type=float, metavar="X", help="leave blank what is less sure")
    command.add_argument("--embeddings", action="store_true", help="also compare meanings (the extra embeddings)")
    _glossary(command)
    _reading(command)


def _translate(command: ArgumentParser) -> None:
    command.add_argument("table", metavar="TABLE", help="a .csv, .tsv or .xlsx file")
    command.add_argument("--column", metavar="NAME", help="the column of codes, if there are several")
    several: dict[str, Any] = {"action": "extend", "nargs": "+", "default": []}
    command.add_argument("--via", **several, metavar="SET", help="a mapping set to go through; may be repeated")
    command.add_argument("--to", metavar="PREFIX", help="the vocabulary to arrive at, such as MONDO")
    command.add_argument("--ontology", **several, metavar="FILE", help="for ancestors and labels; may be repeated")
    command.add_argument("--roll-up", **several, metavar="TERM", help="a term to group codes under; may be repeated")
    _output(command, "the table with the new codes, as .csv, .tsv or .xlsx")
    _worksheets(command)
    _reading(command)


def _worksheets(command: ArgumentParser) -> None:
    command.add_argument("--sheet", action="append", metavar="NAME", help="only this worksheet; may be repeated")


def _glossary(command: ArgumentParser) -> None:
    command.add_argument("--glossary", metavar="FILE", help="two columns of words or phrases that stand for each other")


def _matching(command: ArgumentParser) -> None:
    command.add_argument(
        "--matchers", metavar="LIST", help="the matchers, with weights if not 1, such as exact,words,logmap=0.5"
    )
    command.add_argument("--combine", choices=("calibrated", "mean"), help="how their scores become a confidence")
    command.add_argument("--threshold", type=float, metavar="X", help="the least confidence of a mapping (0.45)")
    command.add_argument(
        "--background",
        action="append",
        default=[],
        metavar="FILE",
        help='a source of synonyms: an ontology, a UMLS folder, or "wordnet"; may be repeated',
    )
    command.add_argument("--no-xrefs", action="store_true", help="ignore cross-references")


def _check(command: ArgumentParser) -> None:
    _pair(command)
    _alignment(command)
    _also(command)
    _json(command)
    command.add_argument("--complete", action="store_true", help="ask an OWL 2 DL reasoner too (the extra complete)")
    command.add_argument("--time-limit", type=float, default=300, metavar="SECONDS", help="for --complete (300)")
    _reading(command)


def _audit(command: ArgumentParser) -> None:
    _alignment(command, "SET")
    command.add_argument("ontology", nargs="*", metavar="ONTOLOGY", help="any of those that it maps, in any order")
    _also(command)
    command.add_argument("--since", metavar="OLD_SET", help="count only what this earlier state of the set lacked")
    command.add_argument("--fix", action="store_true", help="make the fixes that need no judgement, and write OUT")
    command.add_argument(
        "-o", "--output", metavar="OUT", help="for --fix; it may be the set itself, and with --also a folder"
    )
    _json(command)
    _reading(command)


def _diff(command: ArgumentParser) -> None:
    command.add_argument("old", metavar="OLD", help="the earlier set")
    _alignment(command, "NEW")
    command.add_argument("ontology", nargs="*", metavar="ONTOLOGY", help="any ontologies, for the labels")
    _reading(command)


def _evaluate(command: ArgumentParser) -> None:
    _alignment(command, "FOUND")
    command.add_argument("reference", metavar="REFERENCE", help="the mappings that are right")
    _json(command)
    _columns(command)
    _input(command)


def _repair(command: ArgumentParser) -> None:
    _pair(command)
    _alignment(command)
    _also(command)
    _output(command, f"{_ALIGNMENT_OUT}; with --also, a folder takes each set by its own name")
    _crosswalk(command)
    _strategy(command)
    _reading(command)


def _integrate(command: ArgumentParser) -> None:
    command.add_argument("kb", metavar="KB", help="the knowledge base, whose hierarchy must not change")
    command.add_argument("new", metavar="NEW", nargs="+", help="the ontologies to add, in turn")
    _output(command, "the merged ontology; its ending sets the format: .owl, .ttl or .obo")
    command.add_argument(
        "--alignment", action="append", default=[], metavar="FILE", help="use these mappings; one file for each NEW"
    )
    command.add_argument("--report", metavar="FILE", help="also write the report, as .html or .json")
    command.add_argument("--fuse", action="store_true", help="write mapped classes under the knowledge base's IRIs")
    command.add_argument("--labels-only", action="store_true", help="add only the names of mapped classes")
    command.add_argument("--exact", action="store_true", help="compare all repair plans; for small problems")
    command.add_argument("--no-reattach", action="store_true", help="give no new parent to a class that loses one")
    _matching(command)
    command.add_argument("--strategy", metavar="NAME", help=f"repair what is matched first: {_STRATEGIES}")
    _json(command)
    _reading(command)


def _convert(command: ArgumentParser) -> None:
    _columns(command)
    _alignment(command)
    _output(command, _ALIGNMENT_OUT)
    _input(command)


def _reconcile(command: ArgumentParser) -> None:
    command.add_argument("graph", metavar="GRAPH", help="an RDF file, a table, or the URL of a SPARQL endpoint")
    command.add_argument("--config", required=True, metavar="FILE", help="what a relation is made of, as JSON")
    _output(command, "the links, as .nt or .sssom.tsv")
    command.add_argument("--alignment", metavar="FILE", help="mappings that bridge the sources' vocabularies")
    command.add_argument("--min-specified", type=int, metavar="N", help="components that both must specify (3)")
    command.add_argument("--min-similarity", type=float, metavar="X", help="similarity that each must reach (0.8)")
    command.add_argument("--min-comparable", type=int, metavar="N", help="or comparable components (2; -1 for off)")
    _scheduler(command)
    _input(command)


def _pair(command: ArgumentParser) -> None:
    command.add_argument("source", metavar="SOURCE", help="an ontology: a path or a URL")
    command.add_argument("target", metavar="TARGET", help="the other ontology")
    command.add_argument("more", nargs="*", default=[], metavar="ONTOLOGY", help="any more, to make a network")


def _also(command: ArgumentParser) -> None:
    command.add_argument("--also", action="append", default=[], metavar="SET", help="a further set; may be repeated")


def _crosswalk(command: ArgumentParser) -> None:
    command.add_argument("--crosswalk", metavar="FILE", help="also write the groups of equal terms, as .csv or .xlsx")


def _alignment(command: ArgumentParser, name: str = "ALIGNMENT") -> None:
    command.add_argument("alignment", metavar=name, help="SSSOM, the Alignment format, or a table")
    command.add_argument(
        "--prefix", action="append", default=[], metavar="NAME=IRI", help="a prefix that the alignment does not declare"
    )


def _output(command: ArgumentParser, description: str) -> None:
    command.add_argument("-o", "--output", required=True, metavar="OUT", help=description)


def _strategy(command: ArgumentParser) -> None:
    command.add_argument("--strategy", metavar="NAME", help=f"{_STRATEGIES}; the first is the default")


def _json(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print the result as JSON")


def _scheduler(command: ArgumentParser) -> None:
    command.add_argument("--scheduler", metavar="ADDRESS", help="compare on this Dask cluster (the extra cluster)")


def _columns(command: ArgumentParser) -> None:
    command.add_argument(
        "--columns",
        action="append",
        default=[],
        metavar="WHAT=NAME",
        help="what a table's column holds, such as label=Description",
    )


def _reading(command: ArgumentParser) -> None:
    _columns(command)
    command.add_argument("--language", default="en", metavar="TAG", help="the language of the labels shown (en)")
    command.add_argument("--fetch-imports", action="store_true", help="download imports that are not beside the file")
    _input(command)


def _input(command: ArgumentParser) -> None:
    command.add_argument("--encoding", metavar="NAME", help="that of any file that is not UTF-8, such as windows-1250")
    command.add_argument(
        "--limit", action="append", default=[], metavar="NAME=VALUE", help="raise a limit on input, such as nesting=500"
    )


_COMMANDS = {
    _lab: ("copy the notebooks here and open the workbench in JupyterLab", "mouse.owl human.obo -- --port 9000"),
    _info: ("say what was read from an ontology, and what was not", "mouse.owl"),
    _match: ("propose mappings between ontologies, and repair them", "mouse.owl human.obo -o out.sssom.tsv"),
    _annotate: ("map a column of free text to terms", "samples.xlsx uberon.obo --column tissue -o out.xlsx"),
    _translate: (
        "carry a column of codes through mapping sets",
        "samples.csv --column code --via ncit-doid.sssom.tsv --to DOID -o out.csv",
    ),
    _check: ("find what an alignment breaks", "mouse.owl human.obo theirs.rdf"),
    _audit: ("find what is wrong with a mapping set, line by line", "set.sssom.tsv mouse.owl human.obo"),
    _diff: ("write release notes on two states of a mapping set", "old.sssom.tsv new.sssom.tsv mouse.owl"),
    _evaluate: ("score an alignment against a reference", "found.sssom.tsv reference.rdf"),
    _repair: ("make anyone's alignment coherent", "mouse.owl human.obo theirs.rdf -o repaired.rdf"),
    _integrate: ("add ontologies to a knowledge base without changing it", "mouse.owl human.obo -o merged.owl"),
    _convert: ("write an alignment in another format", "theirs.rdf -o theirs.sssom.tsv"),
    _reconcile: ("link n-ary relations that are the same or alike", "relations.ttl --config config.json -o links.nt"),
}
"""Each function that adds a command's flags, with the command's purpose and an example."""
