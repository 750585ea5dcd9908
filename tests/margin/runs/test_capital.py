"""What capital takes from an account's result."""

from margin.runs.capital import AccountFigures
from tests.margin.rules.book import FIRM, USD, XYZ, call, hold, result


def test_an_account_with_a_missing_price_is_incomplete_for_capital_and_for_netting():
    figures = AccountFigures.of(result(FIRM, hold(1000, USD), call(-1, XYZ, 55, None)))
    assert (figures.is_complete, figures.share.is_complete) == (False, False)
