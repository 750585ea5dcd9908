"""Article 7210 2) B): term risk."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Self

from margin.rules.account import Position
from margin.rules.results import IncompleteError, Line
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.items import Item
from margin.rules.unhedged.matching import Match, Maturity, Provisos, best_matches
from margin.rules.unhedged.wording import line
from rates.calendar.days import Calendar, OutsideCalendar, exchange_calendar

DAYS_IN_YEAR = 365
_PLACES = 12


def to_decimal(number: Fraction, places: int = _PLACES) -> Decimal:
    return Decimal(f"{round(number * 10**places)}e-{places}")


@dataclass(frozen=True)
class Horizon:
    """Classifies a due date, as seen from one day: spot or term, and near or far."""

    day: date
    rulebook: Rulebook
    calendar: Calendar | None = None

    def is_spot(self, due: date | None) -> bool:
        if due is None:
            return True
        if "spot_days" in self.rulebook.parameters:
            return (due - self.day).days <= self.rulebook["spot_days"]
        try:
            return due <= (self.calendar or exchange_calendar()).add(self.day, int(self.rulebook["spot_business_days"]))
        except OutsideCalendar as error:
            raise IncompleteError(error.message) from error

    def is_far(self, due: date) -> bool:
        """Return whether a date is beyond the near period. That is in calendar years: from 29 February, to the 28th."""
        return (due.year - int(self.rulebook["near_years"]), due.month, due.day) > self.day.timetuple()[:3]


@dataclass(frozen=True)
class TermRates:
    """A group's rates on one day."""

    horizon: Horizon
    yearly: Decimal
    maximum: Decimal
    offset_cap: Decimal

    @classmethod
    def of(cls, group: int, horizon: Horizon) -> Self:
        names = ("term_rate", "maximum_term_rate", "offset_cap")
        return cls(horizon, *(horizon.rulebook[f"{name}_group_{group}"] for name in names))

    def weighted(self, due: date) -> Fraction:
        """Return the term risk rate for a due date: the yearly rate times the term, up to the maximum.

        Article 7210 2) B) ii) and iii) weight terms up to two years. The same weighting is used beyond them.
        """
        if self.horizon.is_spot(due):
            return Fraction(0)
        days = (due - self.horizon.day).days
        return min(Fraction(self.yearly) * days / DAYS_IN_YEAR, Fraction(self.maximum))


def term_lines(items: Sequence[tuple[Item, Fraction]], spot: Decimal, rates: TermRates) -> list[Line]:
    """The least term risk of one currency's items, each given with its weighted rate."""
    exact = list(_TermRisk(items, spot, rates).charges())
    # Days over 365 give endless decimals. Rounding the running total, not each line, keeps the sum exact.
    lines, total = [], Fraction(0)
    for amount, unpriced in exact:
        cut = to_decimal(total + amount) - to_decimal(total)
        total += amount
        lines.append(replace(unpriced, stated=cut, requirement=cut))
    return lines


class _TermRisk:
    def __init__(self, items: Sequence[tuple[Item, Fraction]], spot: Decimal, rates: TermRates) -> None:
        self.currency = items[0][0].currency
        self.spot = Fraction(spot)
        self.rates = rates
        self.provisos = Provisos(int(rates.horizon.rulebook["netting_days"]), Fraction(rates.offset_cap))
        self.items: dict[Maturity, list[Item]] = defaultdict(list)
        for item, rate in items:
            due = item.due or rates.horizon.day
            self.items[Maturity(due, item.amount > 0, rates.horizon.is_far(due), rate)].append(item)
        self.amounts = {m: sum((Fraction(abs(i.amount)) for i in held), Fraction(0)) for m, held in self.items.items()}

    def charges(self) -> Iterator[tuple[Fraction, Line]]:
        matches = best_matches(self.amounts, self.provisos)
        left = dict(self.amounts)
        for match in matches:
            left[match.near] -= match.near_amount
            left[match.far] -= match.far_amount
        for is_far in (False, True):
            if unmatched := {m: amount for m, amount in sorted(left.items()) if amount * m.rate and m.is_far == is_far}:
                yield self._unmatched(unmatched, is_far)
        yield from map(self._matched, matches)

    def _unmatched(self, amounts: dict[Maturity, Fraction], is_far: bool) -> tuple[Fraction, Line]:
        assets, liabilities = (
            self.spot * sum(m.rate * amount for m, amount in amounts.items() if m.is_asset == side)
            for side in (True, False)
        )
        charge = max(assets, liabilities) if is_far else abs(assets - liabilities)
        return charge, self._line(
            "currency_far" if is_far else "currency_near",
            sum(amounts.values(), Fraction(0)),
            amounts.items(),
            asset_term_risk=assets,
            liability_term_risk=liabilities,
        )

    def _matched(self, match: Match) -> tuple[Fraction, Line]:
        near, far, near_amount, amount = match
        value, ratio = amount * self.spot, near_amount / amount
        rate = self.provisos.rate(near, far, ratio)
        terms = {
            "near_term_risk": value * ratio * near.rate,
            "far_term_risk": value * far.rate,
            "matched_value": value,
            "days_apart": Fraction((far.due - near.due).days),
        }
        legs = ((near, near_amount), (far, amount))
        if self.provisos.are_close(near, far) and rate == abs(far.rate - ratio * near.rate):
            return value * rate, self._line("currency_matched_net", amount, legs, **terms)
        return value * rate, self._line("currency_matched_cap", amount, legs, offset_cap=self.provisos.cap, **terms)

    def _line(
        self, rule: str, quantity: Fraction, parts: Iterable[tuple[Maturity, Fraction]], **terms: Fraction
    ) -> Line:
        return line(
            rule,
            self.currency,
            to_decimal(quantity, 2),
            Decimal(0),
            (leg for maturity, amount in parts for leg in self._legs(maturity, amount)),
            **{name: to_decimal(value) for name, value in terms.items()},
            spot=to_decimal(self.spot),
            term_rate=self.rates.yearly,
            maximum_term_rate=self.rates.maximum,
        )

    def _legs(self, maturity: Maturity, amount: Fraction) -> Iterator[Position]:
        """Yield the positions behind an amount. Those that fall due together share it in proportion."""
        share = amount / self.amounts[maturity]
        for item in self.items[maturity]:
            whole = item.position
            yield whole if share == 1 else replace(whole, quantity=to_decimal(Fraction(whole.quantity) * share, 2))
