"""An account under article 7210: which paragraph margins each position, and what its options may pair with."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from margin.rules.account import Account, AccountType, Counterparty, Position
from margin.rules.gaps import name_of
from margin.rules.instruments import Forward, Future, Holding, Underlying
from margin.rules.results import EXACT, ZERO, IncompleteError, Line
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.crosses import cross_lines
from margin.rules.unhedged.futures import futures_lines
from margin.rules.unhedged.general import NetPosition, total
from margin.rules.unhedged.items import (
    CAD,
    Item,
    OwnRate,
    Priced,
    Quotes,
    SeriesRate,
    canadian_items,
    foreign_positions,
    is_cash,
    is_currency_position,
    is_foreign_security,
    is_security,
    items_of,
    without_loan_value,
)
from margin.rules.unhedged.term import Horizon
from margin.rules.unhedged.wording import line
from rates.calendar.days import Calendar
from rates.groups.tables import AFTER_AMENDMENT, RESIDUAL_GROUP
from tabular.wording import Message

IMPLAUSIBLE = 10  # a contract rate this many times above or below the spot rate is refused

_EXEMPTIONS = {
    Counterparty.ACCEPTABLE_INSTITUTION: "currency_institution",
    Counterparty.ACCEPTABLE_COUNTERPARTY: "currency_at_market",
    Counterparty.REGULATED_ENTITY: "currency_at_market",
}
_HIGHEST_GROUP_RATE = AFTER_AMENDMENT[RESIDUAL_GROUP].spot / 100
_IN_THE_BASE = "currency_of_the_account"
_CASH = "currency_cash"


class Pairable(NamedTuple):
    """A net position that options may pair with. Each unit left unpaired costs `unit_cost`."""

    underlying: Underlying
    amount: Decimal
    unit_cost: Decimal


class Exposure:
    """What article 7210 asks of one account, before it is known how much currency pairs with its options."""

    def __init__(self, cited: Callable[[Line], Line] = lambda line: line) -> None:
        self._cited = cited
        self.pairable: dict[str, Pairable] = {}
        self.equity = ZERO
        self.waives_deficiency = False  # 4) i), for an account that holds nothing but currency
        self.notes: list[Message] = []
        self.net_positions: dict[str, NetPosition] = {}
        self.other_lines: list[Line] = []
        self.base_currency = ""

    def lines(self, paired: Mapping[str, Decimal] | None = None) -> list[Line]:
        """Return the account's lines.

        `paired` gives the units of each currency used in offsets, which bear no spot risk.
        """
        taken = paired or {}
        with localcontext(EXACT):
            netted = [each for code, net in self.net_positions.items() for each in net.lines(taken.get(code, ZERO))]
        # The risk on Canadian dollars is that of the base currency's rate, and counts toward its concentration.
        return [
            self._cited(replace(each, currency=self.base_currency or CAD) if each.currency == CAD else each)
            for each in netted + self.other_lines
        ]


def assess(
    account: Account,
    rulebook: Rulebook,
    day: date,
    own_rate: OwnRate,
    calendar: Calendar | None = None,
    series_rate: SeriesRate = without_loan_value,
    taken: Mapping[str, Decimal] | None = None,
) -> Exposure:
    """Apply article 7210 to an account. Raise `IncompleteError` for a missing price, rate or group.

    `own_rate` gives a security's normal rate. `taken` is what offsets are already known to take of each currency.
    """
    with localcontext(EXACT):
        held, base = foreign_positions(account.positions), base_currency(account)
        if not (held or base or taken):
            return Exposure()
        assessment = _Assessment(account, Quotes(account.positions, base, rulebook), Horizon(day, rulebook, calendar))
        canadian = canadian_items(account, own_rate, series_rate) if base else []
        return assessment.of([items_of(position, own_rate, series_rate) for position in held], canadian, taken or {})


def base_currency(account: Account) -> Underlying | None:
    """Return the currency in which a non-exempt client's account is kept, if it is foreign (article 7210 4 iii)."""
    is_other = account.account_type is AccountType.CLIENT and account.counterparty not in _EXEMPTIONS
    return account.base_currency if is_other else None


