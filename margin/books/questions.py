"""What the preview of a book may ask, each under its heading."""

from dataclasses import replace
from functools import cache

from margin.portfolio.columns import COLUMNS
from margin.portfolio.words import ASSET_CLASSES
from tabular.columns import Column, Number
from tabular.kinds.load import Load
from tabular.kinds.questions import Question
from tabular.problems import quoted
from tabular.wording import Message

_PRICES, _RATES = Message("Prices"), Message("Margin rates")
_TERMS = Message("Terms of securities and contracts")
_GROUPS = {
    "underlying_price": _PRICES,
    "price": _PRICES,
    "margin_rate": _RATES,
    "exchange_margin": _RATES,
    "reduced_margin": Message("Shares on the reduced-margin list"),
}


@cache
def column_of(key: str) -> Column:
    column = next(column for column in COLUMNS if column.key == key)
    if key == "underlying_price":
        return replace(column, type=Number(positive=True), en=("Closing price",), fr=("Cours de clôture",))
    return replace(column, type=ASSET_CLASSES) if key == "class" else column


def ask(
    load: Load, subject: str, key: str, *, label: Message | None = None, required: bool = True, current: object = None
) -> None:
    label = label or Message("{text}", text=quoted(subject))
    load.ask(Question(subject, column_of(key), label, _GROUPS.get(key, _TERMS), required, current))
