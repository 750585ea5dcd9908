"""One account's figures in one currency, worded from what its result stored."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import gettext

from margin.pages.explaining import Leg, explain
from margin.rules.instruments import Forward, Future, Underlying
from margin.rules.results import ZERO
from margin.rules.storage import leg_to_json
from margin.rules.unhedged.concentration import NOT_UNDER_THE_ARTICLE
from margin.rules.unhedged.exposure import base_currency
from margin.rules.unhedged.items import CAD, Item, Quotes, canadian_items, foreign_positions, is_security, items_of
from margin.rules.unhedged.term import Horizon, TermRates, to_decimal
from margin.runs.models import AccountResult


class ItemRow(NamedTuple):
    kind: str
    due: date | None
    days: int | None
    amount: Decimal | None  # None for Canadian dollars, in an account that is kept in this currency
    value: Decimal | None
    term_rate: Decimal | None  # in per cent, weighted and capped
    term_risk: Decimal | None  # before any netting


class AccountExplanation:
    def __init__(self, result: AccountResult, currency: str) -> None:
        self.result, self.currency = result, currency
        self.margin = Decimal((result.currency_margins or {})[currency])
        explained = explain(result)
        self.lines = [
            line
            for line in (explained.lines if explained else ())
            if line.stored.get("currency") == currency and line.stored["rule"] != NOT_UNDER_THE_ARTICLE
        ]

    def items(self) -> list[ItemRow]:
        """Each position, with its term risk when the account is charged any."""
        account = self.result.explanation.inputs()
        base, held = base_currency(account), foreign_positions(account.positions)
        items = [item for p in held for item in items_of(p, lambda _: ZERO) if item.currency == self.currency]
        if base and base.symbol == self.currency:
            items += canadian_items(account, lambda _: ZERO)
        quotes = Quotes(account.positions, base)
        underlying = quotes.underlying(self.currency)
        horizon = Horizon(self.result.date, self.result.run.rules())
        has_term_risk = any("term_rate" in line.stored["terms"] for line in self.lines)
        rates = TermRates.of(quotes.group(self.currency), horizon) if has_term_risk else None
        items.sort(key=lambda item: item.due or date.min)
        return list(self._item_rows(items, None if underlying.currency else underlying.price, rates, base))

    def _item_rows(
        self, items: list[Item], spot: Decimal | None, rates: TermRates | None, base: Underlying | None
    ) -> Iterator[ItemRow]:
        for item in items:
            is_canadian, is_home = item.currency == CAD, base and item.currency == base.symbol
            value = item.amount if is_canadian else None if spot is None else item.amount * spot
            rate = rates.weighted(item.due) if rates and item.due and not is_home else None
            yield ItemRow(
                f"{_kind(item)} ({CAD})" if is_canadian else _kind(item),
                item.due,
                (item.due - self.result.date).days if item.due else None,
                None if is_canadian else item.amount,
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
        pair = f" {instrument.underlying.symbol}/{instrument.against.symbol}" if instrument.against else ""
        return gettext("Futures contract") + pair
    if is_security(instrument):
        return Leg(leg_to_json(item.position)).name
    if getattr(instrument, "non_allowable", False):
        return gettext("Non-allowable asset")
    return gettext("Asset") if item.amount > 0 else gettext("Liability")
