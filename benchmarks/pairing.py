"""One account of 300 series in one currency: the desk's proven optimum against one plain HiGHS integer programme.

    python -m benchmarks.pairing [--series 300] [--seed 1] [--firm] [--skip-plain]

Times are CPU seconds. The plain programme takes about a minute.
"""

import argparse
import random
from datetime import date, timedelta
from decimal import Decimal
from itertools import product
from time import process_time
from unittest.mock import patch

import highspy
import numpy as np

from margin.pairing import Problem, least_cost
from margin.rules.account import Account, AccountType, Position
from margin.rules.engine import calculate
from margin.rules.instruments import AssetClass, Option, Right, Underlying
from margin.rules.pricing.formulas import Terms, option_value
from margin.rules.rulebooks import DEFAULT_RULEBOOK, RULEBOOKS

DAY = date(2005, 10, 21)
SPOT = Decimal("1.2050")
TARGET = 0.2


def large_account(series: int, seed: int, account_type: AccountType) -> Account:
    rng = random.Random(seed)
    dollar = Underlying("USD", AssetClass.CURRENCY, SPOT, Decimal("0.03"))
    strikes = [Decimal(half_cents) / 200 for half_cents in range(210, 270)]
    positions = []
    for right, strike, days in rng.sample(list(product(Right, strikes, [28, 56, 91, 147, 238, 329])), series):
        value = option_value(Terms(right is Right.CALL, float(strike), days / 365), float(SPOT), 0.09)
        price = max(Decimal(f"{value:.4f}"), Decimal("0.0001"))
        option = Option(dollar, right, strike, DAY + timedelta(days), Decimal(10_000), price)
        positions.append(Position(option, Decimal(rng.choice([-1, 1]) * rng.randint(1, 50))))
    return Account("LARGE", account_type, tuple(positions))


def plain_programme(problem: Problem) -> Decimal:
    """The greatest saving, from one integer programme over every offset."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    rows, columns = len(problem.capacities), len(problem.takes)
    highs.addRows(rows, np.full(rows, -np.inf), np.array(problem.capacities, float), 0, [], [], [])
    legs, amounts = np.array([entry for takes in problem.takes for entry in takes]).T
    starts = np.cumsum([0, *map(len, problem.takes[:-1])])
    costs = -np.array(problem.savings, float)
    highs.addCols(columns, costs, np.zeros(columns), np.full(columns, np.inf), len(legs), starts, legs, amounts)
    highs.changeColsIntegrality(columns, np.arange(columns), np.ones(columns, np.uint8))
    highs.run()
    uses = zip(problem.savings, highs.getSolution().col_value, strict=True)
    return sum((saving * round(times) for saving, times in uses), Decimal(0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--firm", action="store_true", help="a firm's account, not a client's")
    parser.add_argument("--skip-plain", action="store_true")
    options = parser.parse_args()
    account = large_account(options.series, options.seed, AccountType.FIRM if options.firm else AccountType.CLIENT)

    with patch("margin.rules.engine.offsets.least_cost", wraps=least_cost) as solver:
        started = process_time()
        [result] = calculate([account], RULEBOOKS[DEFAULT_RULEBOOK], DAY)
        engine = process_time() - started
    [problem] = solver.call_args.args[0]
    started = process_time()
    [choice] = least_cost([problem])
    choosing = process_time() - started
    saved = sum(problem.savings[offset] * times for offset, times in choice.uses)
    print(f"{options.series} series, {len(problem.takes):,} offsets, gap {result.pairing_gap}")
    print(f"Whole engine     {engine:6.2f} s, of which choosing {choosing:.2f} s; saves {saved:,.2f}")
    if options.skip_plain:
        return

    started = process_time()
    plainly_saved = plain_programme(problem)
    plain = process_time() - started
    print(f"Plain programme  {plain:6.2f} s; saves {plainly_saved:,.2f}")
    print(f"Ratio {engine / plain:.3f}, target at most {TARGET}")
    if saved != plainly_saved:
        raise SystemExit("The two savings differ.")


if __name__ == "__main__":
    main()
