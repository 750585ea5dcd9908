"""One account's figures in one currency, worded from what its result stored."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import gettext

from margin.dashboard.explaining import explain
from margin.rules.instruments import Forward, Future
from margin.rules.results import ZERO
from margin.rules.unhedged.items import Item, Quotes, is_currency_position, is_foreign_security, items_of
from margin.rules.unhedged.term import Horizon, TermRates, to_decimal
from margin.runs.models import AccountResult


class ItemRow(NamedTuple):
    kind: str
    due: date | None
    days: int | None
    amount: Decimal
    value: Decimal | None
    term_rate: Decimal | None  # in per cent, weighted and capped
    term_risk: Decimal | None  # before any netting


class AccountExplanation:
    def __init__(self, result: AccountResult, currency: str) -> None:
        self.result, self.currency = result, currency
        self.margin = Decimal((result.currency_margins or {})[currency])
        explained = explain(result)
        self.lines = [line for line in explained.lines if line.stored.get("currency") == currency] if explained else []

    def items(self) -> list[ItemRow]:
        """Each position, with its term risk when the account is charged any."""
        positions = self.result.explanation.inputs().positions
        held = (p for p in positions if is_currency_position(p.instrument) or is_foreign_security(p.instrument))
        items = [item for p in held for item in items_of(p, lambda _: ZERO) if item.currency == self.currency]
        underlying = Quotes(positions).underlying(self.currency)
        horizon = Horizon(self.result.date, self.result.run.rules())
        has_term_risk = any("term_rate" in line.stored["terms"] for line in self.lines)
        rates = TermRates.of(underlying.group, horizon) if has_term_risk and underlying.group else None
        items.sort(key=lambda item: item.due or date.min)
        return list(self._item_rows(items, None if underlying.currency else underlying.price, rates))

    def _item_rows(self, items: list[Item], spot: Decimal | None, rates: TermRates | None) -> Iterator[ItemRow]:
        for item in items:
            value = None if spot is None else item.amount * spot
            rate = rates.weighted(item.due) if rates and item.due else None
            yield ItemRow(
                _kind(item),
                item.due,
                (item.due - self.result.date).days if item.due else None,
                item.amount,
                value,
                None if rate is None else to_decimal(100 * rate),
                None if rate is None or value is None else to_decimal(Fraction(abs(value)) * rate),
            )


def _kind(item: Item) -> str:
    instrument = item.position.instrument
    if isinstance(instrument, Forward):
        other = instrument.against.symbol if instrument.against else "CAD"
        return f"{gettext('Forward')} {instrument.underlying.symbol}/{other}"
    if isinstance(instrument, Future):
        return gettext("Futures contract")
    if is_foreign_security(instrument):
        return instrument.underlying.symbol
    if getattr(instrument, "non_allowable", False):
        return gettext("Non-allowable asset")
    return gettext("Asset") if item.amount > 0 else gettext("Liability")