class _Assessment:
    def __init__(self, account: Account, quotes: Quotes, horizon: Horizon) -> None:
        self.account, self.quotes, self.horizon = account, quotes, horizon
        self.is_firm = account.account_type is AccountType.FIRM
        self.exemption = None if self.is_firm else _EXEMPTIONS.get(account.counterparty)
        self.exposure = Exposure(horizon.rulebook.cited)
        self.spares_cash = horizon.rulebook.get("client_cash_margined") == 0
        if base := base_currency(account):
            self.exposure.base_currency = base.symbol
        self.netted: dict[str, list[Item]] = defaultdict(list)
        self.spared: dict[tuple[str, str], list[Item]] = defaultdict(list)
        self.futures: list[Position] = []
        self.unrecognized: list[Position] = []
        self.crosses: list[Sequence[Item]] = []

    def of(
        self, positions: Sequence[Sequence[Item]], canadian: Sequence[Item], taken: Mapping[str, Decimal]
    ) -> Exposure:
        exposure, quotes = self.exposure, self.quotes
        self._count_equity(positions)
        for items in positions:
            (self._sort_inventory if self.is_firm else self._sort_client)(items)
        for item in canadian:
            self._sort_client([item])
        for currency in taken.keys() - self.netted.keys():
            nothing = Position(Holding(quotes.underlying(currency)), ZERO)
            self.netted[currency].append(Item(nothing, currency, ZERO, None))

        for currency, items in sorted(self.netted.items()):
            if all(map(self._needs_no_rate, items)):
                continue
            net = exposure.net_positions[currency] = NetPosition(items, quotes, self.horizon, taken.get(currency, ZERO))
            if net.free:
                exposure.pairable[currency] = Pairable(quotes.underlying(currency), net.free, net.spot * net.rate)
        for (currency, rule), items in sorted(self.spared.items()):
            amount = sum((item.amount for item in items), ZERO)
            exposure.other_lines.append(line(rule, currency, abs(amount), ZERO, (item.position for item in items)))
            if amount and rule in (self.exemption, _IN_THE_BASE):
                exposure.pairable[currency] = Pairable(quotes.underlying(currency), amount, ZERO)
            elif amount and rule == _CASH:  # beside any net position in the same currency
                exposure.pairable[f"{currency} cash"] = Pairable(quotes.underlying(currency), amount, ZERO)
        futures_rule = "currency_futures_elected" if self.is_firm else "currency_futures"
        for at_the_exchange in futures_lines(futures_rule, self.futures, quotes, hedger=self.account.hedger):
            exposure.other_lines += self._or_by_their_legs(at_the_exchange)
        exposure.other_lines += futures_lines(
            "currency_futures_unrecognized", self.unrecognized, quotes, hedger=self.account.hedger
        )
        exposure.other_lines += cross_lines(self.crosses, quotes, self.horizon)
        exposure.notes += quotes.notes.values()
        return exposure

    def _or_by_their_legs(self, at_the_exchange: Line) -> list[Line]:
        """Return the exchange's margin under 3) A), or the margin by legs under 3) C) if that is less.

        Only a firm's futures between two foreign currencies have this choice.
        """
        months = [items_of(leg, lambda _: ZERO) for leg in at_the_exchange.legs]
        if not (self.is_firm and self._is_listed_cross(months[0])):
            return [at_the_exchange]
        return min([at_the_exchange], cross_lines(months, self.quotes, self.horizon), key=total)

    def _is_listed_cross(self, items: Sequence[Item]) -> bool:
        return len(items) == 2 and all(self.quotes.has_listed_future(item.currency) for item in items)

    def _count_equity(self, positions: Sequence[Sequence[Item]]) -> None:
        on_forwards = ZERO
        for items in positions:
            if isinstance(items[0].position.instrument, Forward):
                on_forwards += self._value(items)
            else:
                self.exposure.equity += self._value(items)
        if self.exemption == "currency_institution":
            self.exposure.waives_deficiency = all(is_currency_position(p.instrument) for p in self.account.positions)
            if not self.exposure.waives_deficiency:
                on_forwards = max(on_forwards, ZERO)
        self.exposure.equity += on_forwards

    def _value(self, items: Sequence[Item]) -> Decimal:
        """Return what a position adds to equity: currency at the spot rate, or a forward's gain or loss.

        Futures add nothing, since they settle daily. Securities are valued by the engine.
        """
        instrument = items[0].position.instrument
        if isinstance(instrument, Future) and instrument.against:
            self._check_rate(instrument)
        if isinstance(instrument, Future) or is_foreign_security(instrument):
            return ZERO
        value = sum((item.amount * self.quotes.spot(item.currency) for item in items), ZERO)
        if not isinstance(instrument, Forward):
            return value
        self._check_rate(instrument)
        if instrument.against:
            return value
        if instrument.price is None:
            self._note(
                Message(
                    "A forward in {currency} has no contract rate: its gain or loss is not in equity.",
                    currency=items[0].currency,
                )
            )
            return ZERO
        return value - items[0].amount * instrument.price

    def _check_rate(self, contract: Forward | Future) -> None:
        """Refuse a contract rate that is far from the spot rate.

        One typed in cents would pass for a huge gain or loss.
        """
        currency = contract.underlying.symbol
        spot = self.quotes.spot(currency) / (self.quotes.spot(contract.against.symbol) if contract.against else 1)
        if contract.price is None or spot / IMPLAUSIBLE < contract.price < spot * IMPLAUSIBLE:
            return
        if isinstance(contract, Future):
            cause = Message(
                "The price of {name}, {rate}, is too far from the spot rate. Check its unit.",
                name=name_of(contract),
                rate=contract.price,
            )
        else:
            cause = Message(
                "The contract rate of a forward in {currency}, {rate}, is too far from the spot rate. Check its unit.",
                currency=currency,
                rate=contract.price,
            )
        raise IncompleteError(cause)

    def _sort_inventory(self, items: Sequence[Item]) -> None:
        """Put a firm's position under paragraph 2 of article 7210, or under 1) G) or 3 if the firm has so elected."""
        first, instrument = items[0], items[0].position.instrument
        if isinstance(instrument, Holding):
            if self.account.exclude_non_allowable and instrument.non_allowable and first.amount > 0:
                self.spared[first.currency, "currency_non_allowable"].append(first)
                return
        elif self.account.alternative_method:
            if isinstance(instrument, Future) and instrument.margins and self.quotes.has_listed_future(first.currency):
                self.futures.append(first.position)
                return
            if self._is_listed_cross(items):
                self.crosses.append(items)
                return
            if isinstance(instrument, Future) and not instrument.margins:
                self._note(
                    Message(
                        "The exchange's margin on the {currency} future is not known, so it stays in the net position.",
                        currency=first.currency,
                    )
                )
        if isinstance(instrument, Future) and not instrument.is_recognized:
            self.unrecognized.append(first.position)
        self._net(items)

    def _sort_client(self, items: Sequence[Item]) -> None:
        """Put a client's position under the part of article 7210 4) that margins or exempts it."""
        position = items[0].position
        if isinstance(position.instrument, Future) and self.exemption is None:
            self.futures.append(position)
            return
        for item in items:
            if self.exemption:
                self.spared[item.currency, self.exemption].append(item)
            elif item.currency == self.exposure.base_currency:
                self.spared[item.currency, _IN_THE_BASE].append(item)
            elif self.spares_cash and is_cash(item, self.horizon.day):
                self.spared[item.currency, _CASH].append(item)
            elif is_security(position.instrument) and (
                self._needs_no_rate(item) or item.security_rate > self.quotes.spot_rate(item.currency)
            ):
                self.spared[item.currency, "currency_security"].append(item)
            else:
                self._net([item])

    def _needs_no_rate(self, item: Item) -> bool:
        """Return whether an option can be margined although its currency has no spot risk rate.

        That is so when the option's own margin is high enough that no group's rate would add to it.
        """
        if self.quotes.has_rate(item.currency) or not isinstance(item.position.instrument, Priced):
            return False
        return item.security_rate >= 1 if self.is_firm else item.security_rate > _HIGHEST_GROUP_RATE

    def _net(self, items: Sequence[Item]) -> None:
        for item in items:
            if item.amount:
                self.netted[item.currency].append(item)

    def _note(self, note: Message) -> None:
        if note not in self.exposure.notes:
            self.exposure.notes.append(note)
