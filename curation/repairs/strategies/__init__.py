"""One file a strategy: a subclass of `Strategy` that registers itself when it is imported, as all are here."""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
