import json
from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules import instruments as i
from margin.rules.account import Account, AccountType, Counterparty, Cover, Position, Side, SpecialRequirement
from margin.rules.storage import account_from_json, account_to_json, instrument_from_json, instrument_to_json

DAY = date(2005, 12, 16)
USD = i.Underlying("USD", i.AssetClass.CURRENCY, D("1.2"), D("0.03"), group=1)
SHARE = i.Underlying("XYZ", i.AssetClass.EQUITY, None, currency=USD, bid=i.TakeOverBid(D(60), D("0.5")))
INDEX = i.Underlying("SXO", i.AssetClass.INDEX, D(600), D("0.06"), sector=True)
FUTURE = i.Future(INDEX, DAY, D(200), D(601), margins=i.ExchangeMargins(D(5000)), tracking=(i.Tracking(D("0.015")),))
INSTRUMENTS = [
    i.Option(USD, i.Right.PUT, D("1.205"), DAY, D(10000), D("0.0075"), clearing=i.Clearing.OCC, style=i.Style.AMERICAN),
    i.Holding(USD, DAY),
    i.Holding(SHARE),
    i.Forward(USD, DAY, D("1.19")),
    FUTURE,
    i.FutureOption(FUTURE, i.Right.CALL, D(600), DAY, None),
    i.Warrant(SHARE, D(45), DAY, D("0.5"), D(3)),
    i.Basket(INDEX, (i.Member("A", D(1), D(1), D("0.3")),)),
    i.Commitment(INDEX, DAY),
]


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_an_instrument_survives_storage(instrument):
    assert instrument_from_json(json.loads(json.dumps(instrument_to_json(instrument)))) == instrument


def test_an_account_survives_storage():
    account = Account(
        "Hélène",
        AccountType.CLIENT,
        tuple(Position(instrument, D(-3), Cover.ESCROW) for instrument in INSTRUMENTS),
        D("-12.50"),
        counterparty=Counterparty.REGULATED_ENTITY,
        special_requirements=(SpecialRequirement(underlying="USD", side=Side.SHORT, per_contract=D(50)),),
        alternative_method=True,
    )
    assert account_from_json(json.loads(json.dumps(account_to_json(account)))) == account


def test_the_stored_form_is_fixed_and_ignores_trailing_zeros():
    option = i.Option(USD, i.Right.CALL, D("1.2000"), DAY, D("1E+4"), None)
    assert instrument_to_json(option) == {
        "kind": "option",
        "underlying": {"symbol": "USD", "asset_class": "currency", "price": "1.2", "margin_rate": "0.03", "group": 1},
        "right": "call",
        "strike": "1.2",
        "expiry": "2005-12-16",
        "unit": "10000",
        "price": None,
    }
