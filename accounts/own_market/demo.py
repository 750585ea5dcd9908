"""A client of Harfang's holds a fictitious share, and writes calls on it, that only the firm's files know."""

from datetime import timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from accounts.models import Account, AccountType, Client
from accounts.own_market.models import OwnQuote
from accounts.own_market.quotes import to_json
from rates.models import AssetClass, Underlying
from rates.products.models import Product, Series

if TYPE_CHECKING:
    from margin.demo.desk import Demo


def after_book(demo: "Demo") -> None:
    firm, days = demo.participants["HARFANG"], demo.days[-2:]
    names = {"name_en": "Tourbière Mining (fictitious)", "name_fr": "Mines Tourbière (fictive)"}
    share = Underlying.everyones.create(owner=firm, symbol="ZTM", asset_class=AssetClass.EQUITY, **names)
    product = Product.everyones.create(owner=firm, symbol="ZTM", underlying=share, unit=100)
    expiry = next(day for day in demo.options.expiries if day > demo.today + timedelta(days=30))
    call = Series.everyones.create(owner=firm, product=product, kind=Series.Kind.CALL, expiry=expiry, strike=20)
    for day, (close, premium) in zip(days, [("18.40", "0.55"), ("18.75", "0.65")], strict=True):
        for subject, price in (({"underlying": share}, close), ({"series": call}, premium)):
            OwnQuote.unscoped.create(participant=firm, date=day, facts=to_json({"price": Decimal(price)}), **subject)

    holder = {"name": "Placements Tourbière (fictitious)", "address": "12, rue Fictive\nVal-d'Or (Québec)"}
    client = Client.unscoped.create(participant=firm, reference="C90001", **holder)
    account = Account.unscoped.create(
        participant=firm, number="HAR-9001", type=AccountType.CLIENT_MARGIN, client=client
    )
    demo.hold(account, Decimal("512.375"), share, days)
    demo.hold(account, -5, call, days)
    demo.cash(account, 2_000, days)
