"""Faults that other margin engines have had."""

from decimal import Decimal as D

import pytest

from margin.rules.rulebooks import RULEBOOKS
from tests.margin.rules.book import CLIENT, FIRM, MARCH, SXO, XYZ, call, hold, put, required, result

every_rulebook = pytest.mark.parametrize("rulebook", RULEBOOKS)


@every_rulebook
@pytest.mark.parametrize("account_type", [CLIENT, FIRM])
def test_quantity_is_applied_once(rulebook, account_type):
    def strangle(count):
        return required(account_type, call(-count, XYZ, 52, 1.50), put(-count, XYZ, 48, 1.20), rulebook=rulebook)

    assert strangle(10) == 10 * strangle(1) > 0


@every_rulebook
def test_a_condor_is_not_charged_on_its_narrower_wing(rulebook):
    legs = put(1, XYZ, 44, 0.50), put(-1, XYZ, 45, 0.60), call(-1, XYZ, 52, 1.50), call(1, XYZ, 57, 0.40)
    found = result(CLIENT, *legs, rulebook=rulebook)
    # With no cash, the deficiency is the credit balance needed. It must meet the wider wing's loss.
    assert found.deficiency >= 500


@every_rulebook
def test_spreads_of_different_expiries_are_not_pooled(rulebook):
    # At one expiry the two spreads would cancel. December's can gain nothing by March, when the other loses 500.
    december = call(1, XYZ, 50, 2.50), call(-1, XYZ, 55, 1)
    march = call(-1, XYZ, 50, 4, MARCH), call(1, XYZ, 55, 2, MARCH)
    assert result(CLIENT, *december, *march, rulebook=rulebook).deficiency >= 500


@pytest.mark.parametrize(
    ("rulebook", "client", "firm"),
    [("bourse-2004", 3600, 3000), ("bourse-2006", 3600, 3000), ("ciro", 6000, 6000), ("us", 9000, 9000)],
)
def test_an_index_does_not_take_the_equity_rate(rulebook, client, firm):
    assert required(CLIENT, call(-1, SXO, 600, 14), rulebook=rulebook) == client
    assert required(FIRM, call(-1, SXO, 600, 14), rulebook=rulebook) == firm


@every_rulebook
@pytest.mark.parametrize("strike", [20, 30, 45])
def test_a_covered_call_is_not_lent_against_above_its_strike(rulebook, strike):
    found = result(CLIENT, hold(100, XYZ), call(-1, XYZ, strike, 50 - strike), rulebook=rulebook)
    assert found.equity - found.requirement <= 100 * strike


def test_the_largest_saving_first_is_not_the_least_total():
    legs = [call(5, XYZ, 48, 3.50), call(-5, XYZ, 51, 2), call(5, XYZ, 50, 2.50), call(-5, XYZ, 49, 3)]
    # Long 48 against short 51 saves the most, but leaves 50 against 49, which loses 100.
    assert required(FIRM, *legs) == 0


def test_a_contracts_own_size_is_used():
    assert required(FIRM, call(-1, XYZ, 50, 2.50, unit=150)) == D(1125)
