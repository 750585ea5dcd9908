"""Crosses of each kind, two of them outside the procedure."""

from datetime import time
from decimal import Decimal
from typing import Any

from margin.crosses.models import Cross, CrossProduct, MarketMakerRequest
from margin.demo.desk import Demo


def after_book(demo: Demo) -> None:
    def cross(code: str, days_ago: int, product: str, quantity: int, seconds: int, **fields: Any) -> Cross:
        return Cross.unscoped.create(
            participant=demo.participants[code],
            reference=f"X-{1001 + Cross.unscoped.count()}",
            date=demo.days[-1 - days_ago],
            product=product,
            quantity=quantity,
            initial_order_at=time(10 + days_ago, 42, 20),
            opposite_order_at=time(10 + days_ago, 42, 20 + seconds),
            **fields,
        )

    option = {"symbol": "USX", "expiry": demo.options.expiries[0], "price": Decimal("0.85")}
    book = {"book_quantity": 20, "book_filled": 20, "official_contacted": True}
    guaranteed = cross("BOREAL", 3, CrossProduct.CURRENCY_OPTION, 220, 1, **option, **book)
    for name, asked, given in [("MM-01", 80, 33), ("MM-02", 40, 33), ("MM-03", 10, 10)]:
        MarketMakerRequest.unscoped.create(cross=guaranteed, market_maker=name, requested=asked, allocated=given)

    too_soon = {"quote_requested_at": time(11, 42, 11), "quote_quantity": 30}
    cross("BOREAL", 1, CrossProduct.CURRENCY_OPTION, 30, 1, **option, **too_soon)
    cross("HARFANG", 2, CrossProduct.SXF, 250, 0, symbol="SXF")
    cross("HARFANG", 0, CrossProduct.SXF, 120, 0, symbol="SXF", largest_order=70)
    cross("LARCH", 0, CrossProduct.BOND_FUTURE, 40, 6, symbol="CGB")
