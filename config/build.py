"""Compiles the French catalogues: when a wheel is built, and for a checkout with `python -m config.build`."""

from pathlib import Path
from typing import Any

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po


def compile_catalogues() -> None:
    for source in Path(__file__).parent.parent.glob("[a-z]*/**/LC_MESSAGES/django.po"):
        compiled = source.with_suffix(".mo")
        if not compiled.exists() or compiled.stat().st_mtime < source.stat().st_mtime:
            with source.open("rb") as text, compiled.open("wb") as binary:
                write_mo(binary, read_po(text, locale="fr"))


def get_build_hook() -> Any:
    from hatchling.builders.hooks.plugin.interface import BuildHookInterface

    class CompileCatalogues(BuildHookInterface):  # type: ignore[type-arg]
        def initialize(self, version: str, build_data: dict[str, Any]) -> None:
            compile_catalogues()

    return CompileCatalogues


if __name__ == "__main__":
    compile_catalogues()
