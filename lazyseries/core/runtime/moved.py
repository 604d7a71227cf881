"""The module paths by which older pickles name our classes.

A value is pickled through public names. But a class, or one of its class methods, may be stored
too, as in `defaultdict(Stream)`, and Python names that by the module that defines it. Those of
releases 0.1 and 0.2 are listed here.
"""

import sys
from types import ModuleType

from lazyseries.core.runtime.locks import load

# Each public module, with the old modules whose classes it holds.
_OLD_MODULES = {
    "lazyseries": (
        "constants constants.constant constants.parameters expansion expansion.expansion "
        "expansion.terms functions functions.function ground ground.num ground.stream poles "
        "poles.partial power_numbers power_numbers.logs power_numbers.numbers running "
        "running.cases series.residues transforms.dual transforms.matrix"
    ),
    "lazyseries.transseries": "transseries.transseries",
}


class _Forwarder(ModuleType):
    """An old module, whose names are looked up in a public one."""

    def __init__(self, name: str, home: str) -> None:
        super().__init__(name)
        self.__path__: list[str] = []  # which makes it a package, as some of the old ones were
        self._home = home

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(load(self._home), name)


def register_old_modules() -> None:
    """Make each old path importable, as it must be for `pickle` to look in it."""
    for home, paths in _OLD_MODULES.items():
        for path in paths.split():
            name = f"lazyseries.{path}"
            sys.modules.setdefault(name, _Forwarder(name, home))
