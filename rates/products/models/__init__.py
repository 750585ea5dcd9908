from rates.products.models.margins import ExchangeMargin
from rates.products.models.products import ClearingHouse, Product, Settlement, Style
from rates.products.models.series import Price, Series

__all__ = ["ClearingHouse", "ExchangeMargin", "Price", "Product", "Series", "Settlement", "Style"]
