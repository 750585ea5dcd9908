"""Short ways to write an account, so that a case reads like a broker's statement."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

from margin.rules.account import Account, AccountType, Position
from margin.rules.engine import calculate
from margin.rules.instruments import (
    DEFAULT_UNITS,
    AssetClass,
    Basket,
    Clearing,
    ExchangeMargins,
    Future,
    FutureOption,
    Holding,
    Member,
    Option,
    Right,
    Style,
    Tracking,
    Underlying,
    Warrant,
)
from margin.rules.rulebooks import RULEBOOKS

DAY = date(2005, 10, 21)
NOVEMBER, DECEMBER, MARCH, SEPTEMBER = date(2005, 11, 18), date(2005, 12, 16), date(2006, 3, 17), date(2006, 9, 15)
CLIENT, FIRM = AccountType.CLIENT, AccountType.FIRM

# A contract is worth $12,000, $5,000, $60,000, $6,000 and $27,500; its normal margin is in the comment.
USD = Underlying("USD", AssetClass.CURRENCY, D("1.20"), D("0.03"), group=1)  # $360
XYZ = Underlying("XYZ", AssetClass.EQUITY, D(50), D("0.30"))  # $1,500
SXO = Underlying("SXO", AssetClass.INDEX, D(600), D("0.06"))  # $3,600
XIU = Underlying(  # $360
    "XIU",
    AssetClass.INDEX_UNIT,
    D(60),
    D("0.06"),
    index="SXO",
    units_per_index=D(10),
    tracking=(Tracking(D("0.0125")),),
)
BOND = Underlying("CAN30", AssetClass.BOND, D(110), maturity=date(2030, 6, 1))  # $1,100
BILL = Underlying("BILL", AssetClass.TREASURY_BILL, D(99), D("0.01"), maturity=date(2006, 4, 20))
UNITS = DEFAULT_UNITS | {AssetClass.BOND: D(250), AssetClass.TREASURY_BILL: D(1000)}
OTC = {"clearing": Clearing.OVER_THE_COUNTER}
SPONSORED = {"sponsored": True, "style": Style.EUROPEAN}
# Twenty members. The basket lacks one of them, whose rate is 30 %: 5 % × 30 % of $60,000 is $900.
MEMBERS = tuple(Member(f"M{n}", D("0.05"), {0: D(0), 1: D("0.10")}.get(n, D("0.05")), D("0.30")) for n in range(20))
BAX = Underlying("BAX", AssetClass.INTEREST_RATE, None)
TABLE = ExchangeMargins(D(400), spread=D(120))


def number(value):
    return None if value is None else D(str(value))


def option(right, quantity, underlying, strike, price, expiry=DECEMBER, *, unit=None, cover=None, **terms):
    """A currency's strike and price are in cents, as the Bourse quotes them."""
    scale = 100 if underlying.asset_class is AssetClass.CURRENCY else 1
    unit = number(unit) or UNITS[underlying.asset_class]
    price = None if price is None else number(price) / scale
    return Position(Option(underlying, right, number(strike) / scale, expiry, unit, price, **terms), D(quantity), cover)


def call(*description, **terms):
    return option(Right.CALL, *description, **terms)


def put(*description, **terms):
    return option(Right.PUT, *description, **terms)


def hold(quantity, underlying, **changes):
    return Position(Holding(replace(underlying, **changes)), number(quantity))


def warrant(quantity, strike, price, expiry=MARCH, unit=1):
    return Position(Warrant(XYZ, number(strike), expiry, number(unit), number(price)), D(quantity))


def future(quantity, underlying, price, margin, expiry=DECEMBER, *, tracking="0.015", unit=None, **table):
    margins = margin and ExchangeMargins(number(margin), **{name: number(value) for name, value in table.items()})
    rates = (Tracking(D(tracking)),) if tracking else ()
    unit = number(unit) or UNITS[underlying.asset_class]
    return Position(Future(underlying, expiry, unit, number(price), margins=margins, tracking=rates), D(quantity))


def basket(quantity, members=MEMBERS):
    return Position(Basket(SXO, members), D(quantity))


def on_future(quantity, right, strike, price, margins=None):
    contract = future(1, BAX, 96, 500, MARCH, unit=2500).instrument
    return Position(FutureOption(contract, right, D(strike), MARCH, D(price), margins=margins), D(quantity))


def result(account_type, *positions, rulebook="bourse-2006", day=DAY, cash=0, **facts):
    rulebook = RULEBOOKS[rulebook] if isinstance(rulebook, str) else rulebook
    return calculate([Account("A", account_type, positions, number(cash), **facts)], rulebook, day)[0]


def required(account_type, *positions, **setting):
    found = result(account_type, *positions, **setting)
    assert not found.gaps
    return found.requirement


def only_line(account_type, *positions, **setting):
    """The article, the stated amount and the requirement of an account that has one line."""
    found = result(account_type, *positions, **setting)
    assert not found.gaps
    assert len(found.lines) == 1, [(line.article, line.rule) for line in found.lines]
    (line,) = found.lines
    return line.article, line.stated, line.requirement


def expect(article, stated, requirement=None):
    return article, number(stated), number(stated if requirement is None else requirement)
