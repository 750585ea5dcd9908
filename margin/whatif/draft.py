"""A scenario as it stands in the page's address and form, right or wrong."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, Self
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.translation import get_language

from tabular.numbers import number_readings

_SETTINGS = ("account", "date", "rulebook", "account_type", "deposit")
# The address's name for each field of a row.
_LEG = {"symbol": "symbol", "quantity": "quantity", "price": "price"}
_UNDERLYING = {"symbol": "underlying", "asset_class": "class", "price": "spot", "margin_rate": "rate"}
_NUMBERS = {"quantity", "price", "margin_rate", "deposit"}


def plain_number(text: str) -> str:
    """Return a typed number in plain form. Either decimal mark is taken, and the reader's language settles `1,200`."""
    readings = number_readings(text.strip())
    mark = "comma" if "," in text and get_language() == "fr" else "point"
    return f"{readings.get(mark, next(iter(readings.values()))):f}" if readings else text


def as_typed(fields: dict[str, str]) -> dict[str, str]:
    """Return a form's fields with the reader's decimal mark."""
    mark = "," if get_language() == "fr" else "."
    return {name: text.replace(".", mark) if name in _NUMBERS else text for name, text in fields.items()}


@dataclass
class Draft:
    settings: dict[str, str]
    legs: list[dict[str, str]] = field(default_factory=list)
    underlyings: list[dict[str, str]] = field(default_factory=list)
    close: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, query: QueryDict) -> Self:
        legs = [leg for place, leg in enumerate(_rows(query, _LEG)) if str(place) != query.get("remove")]
        typed = [row for row in _rows(query, _UNDERLYING) if row.keys() - {"symbol"}]
        return cls(_filled({name: query.get(name, "") for name in _SETTINGS}), legs, typed, query.getlist("close"))

    def start_from(self, account_id: int | None) -> None:
        """Switch the draft to an account, dropping typed prices and the closing of another account's positions."""
        if self.settings.pop("account", None) != (account_id and str(account_id)):
            self.close = []
        if account_id:
            self.settings["account"] = str(account_id)
            self.settings.pop("account_type", None)
            self.legs = [{name: text for name, text in leg.items() if name != "price"} for leg in self.legs]
            self.underlyings = []

    def data(self) -> dict[str, Any]:
        """Return the scenario as the API would be given it."""
        return {**self.settings, "legs": self.legs, "underlyings": self.underlyings, "close": self.close}

    def pairs(self) -> list[tuple[str, str]]:
        rows = [(leg, _LEG) for leg in self.legs] + [(each, _UNDERLYING) for each in self.underlyings]
        return [
            *self.settings.items(),
            *((alias, row.get(name, "")) for row, names in rows for name, alias in names.items()),
            *(("close", key) for key in self.close),
        ]

    @property
    def query(self) -> str:
        return urlencode(self.pairs())


def _rows(query: QueryDict, names: dict[str, str]) -> list[dict[str, str]]:
    cells = zip_longest(*map(query.getlist, names.values()), fillvalue="")
    return [_filled(dict(zip(names, row, strict=True))) for row in cells]


def _filled(fields: dict[str, str]) -> dict[str, str]:
    return {name: plain_number(text) if name in _NUMBERS else text for name, text in fields.items() if text.strip()}
