import json
from datetime import date
from decimal import Decimal

from margin.rules.account import Account, AccountType, Cover, Position
from margin.rules.instruments import AssetClass, Holding, Option, Right, Underlying
from margin.rules.storage import account_to_json
from margin.runs.explanations import InputWriter


def test_the_writer_gives_the_engines_own_json():
    dollar = Underlying("USD", AssetClass.CURRENCY, Decimal("1.20"), Decimal("0.03"))
    call = Option(dollar, Right.CALL, Decimal("1.2"), date(2005, 12, 16), Decimal(10_000), None)
    positions = (
        Position(call, Decimal(-2), Cover.ESCROW),
        Position(call, Decimal(-1)),
        Position(Holding(dollar), Decimal("0.50")),
    )
    account = Account('"A" \\ é', AccountType.CLIENT, positions, Decimal(7), hedger=True)
    written = json.loads("{" + InputWriter().inputs(account, {"house": [1]}) + "}")
    assert written == {"inputs": account_to_json(account), "settings": {"house": [1]}}
