"""What a position becomes when its share is split or consolidated, so that the split is neither a gain nor a loss."""

from collections.abc import Container
from datetime import date
from decimal import Decimal

from margin.runs.holdings import PositionKey
from margin.runs.market import Market
from rates.products.models import Product, Series
from rates.securities.models import Split

# A clearing house rounds an adjusted strike to the cent.
_ROUNDING = Decimal("0.01")


def after_splits(
    keys: list[PositionKey], held_on: date, market: Market, still_held: Container[PositionKey]
) -> dict[PositionKey, tuple[PositionKey, Decimal]]:
    """Return, for each holding that a split has changed by the market's day, what it is now and how many stand for one.

    An option with no adjusted series on record is left out.
    """
    splits = list(Split.objects.filter(effective_from__gt=held_on, effective_from__lte=market.day))
    if not splits:
        return {}
    shares = {
        pk: Split.shares_for_one([split for split in splits if split.underlying_id == pk], held_on, market.day)
        for pk in {split.underlying_id for split in splits}
    }
    changed = {held: (held, shares[held.underlying]) for held in keys if held.underlying in shares}
    on_them = Series.known_to(market.participant_id).filter(product__underlying__in=shares, expiry__gte=market.day)
    listed = on_them.exclude(product__kind=Product.Kind.WARRANT).select_related("product").order_by("pk").in_bulk()
    market.load(listed)
    for held in keys:
        if old := listed.get(held.series):
            ratio = shares[old.product.underlying_id]
            found = [new for new in listed.values() if _is_adjusted(old, new, ratio)]
            priced = [new for new in found if market.contract(new.pk).price is not None]
            if priced:
                new = max(
                    priced, key=lambda new: (held._replace(series=new.pk) in still_held, new.product == old.product)
                )
                changed[held] = held._replace(series=new.pk), ratio * old.product.unit / new.product.unit
    return changed


def _is_adjusted(old: Series, new: Series, ratio: Decimal) -> bool:
    """Tell whether a series has another's terms, with the strike divided by the split's ratio."""
    terms = [
        (each.product.underlying_id, each.product.kind, each.product.clearing_house, each.kind, each.expiry)
        for each in (old, new)
    ]
    return terms[0] == terms[1] and abs((old.strike or 0) / ratio - (new.strike or 0)) < _ROUNDING
