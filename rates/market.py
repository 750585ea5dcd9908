"""What is known of each underlying on one day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from rates.models import Close, MarginRate, Underlying


@dataclass(frozen=True)
class Quote:
    """`None` stands for what is missing. An earlier day's close never replaces it."""

    underlying: Underlying
    price: Decimal | None
    rate: Decimal | None  # in per cent


def quotes_on(day: date) -> dict[int, Quote]:
    """Every underlying's quote, by its id."""
    prices = dict(Close.objects.filter(date=day).values_list("underlying", "value"))
    published = MarginRate.objects.filter(effective_from__lte=day).order_by("effective_from")
    rates = dict(published.values_list("underlying", "rate"))
    return {each.pk: Quote(each, prices.get(each.pk), rates.get(each.pk)) for each in Underlying.objects.all()}
