"""The tests run beside the linters, whose packages a user does not install."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from config.catalogues import PACKAGES
from tests.machine import ROOT


def installed_with(requirements, extra=""):
    names = set()
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate({"extra": extra}):
            names.add(canonicalize_name(requirement.name))
            for each in ("", *requirement.extras):
                names |= installed_with(requires(requirement.name) or [], each)
    return names


def imported_packages():
    sources = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    for path in sources:
        # The build hook runs where the wheel is built.
        if path != ROOT / "config" / "build.py":
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.partition(".")[0]


def test_the_source_imports_only_what_is_installed_with_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared, providers = installed_with(project["dependencies"]), packages_distributions()
    others = set(imported_packages()) - set(PACKAGES) - sys.stdlib_module_names
    assert "django" in others
    assert [name for name in others if not declared & set(map(canonicalize_name, providers.get(name, ())))] == []
