from datetime import date

from rates.products.models import Price, Product, Series
from rates.signals import announce_market_change, on_change


# A contract's terms have no date: an edit corrects a mistake, on every day.
@on_change(Product)
def product_changed(product: Product) -> None:
    announce_market_change(
        date.min, None, series=Series.objects.filter(product=product.pk).values_list("pk", flat=True)
    )


@on_change(Series)
def series_changed(series: Series) -> None:
    announce_market_change(date.min, None, series=[series.pk])


@on_change(Price)
def price_changed(price: Price) -> None:
    announce_market_change(price.date, price.date, series=[price.series_id])
