"""A program written against a release keeps working."""

import inspect
import json
import lzma
import re
from importlib import import_module

import pytest

from tests.config.interface import promises
from tests.config.release import DUMPS, FOLDER
from tests.machine import ROOT

pytestmark = pytest.mark.long

RELEASES = {
    path.name.removesuffix(".json.xz"): json.loads(lzma.decompress(path.read_bytes()))
    for path in sorted(FOLDER.glob("*.json.xz"))
}
# These are loaded by Django or by the build, not by programs.
NOT_IMPORTED = ("config.build", "config.demo_settings", "config.settings", "config.wsgi")


def test_each_release_has_its_interface():
    assert RELEASES.keys() == {dump.name.removesuffix(".sql.xz") for dump in DUMPS}


def test_its_routes_keys_flags_tasks_and_tables_are_all_there(db):
    today = set(promises())
    assert sorted({promise for each in RELEASES.values() for promise in each["promises"]} - today) == []


def missing(owner, names, place):
    for name, parts in names.items():
        annotated = any(name in getattr(each, "__annotations__", ()) for each in getattr(owner, "__mro__", ()))
        declared = name in {
            **getattr(owner, "_declared_fields", {}),
            **getattr(owner, "base_columns", {}),
            **getattr(owner, "base_fields", {}),
            **getattr(owner, "base_filters", {}),
        }
        if not (name in dir(owner) or hasattr(owner, name)):
            if not (annotated or declared):
                yield f"{place}.{name}"
        elif isinstance(parts, dict):
            yield from missing(getattr(owner, name), parts, f"{place}.{name}")
        elif parts and callable(found := getattr(owner, name)):
            taken = inspect.signature(found).parameters
            if not any(each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL) for each in taken.values()):
                wanted = [each for each in parts if not each.startswith("_")]
                if [each for each in taken if each in wanted] != wanted:
                    yield f"{place}.{name}({', '.join(wanted)})"


@pytest.mark.parametrize("version", RELEASES)
def test_its_python_names_and_their_parameters_are_all_there(version):
    lost = []
    for module, names in RELEASES[version]["python"].items():
        if module not in NOT_IMPORTED:
            try:
                lost += missing(import_module(module), names, module)
            except ImportError:
                lost.append(module)
    assert lost == []


def test_the_page_of_python_names_lists_only_what_exists():
    rows = re.findall(
        r"^\| `([\w.]+)` \| (.*?) \|", next(ROOT.glob("docs/**/python-names.md")).read_text("utf-8"), re.M
    )
    assert len(rows) > 15
    listed = [(module, name) for module, names in rows for name in re.findall(r"`(\w+)`", names)]
    assert [each for each in listed if not hasattr(import_module(each[0]), each[1])] == []
