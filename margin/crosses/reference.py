"""The table of circular 035-2005."""

from margin.contracts.reference import SINCE
from margin.crosses.models import CrossProduct, CrossRule

Months = CrossRule.Months

# Product, months, delay in seconds, minimum quantity.
TABLE = [
    (CrossProduct.BAX, Months.FRONT, 5, 1),
    (CrossProduct.BAX, Months.BACK, 15, 1),
    (CrossProduct.ONX, Months.FRONT, 5, 1),
    (CrossProduct.ONX, Months.BACK, 15, 1),
    (CrossProduct.BOND_FUTURE, Months.ALL, 5, 1),
    (CrossProduct.SXF, Months.OUTRIGHT, 0, 100),
    (CrossProduct.SXF, Months.ALL, 5, 1),
    (CrossProduct.OBX, Months.ALL, 15, 1),
    (CrossProduct.EQUITY_OPTION, Months.ALL, 30, 100),
    (CrossProduct.INDEX_OPTION, Months.ALL, 15, 50),
    (CrossProduct.BOND_OPTION, Months.ALL, 15, 50),
    (CrossProduct.CURRENCY_OPTION, Months.ALL, 15, 50),
]


def load() -> None:
    if not CrossRule.objects.exists():
        CrossRule.objects.bulk_create(
            CrossRule(
                product=product,
                months=months,
                effective_from=SINCE,
                delay=delay,
                minimum_quantity=minimum,
                circular="035-2005",
            )
            for product, months, delay, minimum in TABLE
        )
