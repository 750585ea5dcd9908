import json
from decimal import Decimal as D

from margin.portfolio.json_report import as_json
from margin.rules.account import Account, Cover, SpecialRequirement
from margin.rules.engine import calculate
from margin.rules.rulebooks import RULEBOOKS
from tests.margin.rules.book import CLIENT, DAY, FIRM, USD, XYZ, call, hold, put


def test_it_says_what_each_result_says():
    short, special = call(-3, USD, 119, 2.20), SpecialRequirement(reference='No. "7"', amount=D(5))
    accounts = [
        Account('Hélène "H"', CLIENT, (short, hold(15_000, USD), put(-1, USD, 119, 1, cover=Cover.ESCROW))),
        Account("B", FIRM, (short, hold(0.5, XYZ), call(2, XYZ, 55, 1)), special_requirements=(special,)),
        Account("No price", FIRM, (call(1, XYZ, 55, None),)),
        Account("Empty", CLIENT),
    ]
    rulebook = RULEBOOKS["bourse-2006"]
    results = calculate(accounts, rulebook, DAY)
    printed = json.loads("".join(as_json(results, rulebook, DAY)))
    assert printed == {
        "date": "2005-10-21",
        "rulebook": "bourse-2006",
        "accounts": [each.to_json() for each in results],
    }
