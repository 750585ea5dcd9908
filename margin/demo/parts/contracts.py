"""An expiry that settles in cash, when the demo's days hold one."""

from decimal import Decimal

from margin.contracts.expiries import ExpiryCalendar
from margin.contracts.models import Eligibility, ExpiryRule, Fixing, OptionClass, class_of
from margin.contracts.settlement import contract_value
from margin.contracts.specification import bourse_options
from margin.demo.desk import Demo
from rates.models import Close
from rates.products.models import Product, Series

OPENING_CASH = 60_000
# For each firm, the contracts of a call in the money, a put in the money, and a call that lapses.
BOOKS = [("BOREAL", (10, 0, -10)), ("HARFANG", (25, -8, 0)), ("HARFANG", (0, 20, -15)), ("LARCH", (-35, -12, 25))]


def after_runs(demo: Demo) -> None:
    """Record that the fictitious underlyings meet article 6602."""
    facts = dict.fromkeys(("listed_in_canada", "meets_clearing_criteria", "recommended", "future_listed"), True)
    unassessed = bourse_options().exclude(pk__in=Eligibility.objects.values("product"))
    Eligibility.objects.bulk_create(
        Eligibility(
            product=product, amount_outstanding=9 * 10**9 if class_of(product) == OptionClass.BOND else None, **facts
        )
        for product in unassessed
    )


def after_book(demo: Demo) -> None:
    calendar = ExpiryCalendar.of_the_desk()
    expiries = {calendar.expiry(ExpiryRule.FIXING, day).day for day in demo.days}.intersection(demo.days)
    if not expiries:
        return
    expiry, product = max(expiries), Product.objects.get(symbol="USX")
    rate = round(Close.objects.get(underlying=product.underlying, date=expiry).value, 4)
    note = "BCE / ECB"  # The demo has no rate of the Bank of Canada: this one stands in for it.
    fixing = Fixing.objects.create(underlying=product.underlying, date=expiry, value=rate, note=note)

    chain = [
        Series.objects.create(product=product, kind=kind, expiry=expiry, strike=Decimal(round(rate * 100) + cents))
        for kind, cents in [("call", -2), ("put", 1), ("call", 2)]
    ]
    for series in chain:
        demo.options.price(series)
    until, after = [day for day in demo.days if day <= expiry], [day for day in demo.days if day > expiry]
    for participant, quantities in BOOKS:
        account = demo.account(participant)
        held = {series: quantity for series, quantity in zip(chain, quantities, strict=True) if quantity}
        for series, quantity in held.items():
            demo.hold(account, quantity, series, until)
        settled = sum(quantity * contract_value(series, fixing) for series, quantity in held.items())
        demo.cash(account, OPENING_CASH, until)
        demo.cash(account, OPENING_CASH + settled, after)
