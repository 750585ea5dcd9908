"""A desk to test on, with the worked cases' market: USD at 1.2000 and 3 %, on 21 October 2005."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account, CapitalFigure, Client, Participant, User
from accounts.positions.models import CashBalance, Position
from accounts.positions.snapshots import open_snapshot
from config.reference import load_reference_tables
from rates.models import Close, MarginRate, Underlying
from rates.products.models import Price, Product, Series

DAY = date(2005, 10, 21)
DECEMBER = date(2005, 12, 16)
PASSWORD = "a test password"


class Desk:
    def __init__(self, working=transaction.atomic, load=load_reference_tables):
        self.working = working
        with transaction.atomic():
            load()
            self.usd = Underlying.objects.get(symbol="USD")
            self.close("USD", "1.2000")
            MarginRate.objects.create(underlying=self.usd, effective_from=date(2005, 1, 1), rate=3)
            self.alpha = self.participant("ALPHA")
            self.beta = self.participant("BETA")

    def participant(self, code, assets="1000000", minimum="250000", other="0"):
        participant = Participant.unscoped.create(code=code, name=f"{code.title()} Securities", address="1 Test Street")
        CapitalFigure.unscoped.create(
            participant=participant,
            date=date(2005, 9, 30),
            net_allowable_assets=Decimal(assets),
            minimum_capital=Decimal(minimum),
            other_margin=Decimal(other),
        )
        return participant

    def user(self, role, participant=None, **fields):
        """`role` may also be "administrator". An officer is Alpha's unless told otherwise."""
        if role == "officer":
            participant = participant or self.alpha
        name = f"{role}-{participant.code.lower()}" if participant else role
        fields |= {"is_superuser": True} if role == "administrator" else {"role": role, "participant": participant}
        known = User.objects.filter(username=name).first()
        return known or User.objects.create_user(name, f"{name}@example.org", PASSWORD, **fields)

    def account(self, number, type="client_margin", participant=None, **client_fields):
        participant = participant or self.alpha
        client = None
        if type.startswith("client") or client_fields:
            defaults = {"reference": f"C-{number}", "name": f"Client {number}", "address": "2 Test Street"}
            client = Client.unscoped.create(participant=participant, **(defaults | client_fields))
        return Account.unscoped.create(participant=participant, number=number, type=type, client=client)

    def close(self, symbol, value, day=DAY):
        underlying = Underlying.objects.get(symbol=symbol)
        return Close.objects.update_or_create(underlying=underlying, date=day, defaults={"value": Decimal(value)})[0]

    def series(self, kind, strike, price=None, expiry=DECEMBER, product="USX", day=DAY):
        series, _ = Series.objects.get_or_create(
            product=Product.objects.get(symbol=product), kind=kind, strike=Decimal(strike), expiry=expiry
        )
        if price is not None:
            Price.objects.update_or_create(series=series, date=day, defaults={"value": Decimal(price)})
        return series

    def hold(self, account, quantity, what, day=DAY, **fields):
        """`what` is a series or an underlying."""
        snapshot = open_snapshot(account.participant_id, day, "positions", None)
        fields["series" if isinstance(what, Series) else "underlying"] = what
        return Position.unscoped.create(snapshot=snapshot, account=account, quantity=Decimal(quantity), **fields)

    def cash(self, account, amount, day=DAY):
        snapshot = open_snapshot(account.participant_id, day, "cash", None)
        return CashBalance.unscoped.update_or_create(
            snapshot=snapshot, account=account, defaults={"amount": Decimal(amount)}
        )[0]
