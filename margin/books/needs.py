"""What the desk still lacks to compute the positions of a file. The sender is told, with what to send next."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping

from accounts.models import Participant
from accounts.own_market.quotes import facts_on
from accounts.positions.models import Position, Snapshot
from accounts.positions.snapshots import current_snapshots
from margin.books.capital import has_capital
from rates.models import Close, Underlying
from rates.products.models import Price, Product, Series
from tabular.wording import Message

_MOST_NAMED = 5


class Needs:
    def __init__(self) -> None:
        self._series = defaultdict[datetime.date, dict[int, Series]](dict)
        self._underlyings = defaultdict[datetime.date, dict[int, Underlying]](dict)

    def add(self, day: datetime.date, position: Position) -> None:
        valued = [position.underlying, position.against]
        if series := position.series:
            self._series[day][series.pk] = series
            if series.product.kind in (Product.Kind.OPTION, Product.Kind.WARRANT) or series.product.against_id:
                valued += [series.product.underlying, series.product.against]
        self._underlyings[day].update((each.pk, each) for each in valued if each)

    def of_market(self, day: datetime.date, participant_id: int | None = None) -> Iterator[Message]:
        """Yield a note on each kind of price that the day's positions lack.

        With a participant, its own prices count.
        """
        own = facts_on(participant_id, day) if participant_id else ({}, {})
        own_closes, own_prices = ({key for key, facts in each.items() if "price" in facts} for each in own)
        priced = Price.objects.filter(date=day).order_by().values_list("series", flat=True)
        if missing := self._series[day].keys() - set(priced) - own_prices:
            yield Message(
                "Series with no price on {date} ({count}): {names}. "
                "Their holders are incomplete until a clerk sends the prices table.",
                date=day,
                count=len(missing),
                names=_names(self._series[day], missing),
            )
        closed = Close.objects.filter(date=day).order_by().values_list("underlying", flat=True)
        if missing := self._underlyings[day].keys() - set(closed) - own_closes:
            yield Message(
                "Underlyings with no close on {date} ({count}): {names}. "
                "Their holders are incomplete until a clerk sends the closes table.",
                date=day,
                count=len(missing),
                names=_names(self._underlyings[day], missing),
            )


def of_participant(participant: Participant, day: datetime.date, *, needs_cash: bool) -> Iterator[Message]:
    if needs_cash and not current_snapshots(day, Snapshot.Kind.CASH).filter(participant=participant).exists():
        yield Message(
            "{code} has sent no cash for {date}. Its client accounts are incomplete until it sends the cash table, "
            "as a nil return if they have none.",
            code=participant.code,
            date=day,
        )
    if not has_capital(participant, day):
        yield Message(
            "{code} has no capital figures on {date}. Its capital is incomplete until it sends them.",
            code=participant.code,
            date=day,
        )


def _names(rows: Mapping[int, object], keys: set[int]) -> str:
    names = sorted(str(rows[key]) for key in keys)
    return ", ".join(names[:_MOST_NAMED]) + (", etc" if len(names) > _MOST_NAMED else "")
