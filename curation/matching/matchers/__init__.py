"""One file a matcher. Each registers itself when it is imported, and all are imported here.

A matcher may use `names/` and the modules that come before it in `curation.matching`, and nothing of `scoring/`.
"""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
