"""Finds what each app declares, so that adding an app edits no common file."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from tabular.moves import MODULES

PACKAGES = {"accounts", "margin", "rates", "tabular"}


def app_modules(name: str) -> Iterator[tuple[str, ModuleType]]:
    """Yield the label and the module `name` of each of the project's apps that has one.

    An app may host the pages of apps from a lower layer. It lists their labels in `AppConfig.hosts`, and keeps each
    one's modules in a package of that name.
    """
    own = [app for app in apps.get_app_configs() if app.name.partition(".")[0] in PACKAGES]
    hosted = {label: f"{app.name}.{label}" for app in own for label in getattr(app, "hosts", ())}
    for app in own:
        for package in filter(None, (app.name, hosted.get(app.label))):
            if f"{package}.{name}" not in MODULES and module_has_submodule(import_module(package), name):
                yield app.label, import_module(f"{package}.{name}")


def declared(module_name: str, list_name: str) -> list[Any]:
    """The items of one list, such as `menu.ENTRIES`, from every app."""
    return [item for _, module in app_modules(module_name) for item in getattr(module, list_name, ())]
