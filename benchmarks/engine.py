"""Accounts of eight equity-option legs: the engine and `margindesk calculate`, against `margin-estimator`.

    python -m benchmarks.engine [--accounts 20000] [--shares 50] [--seed 1] [--repeat 3]

That library is greedy and gives totals only. Times are CPU seconds, the best of the repeats.
"""

import argparse
import csv
import math
import random
import resource
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import product
from pathlib import Path
from time import process_time

import margin_estimator

DAY = date(2005, 10, 21)
LEGS = 8
HEADER = "account,account_type,kind,class,underlying,quantity,strike,expiry,price,underlying_price,margin_rate"
# Each share has 168 series: calls and puts, 21 strikes, and four expiries.
SERIES = list(product(("call", "put"), range(-10, 11), (28, 56, 147, 329)))


def write_book(path: Path, accounts: int, shares: int, seed: int) -> None:
    rng = random.Random(seed)
    spots = [round(rng.uniform(20, 120), 2) for _ in range(shares)]

    @cache
    def series(share: int, kind: str, steps: int, days: int) -> str:
        spot = spots[share]
        strike = round(spot * (1 + steps / 40) * 2) / 2
        spread = 0.3 * spot * math.sqrt(days / 365)
        intrinsic = max(spot - strike if kind == "call" else strike - spot, 0)
        price = intrinsic + max(0.4 * spread * math.exp(-abs(spot - strike) / spread), 0.01)
        return f"{strike:.2f},{DAY + timedelta(days)},{price:.2f},{spot:.2f},30%"

    with path.open("w") as file:
        print(HEADER, file=file)
        for number in range(accounts):
            share = rng.randrange(shares)
            for kind, steps, days in rng.sample(SERIES, LEGS):
                quantity = rng.choice([-1, 1]) * rng.randint(1, 50)
                held = f"{kind},equity,S{share},{quantity},{series(share, kind, steps, days)}"
                print(f"A{number},client,{held}", file=file)


def read_for_the_library(path: Path) -> list[tuple[list[margin_estimator.Option], margin_estimator.Underlying]]:
    legs, spots = defaultdict(list), {}
    with path.open() as file:
        for row in csv.DictReader(file):
            option = margin_estimator.Option(
                expiration=date.fromisoformat(row["expiry"]),
                price=Decimal(row["price"]),
                quantity=int(row["quantity"]),
                strike=Decimal(row["strike"]),
                type=margin_estimator.OptionType(row["kind"][0].upper()),
            )
            legs[row["account"]].append(option)
            spots[row["account"]] = row["underlying_price"]
    return [(legs[name], margin_estimator.Underlying(price=Decimal(spot))) for name, spot in spots.items()]


def library_script(path: Path) -> None:
    """What someone would write to margin the file with that library."""
    for legs, underlying in read_for_the_library(path):
        print(margin_estimator.calculate_margin(legs, underlying).margin_requirement)


def in_process(work: Callable[[], object]) -> float:
    start = process_time()
    work()
    return process_time() - start


def whole_process(*arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(title: str, ours: Callable[[], float], theirs: Callable[[], float], target: float, repeat: int) -> None:
    desk, library = map(min, zip(*((ours(), theirs()) for _ in range(repeat)), strict=True))
    verdict = "met" if desk <= target * library else "MISSED"
    print(f"{title}: {desk:.2f} s against {library:.2f} s, ratio {desk / library:.2f} (target {target}: {verdict})")


def compare_engines(path: Path, repeat: int) -> None:
    # Imported here, so that the library's script does not pay for loading the desk.
    from margin.portfolio.accounts import Portfolio
    from margin.portfolio.columns import COLUMNS
    from margin.rules.engine import calculate
    from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS
    from tabular.reader import Table

    accounts, books = Portfolio(Table(path, COLUMNS), DAY).accounts, read_for_the_library(path)
    compare(
        "Engine alone",
        lambda: in_process(lambda: calculate(accounts, RULEBOOKS[DEFAULT_RULEBOOK], DAY)),
        lambda: in_process(lambda: [margin_estimator.calculate_margin(*book) for book in books]),
        target=1,
        repeat=repeat,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in {"accounts": 20_000, "shares": 50, "seed": 1, "repeat": 3}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--library-script", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.library_script:
        library_script(options.library_script)
        return
    print(f"{options.accounts:,} accounts of {LEGS} legs, on {options.shares} shares")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.csv"
        write_book(path, options.accounts, options.shares, options.seed)
        compare_engines(path, options.repeat)
        compare(
            "calculate --json, whole process",
            lambda: whole_process("manage.py", "calculate", path, "--date", DAY, "--json"),
            lambda: whole_process("-m", "benchmarks.engine", "--library-script", path),
            target=2,
            repeat=options.repeat,
        )


if __name__ == "__main__":
    main()
