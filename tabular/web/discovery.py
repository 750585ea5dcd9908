"""Finds what each app declares, so that adding an app edits no common file."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

from django.apps import apps
from django.utils.module_loading import module_has_submodule

PACKAGES = {"accounts", "margin", "rates", "tabular"}


def app_modules(name: str) -> Iterator[tuple[str, ModuleType]]:
    """The label and the module `name` of each of the project's apps that has one."""
    for app in apps.get_app_configs():
        if app.name.partition(".")[0] in PACKAGES and module_has_submodule(app.module, name):
            yield app.label, import_module(f"{app.name}.{name}")


def declared(module_name: str, list_name: str) -> list[Any]:
    """The items of one list, such as `menu.ENTRIES`, from every app."""
    return [item for _, module in app_modules(module_name) for item in getattr(module, list_name, ())]
