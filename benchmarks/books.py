"""Seeded books of shares and options: a narrow one, and a dealer's, with 2,000 shares of which most are rare."""

import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import accumulate, product
from typing import NamedTuple

SHARES = 2000
# Each share has 168 series: calls and puts, 21 strikes, and four expiries.
SERIES = list(product(("call", "put"), range(-10, 11), (28, 56, 147, 329)))


class Held(NamedTuple):
    """One row of a book, as text."""

    account: str
    kind: str
    symbol: str
    quantity: int
    strike: str = ""
    expiry: str = ""
    price: str = ""
    spot: str = ""


@cache
def series(spot: float, day: date, kind: str, steps: int, days: int) -> tuple[str, str, str, str]:
    """Return a series' strike, expiry and plausible price, and its share's price."""
    strike = round(spot * (1 + steps / 40) * 2) / 2
    spread = 0.3 * spot * math.sqrt(days / 365)
    intrinsic = max(spot - strike if kind == "call" else strike - spot, 0)
    price = intrinsic + max(0.4 * spread * math.exp(-abs(spot - strike) / spread), 0.01)
    return f"{strike:.2f}", str(day + timedelta(days)), f"{price:.2f}", f"{spot:.2f}"


def dealers_book(accounts: int, day: date, seed: int) -> Iterator[Held]:
    """Each account has cash and two to eleven shares. A third of its holdings have one to four option series."""
    rng = random.Random(seed)
    spots = [round(rng.uniform(20, 120), 2) for _ in range(SHARES)]
    # A share's popularity falls as one over its rank.
    popularity = list(accumulate(1 / rank for rank in range(1, SHARES + 1)))
    for number in range(accounts):
        name = f"A{number}"
        yield Held(name, "cash", "", rng.randint(-50_000, 100_000))
        for share in dict.fromkeys(rng.choices(range(SHARES), cum_weights=popularity, k=rng.randint(2, 11))):
            symbol, spot = f"S{share}", spots[share]
            yield Held(name, "asset", symbol, rng.choice([1] * 9 + [-1]) * 100 * rng.randint(1, 20), spot=f"{spot:.2f}")
            for kind, *terms in rng.sample(SERIES, rng.randint(1, 4)) if rng.random() < 1 / 3 else ():
                quantity = rng.choice([-1, 1]) * rng.randint(1, 20)
                yield Held(name, kind, symbol, quantity, *series(spot, day, kind, *terms))


def narrow_book(accounts: int, day: date, seed: int, shares: int = 50, legs: int = 8) -> Iterator[Held]:
    """Each account has eight option series on one share, and nothing else."""
    rng = random.Random(seed)
    spots = [round(rng.uniform(20, 120), 2) for _ in range(shares)]
    for number in range(accounts):
        share = rng.randrange(shares)
        for kind, *terms in rng.sample(SERIES, legs):
            quantity = rng.choice([-1, 1]) * rng.randint(1, 50)
            yield Held(f"A{number}", kind, f"S{share}", quantity, *series(spots[share], day, kind, *terms))
