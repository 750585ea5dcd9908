"""What capital takes from an account's result."""

from margin.runs.capital import AccountFigures
from tests.margin.rules.book import FIRM, USD, XYZ, call, hold, result


def test_an_account_with_a_missing_price_is_incomplete_for_capital_and_for_netting():
    figures = AccountFigures.of(result(FIRM, hold(1000, USD), call(-1, XYZ, 55, None)))
    assert (figures.is_complete, figures.share.is_complete) == (False, False)


def test_a_complete_account_brings_its_currency_margin_to_the_netting():
    figures = AccountFigures.of(result(FIRM, hold(1000, USD)))
    assert (figures.share.is_complete, figures.share.margins) == (True, {"USD": [36]})  # 3 % of 1,200
