"""Stored closes as histories, and the method that each rulebook applies to them."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from rates.groups.standing import Tables
from rates.models import AssetClass, Close, ResetPeriod, Underlying
from rates.schemes import SCHEMES, Minimum
from rates.securities.models import Split
from rates.volatility.floating import Floating
from rates.volatility.history import History
from rates.volatility.life import Floor, Method
from rates.volatility.offside import Offside


def history_of(
    underlying: Underlying,
    first: date = date.min,
    last: date = date.max,
    *,
    proposed: Mapping[date, Decimal] | None = None,
) -> History:
    """Return an underlying's history of closes, as it would be with the `proposed` ones stored.

    The closes before a split are adjusted, so that the split is no move.
    """
    rows = Close.objects.filter(underlying=underlying, date__range=(first, last)).order_by()
    closes, confirmed = {}, set()
    for day, value, is_confirmed in rows.values_list("date", "value", "is_confirmed"):
        closes[day] = value.normalize()  # Messages repeat it, without the database's trailing zeros.
        if is_confirmed:
            confirmed.add(day)
    closes.update(proposed or {})
    confirmed.difference_update(proposed or {})
    if closes and (splits := splits_of(underlying)):
        latest = max(closes)
        closes = {day: value / Split.shares_for_one(splits, day, latest) for day, value in closes.items()}
    return History.of(underlying.symbol, closes, confirmed=confirmed, invertible=underlying.is_currency)


def splits_of(underlying: Underlying) -> list[Split]:
    can_split = underlying.asset_class in (AssetClass.EQUITY, AssetClass.INDEX_UNIT)
    return list(Split.objects.filter(underlying=underlying)) if can_split else []


class Methods:
    """The method and the floors of one series, or of a pair, under each rulebook."""

    def __init__(self, underlying: Underlying, against: Underlying | None = None) -> None:
        self._underlying, self._against = underlying, against
        self._is_currency = underlying.is_currency and against is None
        periods = ResetPeriod.objects.filter(asset_class=underlying.asset_class).order_by("effective_from")
        self._reset_periods = tuple(periods.values_list("effective_from", "days"))
        self._groups = dict(underlying.memberships.values_list("effective_from", "group"))
        self._tables = Tables()

    def method(self, rulebook: str) -> Method:
        scheme = SCHEMES[rulebook]
        if self._is_currency and not scheme.currencies_float:
            return Offside()
        return Floating(self._reset_periods, scheme.cushion)

    def floors(self, rulebook: str, since: date) -> tuple[Floor, ...]:
        if self._is_currency:
            return self._tables.floors(rulebook, self._groups, since)
        scheme = SCHEMES[rulebook]
        is_index = self._underlying.asset_class in (AssetClass.INDEX, AssetClass.INDEX_UNIT)
        minimum = scheme.tracking_minimum if self._against else scheme.index_minimum if is_index else Minimum()
        is_sector = any(each and each.is_sector for each in (self._underlying, self._against))
        return (Floor(since, minimum.sector if is_sector else minimum.broad),)
