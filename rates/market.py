"""What is known of each underlying on one day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import OuterRef, Q, Subquery

from rates.calendar.service import desk_bank_calendar, desk_calendar
from rates.groups.standing import standings_on
from rates.history.in_force import RateInForce, rates_on, tracking_rates_on
from rates.history.series import history_of
from rates.models import FLOATING_CLASSES, AssetClass, Close, HistoryDefect, Underlying
from rates.schemes import DEFAULT_RULEBOOK
from rates.volatility.history import NoRateError
from rates.volatility.interval import CLOSES_NEEDED, Intervals
from tabular.wording import Message


@dataclass(frozen=True)
class Quote:
    """An underlying's price and rates on one day. Rates are in per cent.

    None means missing: an earlier day's close never stands in, except a currency's on a holiday of the Bank of Canada.
    """

    underlying: Underlying
    price: Decimal | None
    in_force: RateInForce
    doubt: Message | None = None  # why a stored close is withheld
    group: int | None = None
    has_listed_future: bool = False
    tracking: Mapping[str, Decimal] = field(default_factory=dict)  # by the symbol of the pair's other series
    note: Message | None = None  # says so, if the price is an earlier day's

    @property
    def rate(self) -> Decimal | None:
        return self.in_force.rate


class CarriedRate(NamedTuple):
    value: Decimal
    published_on: date

    def note(self, day: date) -> Message:
        return Message(
            "The Bank of Canada publishes no exchange rate on {day}. Its rates of {last} are used.",
            day=day,
            last=self.published_on,
        )


def carried_rates(day: date) -> dict[int, CarriedRate]:
    """Return, by currency id, the rates that stand in on a day when the exchange is open and the Bank of Canada is not.

    They are those of the Bank's last business day, and never older. A close entered for the day itself comes first.
    """
    bank = desk_bank_calendar()
    if not bank.covers(day) or bank.is_open(day) or not desk_calendar().is_open(day):
        return {}
    closes = Close.objects.filter(underlying__asset_class=AssetClass.CURRENCY)
    last = closes.filter(date=bank.previous(day)).exclude(underlying__in=closes.filter(date=day).values("underlying"))
    return {close.underlying_id: CarriedRate(close.value, close.date) for close in last}


def last_day_served(day: date) -> date:
    """Return the last day on which this day's exchange rates may be used."""
    bank = desk_bank_calendar()
    return bank.next(day) - timedelta(days=1) if bank.covers(day) and bank.covers(day + timedelta(weeks=2)) else day


def quotes_on(day: date, rulebook: str = DEFAULT_RULEBOOK) -> dict[int, Quote]:
    """The quote of everything that an account can hold, by its id."""
    prices = dict(Close.objects.filter(date=day).values_list("underlying", "value"))
    carried = carried_rates(day)
    prices |= {pk: rate.value for pk, rate in carried.items()}
    doubts = doubts_on(day)
    standings = {standing.currency.pk: standing for standing in standings_on(day)}
    tracking = defaultdict[int, dict[str, Decimal]](dict)
    for pair, in_force in tracking_rates_on(day, rulebook).items():
        if in_force.rate is not None:
            tracking[pair.first_id][pair.second.symbol] = tracking[pair.second_id][pair.first.symbol] = in_force.rate
    quotes = {}
    for underlying, in_force in rates_on(day, rulebook).items():
        if underlying.asset_class == AssetClass.FUTURE:
            continue
        pk = underlying.pk
        group = standings[pk].group if pk in standings else None
        quotes[pk] = Quote(
            underlying,
            None if pk in doubts else prices.get(pk),
            in_force,
            doubts.get(pk),
            group,
            pk in standings and standings[pk].has_listed_future,
            tracking[pk],
            note=carried[pk].note(day) if pk in carried else None,
        )
    return quotes


def doubts_on(day: date) -> dict[int, Message]:
    """Return, by underlying id, why the day's close is withheld: a jump that no one has confirmed.

    Either side of such a jump may be the wrong one. Only a series whose rate comes from its history is withheld.
    """
    jumps = HistoryDefect.objects.filter(Q(until=None) | Q(until__gt=day), date__lte=day, is_gap=False)
    jumps = jumps.filter(underlying__asset_class__in=FLOATING_CLASSES)
    return {jump.underlying_id: Message.from_json(jump.message) for jump in jumps.order_by("-date")}


def intervals_on(day: date, underlying_ids: Iterable[int]) -> dict[int, Decimal]:
    """The unrounded margin intervals, in per cent, on the closes up to `day`. A poor history has none."""
    closes = Close.objects.filter(underlying=OuterRef("pk"), date__lte=day).order_by("-date").values("date")
    underlyings = Underlying.objects.filter(pk__in=list(underlying_ids))
    intervals = {}
    for underlying in underlyings.annotate(first=Subquery(closes[CLOSES_NEEDED - 1 : CLOSES_NEEDED])):
        if underlying.first:
            history = history_of(underlying, underlying.first, day)
            with suppress(NoRateError):
                last = history.last_index(day, CLOSES_NEEDED)
                intervals[underlying.pk] = Intervals(history.moves).unrounded(last)
    return intervals
