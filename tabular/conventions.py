"""What a user may state about a file when the file itself does not settle it."""

import codecs
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True, slots=True)
class Conventions:
    """An empty value leaves the matter to the file.

    `mapping` takes a header to a column's key, or to "" to skip it. `defaults` gives, by column, the text of every
    cell that the file leaves empty or lacks.
    """

    decimal_mark: str = ""
    date_order: str = ""
    encoding: str = ""
    sheet: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, str] = field(default_factory=dict)

    @staticmethod
    def add_arguments(parser: ArgumentParser) -> None:
        group = parser.add_argument_group("how to read the file, where it is ambiguous")
        group.add_argument("--decimal-mark", choices=DECIMAL_MARKS, help="point: 1,200 is 1200; comma: it is 1.2")
        group.add_argument("--date-order", choices=DATE_ORDERS, help="dmy: 03/04/2006 is 3 April; mdy: it is 4 March")
        group.add_argument("--encoding", type=_encoding, help="of a text file that is neither Unicode nor Windows-1252")
        group.add_argument("--sheet", help="the sheet to read, when several hold such a table")
        group.add_argument(
            "--map",
            dest="mapping",
            action="append",
            type=_header_and_key,
            metavar="HEADER=COLUMN",
            help="read the file's HEADER as COLUMN; with no COLUMN, skip it (may be repeated)",
        )

    @staticmethod
    def add_defaults_argument(parser: ArgumentParser) -> None:
        parser.add_argument(
            "--set",
            dest="defaults",
            action="append",
            type=_key_and_value,
            metavar="COLUMN=VALUE",
            help="that column's value in every row that has none (may be repeated)",
        )

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """Build conventions from `vars(parser.parse_args())`, a management command's options, or stored JSON."""
        stated = {each.name: options[each.name] for each in fields(cls) if options.get(each.name)}
        return cls(**stated | {name: dict(stated.get(name, ())) for name in ("mapping", "defaults")})


def is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in {"idna", "punycode", "unicode-escape", "raw-unicode-escape"}


def _encoding(name: str) -> str:
    if not is_text_encoding(name):
        raise ArgumentTypeError(f"unknown encoding: {name}")
    return name


def _header_and_key(text: str) -> tuple[str, str]:
    header, equals, key = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError("write HEADER=COLUMN")
    return header, key.strip()


def _key_and_value(text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    if not (key.strip() and value.strip()):
        raise ArgumentTypeError("write COLUMN=VALUE")
    return key.strip(), value.strip()


UNSTATED = Conventions()
