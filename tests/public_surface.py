"""Lists every public name, signature and flag. To record an addition: `python -m tests.public_surface`."""

import dataclasses
import enum
import importlib
import inspect
import pkgutil
import re
from functools import cached_property
from pathlib import Path

import curation
import widgets
from curation.cli.arguments import parser

RECORD = Path(__file__).with_suffix(".txt")
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__contains__", "__enter__")
# What the packages share among themselves, with no promise to users: see docs/api.md.
INTERNAL_MEMBER = re.compile(
    r"\w+\.reasoner|Plan\.after|Term\.(number|names|xref_qualifiers|defined_by)|Limits\.refusal"
    r"|MappingFile\.(accompanied|companion|content|faults|gist|prefixes|published|turned|version)"
    r"|Ontology\.(axiom|axiom_number|axioms|children|classes|derived|is_a"
    r"|kinds|label_at|numbers|origin|parents|part_of|parts|properties|reading|text_at|texts|wholes)"
)
MADE_BY_THE_PACKAGE = ("Ontology", "Term")


def own_classes():
    """The package's classes by name, as annotations name them."""
    found = {}
    for module in pkgutil.walk_packages(curation.__path__, "curation."):
        if module.name.startswith("curation.formats.mappings"):
            continue  # Nothing of it is public, and it has a Report of its own.
        for name, value in vars(importlib.import_module(module.name)).items():
            if inspect.isclass(value) and value.__module__ == module.name and not name.startswith("_"):
                found.setdefault(name, []).append(value)
    return found


def signature(function):
    shown = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty) for name, parameter in shown.parameters.items() if name != "self"
    ]
    text = str(shown.replace(parameters=parameters, return_annotation=shown.empty))
    for default in (parameter.default for parameter in parameters if dataclasses.is_dataclass(parameter.default)):
        text = text.replace(repr(default), f"{type(default).__name__}()")
    return re.sub(r"<function (\w+) at \w+>", r"\1", text)


def members(owner):
    """Yield each public member's name, its signature if it is called, and the annotation of what it gives."""
    ours = [base for base in owner.__mro__ if base.__module__.startswith(("curation", "widgets"))]
    seen = {}
    for base in reversed(ours):
        seen |= {name: ("", hint) for name, hint in vars(base).get("__annotations__", {}).items()}
        stored = re.findall(r"self\.([a-z]\w*)(?=(?:, self\.\w+)*(?:: [^=\n]+)? = )", inspect.getsource(base))
        seen |= {name: ("", None) for name in stored if name not in seen}
        for name, value in vars(base).items():
            if isinstance(value, property | cached_property):
                getter = value.fget if isinstance(value, property) else value.func
                seen[name] = "", getter.__annotations__.get("return")
            elif inspect.isfunction(value) or isinstance(value, classmethod | staticmethod):
                seen[name] = signature(getattr(owner, name)), getattr(owner, name).__annotations__.get("return")
    if issubclass(owner, enum.Enum):
        seen |= {member.name: (f" = {member.value!r}", None) for member in owner}
    for name, (call, hint) in sorted(seen.items()):
        if name in PROTOCOLS or not (name.startswith("_") or INTERNAL_MEMBER.fullmatch(f"{owner.__name__}.{name}")):
            yield name, "" if name in PROTOCOLS else call, hint


def names():
    classes, waiting, done = own_classes(), [], set()

    def follow(hint, context):
        for word in re.findall(r"\w+", str(hint)):
            candidates = classes.get(word, [])
            nearby = [one for one in candidates if one.__module__.split(".")[1] == context.__module__.split(".")[1]]
            waiting.extend(nearby or candidates)

    for package in (curation, widgets):
        for name in package.__all__:
            value = getattr(package, name)
            if not inspect.isclass(value):
                yield f"{package.__name__}.{name}{signature(value)}"
                follow(value.__annotations__.get("return"), value)
                continue
            is_record = dataclasses.is_dataclass(value) or issubclass(value, tuple)
            made_by_users = package is widgets or (is_record and name not in MADE_BY_THE_PACKAGE)
            bases = f" < {value.__base__.__name__}" if issubclass(value, Exception) else ""
            yield f"{package.__name__}.{name}{signature(value) if made_by_users else bases}"
            waiting.append(value)
    while waiting:
        if (owner := waiting.pop()) not in done:
            done.add(owner)
            for name, call, hint in members(owner):
                yield f"{owner.__name__}.{name}{call}"
                follow(hint, owner)


def flags():
    top = parser()
    (commands,) = top._subparsers._group_actions
    for command, options in {"": top, **commands.choices}.items():
        positional = [action.metavar for action in options._actions if not action.option_strings]
        yield " ".join(filter(None, ["ontocurate", command, *positional]))
        for action in options._actions:
            yield from (" ".join(filter(None, ["ontocurate", command, flag])) for flag in action.option_strings)


def surface():
    return sorted({*names(), *flags()})


if __name__ == "__main__":
    RECORD.write_text("\n".join(surface()) + "\n", encoding="utf-8")
