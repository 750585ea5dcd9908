"""The two currency options of the 2005 specification sheet."""

from rates.models import AssetClass, Underlying
from rates.products.models import Product

TRADING_UNIT = 10_000  # article 6792
PRODUCTS = [("USX", "USD", "US dollar", "Dollar américain"), ("EUX", "EUR", "Euro", "Euro")]


def load() -> None:
    for symbol, currency, name_en, name_fr in PRODUCTS:
        underlying, _ = Underlying.objects.get_or_create(
            symbol=currency, defaults={"asset_class": AssetClass.CURRENCY, "name_en": name_en, "name_fr": name_fr}
        )
        Product.objects.get_or_create(symbol=symbol, defaults={"underlying": underlying, "unit": TRADING_UNIT})
