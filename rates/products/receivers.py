from datetime import date
from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from rates.products.models import ExchangeMargin, Price, Product, Series
from rates.signals import announce_market_change, market_changed, on_change


# A contract's terms have no date: an edit corrects a mistake, on every day.
@on_change(Product)
def product_changed(product: Product) -> None:
    if not product.owner_id:
        _announce(date.min, None, Q(product=product.pk))


@on_change(Series)
def series_changed(series: Series) -> None:
    if series.owner_id:
        return
    announce_market_change(date.min, None, series=[series.pk])
    if series.kind == Series.Kind.FUTURE:
        _announce(date.min, None, Q(product__futures=series.product_id))


@on_change(Price)
def price_changed(price: Price) -> None:
    announce_market_change(price.date, price.date, series=[price.series_id])


@on_change(ExchangeMargin)
def margin_changed(margin: ExchangeMargin) -> None:
    _announce(margin.effective_from, None, Q(product=margin.product_id, expiry__gte=margin.effective_from))


@receiver(market_changed)
def options_follow_their_futures(first: date | None, last: date | None, series: set[int], **_: Any) -> None:
    if series:
        futures = Series.objects.filter(product__options__isnull=False).order_by().values_list("pk", "product")
        if products := {product for pk, product in futures if pk in series}:
            _announce(first, last, Q(product__futures__in=products))


def _announce(first: date | None, last: date | None, concerned: Q) -> None:
    """Announce a change in these series, if there are any: naming none would mean the whole market."""
    if series := list(Series.everyones.filter(concerned).order_by().values_list("pk", flat=True)):
        announce_market_change(first, last, series=series)
