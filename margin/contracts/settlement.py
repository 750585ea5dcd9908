"""Articles 6674, 6676 and 6791: cash settlement at expiry."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from margin.contracts.models import Fixing
from margin.contracts.specification import bourse_options
from margin.rules.results import ZERO
from rates.models import AssetClass, Close
from rates.products.models import Product, Series, Settlement


def cash_settled(among: QuerySet[Series] | None = None) -> QuerySet[Series]:
    """The Bourse's options that settle in cash, by default the desk's. The others are delivered (6674 b and c)."""
    products = bourse_options(Product.everyones.all()).filter(kind=Product.Kind.OPTION, settlement=Settlement.CASH)
    series = Series.objects.all() if among is None else among
    return series.filter(product__in=products).select_related("product__underlying")


def fixings_on(days: Iterable[date]) -> dict[tuple[int, date], Fixing]:
    """Return the fixings of these days, by the underlying's id and the day.

    A rate imported from the Bank of Canada stands as an unsaved fixing. No other close does, nor another day's.
    """
    wanted = set(days)
    closes = Close.objects.filter(date__in=wanted, underlying__asset_class=AssetClass.CURRENCY)
    published = closes.filter(source=Close.Source.VALET)
    found = [
        *(Fixing(underlying_id=close.underlying_id, date=close.date, value=close.value) for close in published),
        *Fixing.objects.filter(date__in=wanted),
    ]
    return {(fixing.underlying_id, fixing.date): fixing for fixing in found}


def fixings_for(series: Collection[Series]) -> dict[int, Fixing]:
    """The fixing of each series that has one, by the series' id."""
    known = fixings_on(each.expiry for each in series)
    return {each.pk: fixing for each in series if (fixing := known.get((each.product.underlying_id, each.expiry)))}


def contract_value(series: Series, fixing: Fixing) -> Decimal:
    """What the holder of one contract receives, and its writer pays. An option out of the money lapses."""
    gain = fixing.value - series.strike_in_dollars
    in_the_money = max(gain if series.kind == Series.Kind.CALL else -gain, ZERO)
    return in_the_money * series.product.unit * (fixing.exchange_rate or 1)


def settlement_values(day: date, series_ids: Iterable[int]) -> dict[int, Decimal]:
    """The series that are settled by `day`, so bear no margin, each with the dollars a contract still to change hands.

    Cash moves after the expiry day: until then the amount belongs in equity, and afterwards it is in the cash balance.
    """
    expired = list(cash_settled(Series.everyones.all()).filter(pk__among=list(series_ids), expiry__lte=day))
    fixings = fixings_for(expired)
    return {
        series.pk: contract_value(series, fixings[series.pk]) if series.expiry == day else ZERO
        for series in expired
        if series.pk in fixings
    }
