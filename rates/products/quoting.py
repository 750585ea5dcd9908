from decimal import Decimal

from rates.products.models import Product
from tabular.web import formats


def quoted(value: Decimal, product: Product) -> str:
    """Format a strike or a premium. Cents are marked, since they share their column with dollars and points."""
    return formats.price(value) if product.quote_scale == 1 else formats.cents(value)
