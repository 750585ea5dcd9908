"""Short ways to give the test desk shares, an index, bonds and futures, and to read what it makes of them."""

from datetime import date
from decimal import Decimal

from margin.findings.models import Finding
from margin.runs.models import AccountResult
from rates.models import Close, MarginRate, TrackingPair, TrackingRate, Underlying
from rates.products.models import Price, Product, Series
from rates.securities.models import IndexMember, IndexUnit
from tabular.wording import Message
from tests.desk import DAY, DECEMBER

JANUARY = date(2005, 1, 1)
MARCH = date(2006, 3, 17)


def security(symbol, asset_class="equity", close=None, rate=None, **fields):
    underlying = Underlying.objects.create(symbol=symbol, asset_class=asset_class, name_en=symbol, **fields)
    if close is not None:
        Close.objects.create(underlying=underlying, date=DAY, value=Decimal(close))
    if rate is not None:
        MarginRate.objects.create(underlying=underlying, effective_from=JANUARY, rate=Decimal(rate))
    return underlying


def product(symbol, underlying, unit=100, **fields):
    return Product.objects.create(symbol=symbol, underlying=underlying, unit=unit, **fields)


def series(product, kind, strike=None, price=None, expiry=DECEMBER, **fields):
    row = Series.objects.create(product=product, kind=kind, strike=strike and Decimal(strike), expiry=expiry, **fields)
    if price is not None:
        Price.objects.create(series=row, date=DAY, value=Decimal(price))
    return row


def index_with_units():
    """IDX is at 600, and IDU at a tenth of it. Both have a rate of 8 %."""
    index, units = security("IDX", "index", "600", "8"), security("IDU", "index_unit", "60", "8")
    IndexUnit.objects.create(underlying=units, effective_from=JANUARY, index=index, units_per_index=10)
    return index, units


def members(index, count):
    """Shares at $30, equally weighted, each worth $300 million."""
    shares = [security(f"M{number:02}", close="30") for number in range(count)]
    IndexMember.objects.bulk_create(
        IndexMember(index=index, date=JANUARY, member=each, shares=10**7) for each in shares
    )
    return shares


def tracking(first, second, rate):
    pair = TrackingPair.objects.create(first=first, second=second)
    TrackingRate.objects.create(pair=pair, effective_from=JANUARY, rate=Decimal(rate))


def holder(desk, *positions, type="client_margin", number="A1", cash=1_000_000, **fields):
    """An account with these (quantity, series or underlying) positions, once the desk has computed it."""
    with desk.working():
        account = desk.account(number, type)
        for quantity, what in positions:
            desk.hold(account, quantity, what, **fields)
        desk.cash(account, cash)
    return account


def result(account):
    return AccountResult.unscoped.get(account=account, date=DAY, is_current=True)


def requirement(account):
    assert not gaps(account)
    return result(account).requirement


def articles(account):
    return sorted(line["article"] for line in result(account).explanation.content["lines"])


def gaps(account):
    return " ".join(str(Message.from_json(gap)) for gap in result(account).gaps)


def open_findings(kind):
    return [str(Message.from_json(each.message)) for each in Finding.unscoped.filter(kind=kind, closed_on=None)]
