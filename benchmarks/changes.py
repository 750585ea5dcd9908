"""Why one large participant's margin changed, between two days on which every price and every account changes.

    python -m benchmarks.changes [--accounts 5000] [--charged 0.1]

The desk is a throwaway one on SQLite. `--charged` is the share of accounts that weigh on capital: clients with no cash.
Times are the CPU seconds of this process.
"""

import argparse
import os
import random
import tempfile
from datetime import date
from decimal import Decimal
from time import process_time

import django
from django.core.management import call_command

DAYS = {date(2005, 10, 21): Decimal("1.2000"), date(2005, 10, 24): Decimal("1.2150")}


def build(size: int, charged: float) -> int:
    """Ten currency options an account. Returns the participant's id."""
    from accounts.models import Account, CapitalFigure, Client, Participant
    from accounts.positions.models import CashBalance, Position, Snapshot
    from margin.runs.requests import request_run
    from rates.models import Close, MarginRate
    from rates.products.models import Price, Product, Series

    pick, product, first = random.Random(1), Product.objects.get(symbol="USX"), min(DAYS)
    MarginRate.objects.create(underlying=product.underlying, effective_from=first, rate=3)
    chain = Series.objects.bulk_create(
        Series(product=product, kind=kind, expiry=date(2006, month, 17), strike=strike)
        for kind in ("call", "put")
        for month in (2, 3)
        for strike in range(110, 130)
    )
    firm = Participant.unscoped.create(code="ALPHA", name="Alpha (fictitious)")
    CapitalFigure.unscoped.create(
        participant=firm, date=first, net_allowable_assets=10**9, minimum_capital=250_000, other_margin=0
    )
    client = Client.unscoped.create(participant=firm, reference="C1", name="A client", address="1 Example Street")
    accounts = Account.unscoped.bulk_create(
        Account(participant=firm, number=f"{number:06}", type="client_margin", client=client) for number in range(size)
    )
    books = {
        account: [(series, pick.randint(-50, 20) or 1) for series in pick.sample(chain, 10)] for account in accounts
    }
    for step, (day, spot) in enumerate(DAYS.items(), start=1):
        Close.objects.create(underlying=product.underlying, date=day, value=spot)
        signs = {"call": 1, "put": -1}
        Price.objects.bulk_create(
            Price(series=each, date=day, value=max(signs[each.kind] * (spot * 100 - each.strike), 0) + 1)
            for each in chain
        )
        held, cash = (
            Snapshot.unscoped.create(participant=firm, date=day, kind=kind, version=1) for kind in ("positions", "cash")
        )
        Position.unscoped.bulk_create(
            Position(snapshot=held, account=account, series=series, quantity=quantity * step)
            for account, book in books.items()
            for series, quantity in book
        )
        rich = accounts[int(size * charged) :]
        CashBalance.unscoped.bulk_create(CashBalance(snapshot=cash, account=each, amount=10**7) for each in rich)
        request_run(day, firm.pk)
    return firm.pk


def main(size: int, charged: float) -> None:
    from margin.changes.participants import participant_change
    from margin.changes.periods import History

    call_command("setup", verbosity=0)
    history = History(build(size, charged))
    for occasion in ("first", "again"):
        began = process_time()
        change = participant_change(history, history.period())
        print(f"{size} accounts, {len(change.movers)} that moved, {occasion}: {process_time() - began:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--accounts", type=int, default=5000)
    parser.add_argument("--charged", type=float, default=0.1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(DJANGO_SETTINGS_MODULE="config.demo_settings", MARGINDESK_HOME=home)
        django.setup()
        main(options.accounts, options.charged)
