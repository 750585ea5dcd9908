"""Each class's limit and threshold on a day: the rule's own figures, as volumes and notices change them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from margin.limits.keys import ClassKey
from margin.limits.models import LimitNotice, TradingVolume
from margin.rules.limits.positions import OptionClass
from margin.rules.limits.schedule import (
    NAMED_FUTURES,
    NOTICE_ARTICLE,
    THRESHOLDS,
    Figure,
    category_of,
    standard_limit,
)
from rates.calendar.service import desk_calendar
from rates.models import Underlying
from rates.models.ownership import DESKS_FIRST
from rates.products.models import Product

Change = TypeVar("Change", LimitNotice, TradingVolume)


class Classes:
    def __init__(self, day: date) -> None:
        self.day = day
        calendar = desk_calendar()
        # A day's closing positions open the next day, so the next day's notices already concern them.
        self._known_by = calendar.next(day) if calendar.covers(day) else day
        self._underlyings: dict[int, tuple[str, str]] = {}
        # By symbol and asset class: the id and owner of each underlying of that name, the desk's first.
        self._namesakes: defaultdict[tuple[str, str], list[tuple[int, int | None]]] = defaultdict(list)
        rows = Underlying.everyones.order_by(DESKS_FIRST, "pk")
        for pk, symbol, asset_class, owner in rows.values_list("pk", "symbol", "asset_class", "owner"):
            self._underlyings[pk] = symbol, asset_class
            self._namesakes[symbol, asset_class].append((pk, owner))
        self._notices: defaultdict[ClassKey | str, list[LimitNotice]] = defaultdict(list)
        for notice in LimitNotice.objects.order_by("-effective_from"):
            subject = ClassKey(notice.underlying_id, notice.on_future) if notice.underlying_id else notice.category
            self._notices[subject].append(notice)
        self._volumes: defaultdict[int, list[TradingVolume]] = defaultdict(list)
        for volume in TradingVolume.objects.order_by("-effective_from"):
            self._volumes[volume.underlying_id].append(volume)
        self._today: dict[ClassKey, OptionClass] = {}
        self._coming: dict[ClassKey, list[tuple[date, OptionClass]]] = {}

    def __getitem__(self, key: ClassKey) -> OptionClass:
        if key not in self._today:
            self._today[key] = self._on(key, self.day)
        return self._today[key]

    def key_of(self, underlying_id: int, on_future: bool, participant_id: int | None) -> ClassKey:
        """Return the class of an underlying. All listings of one security make one class.

        Only the listings that this firm knows are considered or, with no firm, every firm's.
        """
        namesakes = self._namesakes[self._underlyings[underlying_id]]
        first = next(pk for pk, owner in namesakes if participant_id is None or owner in (None, participant_id))
        return ClassKey(first, on_future)

    def is_under_rule_six(self, key: ClassKey, participant_id: int | None = None) -> bool:
        """Tell whether a class falls under Rule Six's limits.

        Options always do. Futures do only if there are options on them, or if the rule or a notice names them.
        """
        if not key.on_future or self._notices[key] or self[key].category in NAMED_FUTURES:
            return True
        name = self._underlyings[key.underlying_id]
        return any((owner, *name) in self._with_options_on_futures for owner in (None, participant_id))

    @cached_property
    def _with_options_on_futures(self) -> set[tuple[int | None, str, str]]:
        options = Product.everyones.filter(kind=Product.Kind.FUTURE_OPTION)
        return set(options.values_list("owner", "underlying__symbol", "underlying__asset_class"))

    def coming(self, key: ClassKey) -> list[tuple[date, OptionClass]]:
        """Return the announced changes of a class's limit, the nearest first."""
        if key not in self._coming:
            self._coming[key] = list(self._changes(key))
        return self._coming[key]

    def _changes(self, key: ClassKey) -> Iterator[tuple[date, OptionClass]]:
        before = self[key]
        changes = [*self._notices[key], *self._notices[before.category], *self._volumes[key.underlying_id]]
        days = {each.effective_from for each in changes if each.warns_from <= self._known_by}
        for day in sorted(day for day in days if day > self.day):
            after = self._on(key, day)
            if after.limit.contracts != before.limit.contracts:
                yield day, after
            before = after

    def _on(self, key: ClassKey, day: date) -> OptionClass:
        symbol, asset_class = self._underlyings[key.underlying_id]
        category = category_of(asset_class, symbol, key.on_future)
        volume = self._latest(self._volumes[key.underlying_id], day)
        figures = (volume.six_month_volume, volume.shares_outstanding) if volume else (None, None)
        limit, threshold = standard_limit(category, *figures, on_future=key.on_future), THRESHOLDS[category]
        # A notice on index options, say, is not one on index futures.
        is_of_category = not key.on_future or category in NAMED_FUTURES
        general = self._latest(self._notices[category], day) if is_of_category else None
        own = self._latest(self._notices[key], day)
        for notice in filter(None, (general, own)):
            if notice.limit:
                limit = Figure(notice.limit, NOTICE_ARTICLE, notice.effective_from)
            if notice.threshold:
                threshold = Figure(notice.threshold, threshold.article, notice.effective_from)
        unit = Decimal(own.unit) if own and own.unit else None
        return OptionClass(symbol, category, limit, threshold, key.on_future, unit)

    def _latest(self, changes: Sequence[Change], day: date) -> Change | None:
        known = (each for each in changes if each.warns_from <= self._known_by)
        return next((each for each in known if each.effective_from <= day), None)
