"""Seeded random accounts, small enough for every pairing to be tried."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from random import Random

from margin.rules.account import Account, Position
from margin.rules.instruments import Clearing, Commitment, ExchangeMargins, Right, Style
from tests.margin.rules.book import (
    BAX,
    BILL,
    BOND,
    CLIENT,
    DECEMBER,
    FIRM,
    MARCH,
    MEMBERS,
    NOVEMBER,
    SEPTEMBER,
    SPONSORED,
    SXO,
    USD,
    XIU,
    XYZ,
    basket,
    future,
    hold,
    on_future,
    option,
    warrant,
)

EXPIRIES = [NOVEMBER, DECEMBER, MARCH, SEPTEMBER]
# An underlying, the step between its strikes, and how many contracts match one of the others in its family.
MARKETS = {
    "currency": [(replace(USD, price=D("1.1987"), margin_rate=D("0.023")), 2, 1)],
    "equity": [(replace(XYZ, price=D("50.37")), 5, 1)],
    "index": [(SXO, 20, 1), (SXO, 20, 1), (replace(XIU, price=D("60.11")), 2, 10)],
}

# Four-leg shapes, which chance alone seldom builds: the quantity, the right and the strike in steps from the money.
C, P = Right.CALL, Right.PUT
SHAPES = [
    [(1, C, -1), (-2, C, 0), (1, C, 1)],
    [(1, P, -2), (-2, P, 0), (1, P, 2)],
    [(1, C, -2), (-1, C, -1), (-1, C, 1), (1, C, 2)],
    [(1, P, -2), (-1, P, -1), (-1, P, 0), (1, P, 1)],
    [(1, P, -1), (-1, P, 0), (-1, C, 0), (1, C, 1)],
    [(1, P, -2), (-1, P, -1), (-1, C, 1), (1, C, 2)],
    [(1, C, -1), (-1, P, -1), (1, P, 1), (-1, C, 1)],
]


def random_options(random, market, expiries, private):
    if random.random() < 0.25:
        sign = random.choice([1, 1, 2, -1])
        for quantity, right, steps in random.choice(SHAPES):
            yield random_option(random, market[0], sign * quantity, right, steps, expiries[0], private=False)
    for _ in range(random.randint(1, 5)):
        quantity, right, steps = random.choice([-3, -2, -1, 1, 2, 3]), random.choice([C, P]), random.randint(-2, 2)
        yield random_option(random, random.choice(market), quantity, right, steps, random.choice(expiries), private)


def random_option(random, product, quantity, right, steps, expiry, private):
    underlying, step, lot = product
    spot = underlying.price * (100 if underlying.symbol == "USD" else 1)
    strike = (round(spot / step) + steps) * step
    # The price depends on the series alone, and may be a little under its intrinsic value.
    time_value = D(Random(f"{underlying.symbol}{right}{strike}{expiry}").randint(-5, 60)) * step / 100
    price = max(max(spot - strike if right is Right.CALL else strike - spot, 0) + time_value, D("0.01"))
    terms = {}
    if private and random.random() < 0.4:
        terms = {"clearing": Clearing.OVER_THE_COUNTER, "style": random.choice(list(Style))}
    if lot == 1 and random.random() < 0.1:
        terms["unit"] = 20_000 if underlying.symbol == "USD" else 150
    return option(right, quantity * lot, underlying, strike, price, expiry, **terms)


def random_others(random, market, expiries):
    for underlying, _, lot in dict.fromkeys(market):
        size = (10_000 if underlying.symbol == "USD" else 100) * lot
        if random.random() < 0.4:
            yield hold(size * random.choice([-2.5, -1, 1, 1.5, 2]), underlying)
    underlying = market[0][0]
    for expiry in dict.fromkeys(expiries) if underlying.symbol != "USD" else ():
        if random.random() < 0.2:
            margin = underlying.price * 7
            yield future(random.choice([-2, -1, 1, 2]), underlying, underlying.price + 1, margin, expiry, spread=90)
    if underlying.symbol == "XYZ" and random.random() < 0.25:
        held = warrant(random.choice([100, 250]), 48, 4, random.choice([MARCH, SEPTEMBER]))
        yield replace(held, instrument=replace(held.instrument, underlying=underlying))


def common_accounts(rulebook, count):
    random = Random(f"margin desk {rulebook}")
    markets = [market for name, market in MARKETS.items() if (name, rulebook) != ("currency", "bourse-2004")]
    for number in range(count):
        expiries = random.choices(EXPIRIES, k=random.randint(1, 2))
        private, positions = rulebook != "us" and random.random() < 0.2, []
        for market in random.sample(markets, random.choice([1, 1, 1, 2])):
            positions += random_options(random, market, expiries, private)
            positions += random_others(random, market, expiries)
        yield Account(f"A{number}", random.choice([CLIENT, FIRM]), tuple(positions))


def signed(random):
    return random.choice([-2, -1, 1, 2])


def few_options(random, market, expiries):
    for _ in range(random.randint(1, 4)):
        right, steps, expiry = random.choice([C, P]), random.randint(-2, 2), random.choice(expiries)
        product = random.choice(market)
        held = random_option(random, product, signed(random), right, steps, expiry, private=False)
        if product[2] > 1:  # Fewer, larger contracts on units keep the search short.
            held = Position(replace(held.instrument, unit=D(500)), held.quantity / 5)
        yield held


def bonds(random, expiries):
    """A long and a medium bond, and futures in the band of each."""
    medium = replace(BOND, symbol="CAN11", price=D("104.3"), maturity=date(2011, 6, 1))
    yield from few_options(random, [(BOND, 1, 1), (BOND, 1, 1), (medium, 1, 1)], expiries)
    for underlying in (BOND, medium):
        if random.random() < 0.6:
            yield hold(250 * signed(random), underlying)
    for symbol, year, price, margin in (("CGB", 2015, 112, 900), ("CGF", 2010, 106, 500)):
        notional = replace(BOND, symbol=symbol, maturity=date(year, 12, 1))
        for expiry in dict.fromkeys(expiries):
            if random.random() < 0.5:
                yield future(signed(random), notional, price, margin, expiry, unit=random.choice([250, 500]), spread=80)


def bills(random, expiries):
    yield from few_options(random, [(BILL, D("0.5"), 1)], expiries)
    if random.random() < 0.5:
        yield hold(1000 * signed(random), BILL)


def baskets(random, expiries):
    # Three members are missing: 85 % is too little.
    thin = tuple(
        replace(each, basket_weight=D("0.2") if n == 3 else D(0)) if n < 4 else each for n, each in enumerate(MEMBERS)
    )
    yield basket(100 * signed(random), random.choice([MEMBERS, MEMBERS, MEMBERS, thin]))
    yield from few_options(random, MARKETS["index"][1:], expiries)
    if random.random() < 0.3:
        yield hold(1000 * signed(random), MARKETS["index"][2][0])
    if random.random() < 0.3:
        yield future(signed(random), SXO, 602, 4000, random.choice(expiries), spread=90)


def underwriting(random, expiries):
    units = MARKETS["index"][2]
    yield random.choice([basket(200), basket(100), hold(100, SXO)])
    yield Position(Commitment(units[0], random.choice([MARCH, SEPTEMBER])), D(random.choice([1000, 1500, 2000])))
    yield from few_options(random, [units, units, MARKETS["index"][0]], expiries)


def sponsored(random, expiries):
    for each in few_options(random, MARKETS["equity"], expiries):
        terms = random.choice([{}, SPONSORED, SPONSORED, {"sponsored": True}])
        yield replace(each, instrument=replace(each.instrument, **terms))
    yield from random_others(random, MARKETS["equity"], expiries)


def options_on_futures(random, _expiries):
    for right, strike in random.sample([(right, strike) for right in (C, P) for strike in (95, 96, 97)], 4):
        margins = ExchangeMargins(D(random.choice([200, 400])), spread=D(random.choice([60, 120, 450])))
        yield on_future(signed(random), right, strike, random.choice(["0.02", "0.10", "1.10"]), margins)
    if random.random() < 0.7:
        yield future(signed(random), BAX, 96, 500, MARCH, unit=2500)


def rarer_accounts(rulebook, count):
    """The American rules cover few of these."""
    random = Random(f"rarer {rulebook}")
    kinds = [baskets, sponsored] + ([] if rulebook == "us" else [bonds, bills, underwriting, options_on_futures])
    for number in range(count):
        kind = kinds[number % len(kinds)]
        positions = tuple(kind(random, random.choices(EXPIRIES, k=random.randint(1, 2))))
        yield Account(
            f"{kind.__name__} {number}", FIRM if kind is underwriting else random.choice([CLIENT, FIRM]), positions
        )
