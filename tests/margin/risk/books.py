"""Short ways to write a firm's book on 21 October 2005."""

from datetime import date, timedelta
from decimal import Decimal

from margin.rules.account import Account, AccountType, Position
from margin.rules.engine import calculate
from margin.rules.instruments import AssetClass, Future, Option, Right, Underlying
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.engine import rescan

DAY = date(2005, 10, 21)
USD = Underlying("USD", AssetClass.CURRENCY, Decimal("1.2"), Decimal("0.03"))
EUR = Underlying("EUR", AssetClass.CURRENCY, Decimal("1.5"), Decimal("0.04"))
SHARE = Underlying("ABC", AssetClass.EQUITY, Decimal(50), Decimal("0.12"))
INDEX = Underlying("TX60", AssetClass.INDEX, Decimal(600), Decimal("0.05"))


def option(underlying, right, strike, price, days=56, **more):
    unit = Decimal(10_000 if underlying.asset_class is AssetClass.CURRENCY else 100)
    price = None if price is None else Decimal(str(price))
    return Option(underlying, Right(right), Decimal(str(strike)), DAY + timedelta(days), unit, price, **more)


def future(underlying, price, days=56, unit=200):
    return Future(underlying, DAY + timedelta(days), Decimal(unit), None if price is None else Decimal(str(price)))


def firm(*held, kind=AccountType.FIRM, **more):
    """Each of `held` is a quantity, an instrument and perhaps a cover."""
    return Account("F1", kind, tuple(Position(each, Decimal(count), *cover) for count, each, *cover in held), **more)


def scan(method, account, **assumptions):
    strategy = calculate([account], RULEBOOKS[DEFAULT_RULEBOOK], DAY)
    return rescan(strategy, DAY, Method(method), Assumptions(**assumptions))[0]
