"""The engine and `margindesk calculate`, against `margin-estimator`, on a narrow book and on a dealer's.

    python -m benchmarks.engine [--accounts 20000] [--seed 1] [--repeat 3]

That library is greedy and gives totals only. Times are CPU seconds, the best of the repeats.
"""

import argparse
import csv
import resource
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from time import process_time
from typing import Any

import margin_estimator

from benchmarks.books import Held, dealers_book, narrow_book

DAY = date(2005, 10, 21)
RULEBOOK = "ciro"
HEADER = "account,account_type,kind,class,underlying,quantity,strike,expiry,price,underlying_price,margin_rate"


def write_book(path: Path, rows: Iterable[Held]) -> None:
    with path.open("w") as file:
        print(HEADER, file=file)
        for account, kind, symbol, *terms in rows:
            asset_class, rate = ("equity", "30%") if symbol else ("", "")
            print(account, "client", kind, asset_class, symbol, *terms, rate, sep=",", file=file)


def read_for_the_library(path: Path) -> dict[tuple[str, str], tuple[list[Any], margin_estimator.Underlying]]:
    """Return the legs of each account on each share, since that library takes one underlying at a time."""
    legs: dict[tuple[str, str], list[Any]] = defaultdict(list)
    spots = {}
    with path.open() as file:
        for row in csv.DictReader(file):
            key, quantity = (row["account"], row["underlying"]), int(row["quantity"])
            if row["kind"] == "cash":
                continue
            spots[key] = spot = Decimal(row["underlying_price"])
            if row["kind"] == "asset":
                legs[key].append(margin_estimator.Shares(price=spot, quantity=quantity))
            else:
                option = margin_estimator.Option(
                    expiration=date.fromisoformat(row["expiry"]),
                    price=Decimal(row["price"]),
                    quantity=quantity,
                    strike=Decimal(row["strike"]),
                    type=margin_estimator.OptionType(row["kind"][0].upper()),
                )
                legs[key].append(option)
    return {key: (legs[key], margin_estimator.Underlying(price=spot)) for key, spot in spots.items()}


def library_script(path: Path) -> None:
    """What someone would write to margin the file with that library."""
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for (account, _), book in read_for_the_library(path).items():
        totals[account] += margin_estimator.calculate_margin(*book).margin_requirement
    for account, total in totals.items():
        print(account, total)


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
    from margin.rules.rulebooks import RULEBOOKS
    from tabular.reader import Table

    accounts, books = Portfolio(Table(path, COLUMNS), DAY).accounts, read_for_the_library(path)
    compare(
        "Engine alone",
        lambda: in_process(lambda: calculate(accounts, RULEBOOKS[RULEBOOK], DAY)),
        lambda: in_process(lambda: [margin_estimator.calculate_margin(*book) for book in books.values()]),
        target=1,
        repeat=repeat,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in {"accounts": 20_000, "seed": 1, "repeat": 3}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--library-script", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.library_script:
        library_script(options.library_script)
        return
    for title, book in (("The narrow book", narrow_book), ("The dealer's book", dealers_book)):
        print(f"{title}, {options.accounts:,} accounts")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "book.csv"
            write_book(path, book(options.accounts, DAY, options.seed))
            compare_engines(path, options.repeat)
            command = ("manage.py", "calculate", path, "--date", DAY, "--rulebook", RULEBOOK, "--json")
            script = partial(whole_process, "-m", "benchmarks.engine", "--library-script", path)
            for flags, target in ((["--totals"], 0.7), ([], 1.5)):
                name = " ".join(["calculate --json", *flags])
                compare(
                    f"{name}, whole process", partial(whole_process, *command, *flags), script, target, options.repeat
                )


if __name__ == "__main__":
    main()
