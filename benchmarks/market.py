"""A seeded book of currency options: twenty participants, ten positions an account. It needs an empty desk."""

import random
from datetime import date
from decimal import Decimal

from django.db import connection, transaction

from accounts.models import Account, CapitalFigure, Client, Participant
from accounts.positions.models import CashBalance, Position, Snapshot
from margin.limits.holders.tasks import compare_every_client
from margin.rules.pricing.formulas import Terms, option_value
from rates.models import Close, MarginRate
from rates.products.models import Price, Product, Series

DAY = date(2005, 10, 21)
EXPIRIES = [date(2005, 11, 18), date(2005, 12, 16), date(2006, 1, 20), date(2006, 3, 17), date(2006, 9, 15)]
SPOT_CENTS = {"USX": 120, "EUX": 142}
PARTICIPANTS = 20
POSITIONS_AN_ACCOUNT = 10


@transaction.atomic
def generate(accounts: int) -> None:
    chains = [_chain(symbol, spot) for symbol, spot in SPOT_CENTS.items()]
    pick = random.Random(9605)
    for number in range(PARTICIPANTS):
        _participant(f"P{number:02}", accounts // PARTICIPANTS, chains, pick)
    compare_every_client()
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


def _chain(symbol: str, spot: int) -> list[Series]:
    product = Product.objects.get(symbol=symbol)
    Close.objects.create(underlying=product.underlying, date=DAY, value=Decimal(spot) / 100)
    MarginRate.objects.create(underlying=product.underlying, effective_from=DAY, rate=3)
    chain = Series.objects.bulk_create(
        Series(product=product, kind=kind, expiry=expiry, strike=spot + Decimal(step) / 2)
        for kind in ("call", "put")
        for expiry in EXPIRIES
        for step in range(-15, 15)
    )
    prices = []
    for series in chain:
        terms = Terms(series.kind == "call", float(series.strike), (series.expiry - DAY).days / 365)
        value = max(float(option_value(terms, spot, 0.09)), 0.01)
        prices.append(Price(series=series, date=DAY, value=Decimal(f"{value:.2f}")))
    Price.objects.bulk_create(prices)
    return chain


def _participant(code: str, size: int, chains: list[list[Series]], pick: random.Random) -> None:
    firm = Participant.unscoped.create(code=code, name=f"Firm {code} (fictitious)", is_fictitious=True)
    CapitalFigure.unscoped.create(
        participant=firm, date=DAY, net_allowable_assets=20_000 * size, minimum_capital=250_000, other_margin=0
    )
    clients = Client.unscoped.bulk_create(
        Client(participant=firm, reference=f"C{number}", name=f"Client {code} {number}", address="1 Example Street")
        for number in range(size - size // 20)
    )
    accounts = Account.unscoped.bulk_create(
        Account(participant=firm, number=f"{number:06}", type="client_margin" if client else "inventory", client=client)
        for number, client in enumerate(clients + [None] * (size // 20))
    )
    positions, cash = (
        Snapshot.unscoped.create(participant=firm, date=DAY, kind=kind, version=1, row_count=rows)
        for kind, rows in (("positions", size * POSITIONS_AN_ACCOUNT), ("cash", size))
    )
    CashBalance.unscoped.bulk_create(
        CashBalance(snapshot=cash, account=account, amount=pick.randrange(50_000, 400_000)) for account in accounts
    )
    copy = f"COPY {Position._meta.db_table} (snapshot_id, account_id, series_id, quantity) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(copy) as rows:
        for account in accounts:
            for series in pick.sample(pick.choice(chains), POSITIONS_AN_ACCOUNT):
                rows.write_row((positions.pk, account.pk, series.pk, pick.choice((-1, 1)) * pick.randint(1, 50)))
