"""Two currency desks: one hedges across two years and two accounts; the other has both elections, and many kroner."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from accounts.models import Account, AccountType, CounterpartyType
from margin.demo.desk import Demo
from margin.unhedged.models import CurrencyElection
from rates.models import AssetClass, Close, MarginRate, Underlying
from rates.products.models import ExchangeMargin, Price, Product, Series

MILLION = 1_000_000


class _Dealer:
    def __init__(self, demo: Demo) -> None:
        self.demo = demo
        self.currencies = {each.symbol: each for each in Underlying.objects.filter(asset_class=AssetClass.CURRENCY)}
        self.spot = dict(Close.objects.filter(date=demo.days[0]).values_list("underlying__symbol", "value"))

    def hold(self, account: Account, amount: int, code: str, **fields: Any) -> None:
        self.demo.hold(account, amount, self.currencies[code], **fields)

    def forward(self, account: Account, amount: int, code: str, days: int, against: str = "", off: str = "1") -> None:
        """Add a forward that is due `days` after the demo's last day, at the first day's rate times `off`."""
        rate = self.spot[code] / (self.spot[against] if against else 1) * Decimal(off)
        terms = {"contract_rate": round(rate, 4), "against": self.currencies.get(against)}
        self.hold(account, amount, code, maturity=self.demo.today + timedelta(days), **terms)


def after_book(demo: Demo) -> None:
    dealer = _Dealer(demo)
    share = _foreign_share(demo, dealer.currencies["USD"])

    hedged = demo.account("HARFANG", AccountType.INVENTORY)
    dealer.hold(hedged, -MILLION, "USD")
    demo.hold(hedged, 5000, share)
    for amount, days in [(2 * MILLION, 30), (-2 * MILLION, 210), (3 * MILLION, 680), (-2 * MILLION, 800)]:
        dealer.forward(hedged, amount, "USD", days)
    treasury = demo.account("HARFANG", AccountType.INVENTORY)
    dealer.hold(treasury, -150_000, "USD")

    bank = demo.account("HARFANG", counterparty_type=CounterpartyType.ACCEPTABLE_COUNTERPARTY)
    dealer.forward(bank, 500_000, "EUR", 90, off="1.02")
    demo.cash(bank, 40_000)
    investor = demo.account("HARFANG")
    demo.hold(investor, 1000, share)
    dealer.hold(investor, -20_000, "USD")
    demo.cash(investor, 5000)
    american = demo.account("HARFANG")
    american.base_currency, american.is_correction = dealer.currencies["USD"], True
    american.save()
    demo.hold(american, 1000, share)
    dealer.hold(american, -20_000, "USD")
    demo.cash(american, 5000)

    elections = {"alternative_method": True, "exclude_non_allowable": True}
    CurrencyElection.unscoped.create(
        participant=demo.participants["TADOUSSAC"], effective_from=demo.days[0], **elections
    )
    elected = demo.account("TADOUSSAC", AccountType.INVENTORY)
    dealer.forward(elected, MILLION, "EUR", 120, against="USD")
    demo.hold(elected, 2, _euros_for_dollars(demo, dealer.currencies["EUR"], dealer.currencies["USD"]))
    dealer.hold(elected, 150_000, "GBP", non_allowable=True)
    dealer.forward(elected, 150 * MILLION, "NOK", 400)


def _euros_for_dollars(demo: Demo, euro: Underlying, dollar: Underlying) -> Series:
    terms = {"underlying": euro, "against": dollar, "unit": 125_000, "futures_exchange": "cme"}
    product = Product.objects.create(symbol="ZEU", kind=Product.Kind.FUTURE, **terms)
    ExchangeMargin.objects.create(product=product, effective_from=demo.days[0], speculator=2800, spread=300)
    series = Series.objects.create(product=product, kind=Series.Kind.FUTURE, expiry=demo.options.expiries[2])
    euros, dollars = (
        dict(Close.objects.filter(underlying=each, date__in=demo.days).values_list("date", "value"))
        for each in (euro, dollar)
    )
    Price.objects.bulk_create(
        Price(series=series, date=day, value=round(euros[day] / dollars[day], 4)) for day in demo.days
    )
    return series


def _foreign_share(demo: Demo, currency: Underlying) -> Underlying:
    share = Underlying.objects.create(
        symbol="NWRL",
        asset_class=AssetClass.EQUITY,
        currency=currency,
        name_en="Northwest Rail (fictitious)",
        name_fr="Northwest Rail (fictive)",
    )
    MarginRate.objects.create(underlying=share, effective_from=demo.days[0], rate=Decimal(30))
    Close.objects.bulk_create(
        Close(underlying=share, date=day, value=48 + Decimal(demo.random.randint(-60, 60)) / 100) for day in demo.days
    )
    return share
