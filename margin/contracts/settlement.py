"""Articles 6674, 6676 and 6791: cash settlement at expiry."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from margin.contracts.models import Fixing
from margin.rules.results import ZERO
from rates.models import AssetClass, Close
from rates.products.models import ClearingHouse, Series


def cash_settled() -> QuerySet[Series]:
    """The Bourse's options that settle in cash. The others are delivered (6674 b and c)."""
    classes = Q(product__underlying__asset_class__in=[AssetClass.CURRENCY, AssetClass.INDEX])
    options = Series.objects.filter(kind__in=[Series.Kind.CALL, Series.Kind.PUT])
    return options.filter(classes, product__clearing_house=ClearingHouse.CDCC).select_related("product__underlying")


def fixings_for(series: Iterable[Series]) -> dict[int, Fixing]:
    """The fixing of each series that has one, by the series' id.

    A rate imported from the Bank of Canada stands as an unsaved fixing. No other close does, nor another day's.
    """
    wanted = {each.pk: (each.product.underlying_id, each.expiry) for each in series}
    where = {"underlying__in": {key[0] for key in wanted.values()}, "date__in": {key[1] for key in wanted.values()}}
    published = Close.objects.filter(source=Close.Source.VALET, underlying__asset_class=AssetClass.CURRENCY, **where)
    found = [
        *(Fixing(underlying_id=close.underlying_id, date=close.date, value=close.value) for close in published),
        *Fixing.objects.filter(**where),
    ]
    known = {(fixing.underlying_id, fixing.date): fixing for fixing in found}
    return {series_id: known[key] for series_id, key in wanted.items() if key in known}


def contract_value(series: Series, fixing: Fixing) -> Decimal:
    """What the holder of one contract receives, and its writer pays. An option out of the money lapses."""
    gain = fixing.value - series.strike * series.product.quote_scale
    in_the_money = max(gain if series.kind == Series.Kind.CALL else -gain, ZERO)
    return in_the_money * series.product.unit * (fixing.exchange_rate or 1)


def settlement_values(day: date, series_ids: Iterable[int]) -> dict[int, Decimal]:
    """The series that are settled by `day`, so bear no margin, each with the dollars a contract still to change hands.

    Cash moves after the expiry day: until then the amount belongs in equity, and afterwards it is in the cash balance.
    """
    expired = list(cash_settled().filter(pk__in=list(series_ids), expiry__lte=day))
    fixings = fixings_for(expired)
    return {
        series.pk: contract_value(series, fixings[series.pk]) if series.expiry == day else ZERO
        for series in expired
        if series.pk in fixings
    }
