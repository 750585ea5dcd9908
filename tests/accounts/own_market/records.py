"""Short ways to give a firm records and prices of its own. Facts are written as they are stored."""

from accounts.own_market.models import OwnQuote
from rates.models import Underlying
from rates.products.models import Product, Series
from tests.desk import DAY, DECEMBER


def quote(firm, subject, day=DAY, **facts):
    name = "series" if isinstance(subject, Series) else "underlying"
    return OwnQuote.unscoped.create(participant=firm, date=day, facts=facts, **{name: subject})


def own_security(firm, symbol, asset_class="equity", currency=None, **facts):
    row = Underlying.everyones.create(owner=firm, symbol=symbol, asset_class=asset_class, currency=currency)
    if facts:
        quote(firm, row, **facts)
    return row


def own_product(firm, symbol, underlying, unit=100, **fields):
    return Product.everyones.create(owner=firm, symbol=symbol, underlying=underlying, unit=unit, **fields)


def own_series(firm, product, kind, strike=None, expiry=DECEMBER, future=None, **facts):
    row = Series.everyones.create(owner=firm, product=product, kind=kind, strike=strike, expiry=expiry, future=future)
    if facts:
        quote(firm, row, **facts)
    return row


def holder(desk, *positions, firm=None, number="A1", type="client_margin"):
    """An account with these (quantity, series or underlying) positions, once the desk has computed it."""
    with desk.working():
        account = desk.account(number, type, firm)
        for quantity, what in positions:
            desk.hold(account, quantity, what)
        desk.cash(account, 0)
    return account
