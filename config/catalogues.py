"""The French catalogues, kept without GNU gettext: `python -m config.catalogues [PACKAGE ...]`.

A package with a `locale` folder holds the texts of its own code, and of the templates in the folder of its name.
"""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("config", "margin", "accounts", "rates", "tabular")
CATALOGUE = Path("locale/fr/LC_MESSAGES/django.po")
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "Message": (1,),
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}


def packages_with_catalogues() -> list[Path]:
    found = [path for package in PACKAGES for path in sorted((ROOT / package).rglob(str(CATALOGUE)))]
    return [path.parents[len(CATALOGUE.parts) - 1] for path in found]


def sources(package: Path) -> Iterator[bytes]:
    """The package's code and templates, less those of inner packages that have their own catalogue."""
    every = packages_with_catalogues()
    inner = [other for other in every if package in other.parents]
    modules = [path for path in sorted(package.rglob("*.py")) if not any(map(path.is_relative_to, inner))]
    yield from (path.read_bytes() for path in modules if "migrations" not in path.parts)

    labels = {path.parent.name for path in modules if path.name == "apps.py"}
    all_labels = {path.parent.name for name in PACKAGES for path in (ROOT / name).rglob("apps.py")}
    for path in sorted((ROOT / "templates").rglob("*.*")):
        folder = path.relative_to(ROOT / "templates").parts[0]
        # The base templates and the admin's belong to the pages' common app.
        if (folder if folder in all_labels else "web") in labels:
            lines = templatize(path.read_text(encoding="utf-8")).splitlines()
            yield "\n".join(line.lstrip() for line in lines).encode()


def read(package: Path) -> Catalog:
    with (package / CATALOGUE).open("rb") as file:
        return read_po(file, locale="fr")


def texts_in_use(package: Path) -> Catalog:
    used = Catalog(locale="fr", fuzzy=False, header_comment="")
    used.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n > 1);")]
    for source in sources(package):
        for _line, text, _comments, context in extract("python", io.BytesIO(source), KEYWORDS):
            used.add(text, context=context)
    return used


def update(package: Path) -> list[str]:
    """Rewrite the catalogue from the source, reusing any catalogue's French. Returns what is left to translate."""
    known = [read(other) for other in sorted(packages_with_catalogues(), key=lambda other: other != package)]
    used = texts_in_use(package)
    missing = []
    for message in filter(lambda each: each.id, used):
        message.flags.clear()
        twins = (catalogue.get(message.id, message.context) for catalogue in known)
        message.string = next((twin.string for twin in twins if twin and is_translated(twin.string)), message.string)
        if not is_translated(message.string):
            missing.append(str(message.id))
    body = io.BytesIO()
    write_po(body, used, width=120, no_location=True, omit_header=True, sort_output=True)
    (package / CATALOGUE).parent.mkdir(parents=True, exist_ok=True)
    (package / CATALOGUE).write_bytes(HEADER + body.getvalue().rstrip() + b"\n")
    return missing


def is_translated(string: str | tuple[str, ...] | list[str] | None) -> bool:
    return bool(string) and (isinstance(string, str) or all(string or ()))


HEADER = rb"""msgid ""
msgstr ""
"Language: fr\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"

"""

if __name__ == "__main__":
    for chosen in [ROOT / name for name in sys.argv[1:]] or packages_with_catalogues():
        for text in update(chosen):
            print(f"{chosen.relative_to(ROOT)}: {text}")
