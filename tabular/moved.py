"""Keeps every released import path working. `tabular.moves` is the table; this module follows it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from tabular.moves import MODULES, NAMES


def _new_place(name: str) -> str | None:
    """Return where a module went, by its own entry or by that of a package above it."""
    package = name
    while package and package not in MODULES:
        package = package.rpartition(".")[0]
    return MODULES[package] + name.removeprefix(package) if package else None


class _Alias(Loader):
    """Makes the old path give the very same module as the new one."""

    def __init__(self, target: str) -> None:
        self._target = target

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._target)


class _WithOldNames(Loader):
    """Loads a module as usual, and lets it answer for the names that have left it."""

    def __init__(self, loader: Loader, names: dict[str, str]) -> None:
        self._loader, self._names = loader, names

    def exec_module(self, module: ModuleType) -> None:
        def old_name(name: str) -> Any:
            if name not in self._names:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            path, _, new_name = self._names[name].partition(":")
            return getattr(import_module(path or module.__name__), new_name or name)

        vars(module)["__getattr__"] = old_name
        self._loader.exec_module(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if new_place := _new_place(name):
            return ModuleSpec(name, _Alias(new_place))
        if name in NAMES and (spec := PathFinder.find_spec(name, path)) and spec.loader:
            spec.loader = _WithOldNames(spec.loader, NAMES[name])
            return spec
        return None


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
