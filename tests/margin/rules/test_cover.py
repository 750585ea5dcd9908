"""Articles 9604 and 9654. The put's exercise value is $12,000 a contract."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from margin.rules.account import Cover
from margin.rules.cover import Deposit, Institution, support
from margin.rules.rulebooks import RULEBOOKS
from tests.margin.rules.book import DAY, USD, XYZ, call, put

CALL, PUT = call(-1, USD, 120, 1).instrument, put(-1, USD, 120, 1).instrument
RECEIPT = Deposit(
    kind=Cover.ESCROW,
    amount=D(40_000),
    deposited_on=date(2005, 10, 3),
    accepted=True,
    issuer=Institution.OTHER,
    issuer_approved=True,
    securities_mature_on=date(2006, 10, 3),
)
LETTER = replace(RECEIPT, kind=Cover.GUARANTEE, issuer=Institution.TRUST, issuer_capital=D(5_000_000))


@pytest.mark.parametrize(
    ("deposit", "option", "amount", "rulebook", "contracts"),
    [
        (RECEIPT, CALL, "39999", "bourse-2006", 3),
        (RECEIPT, PUT, "40000", "bourse-2006", 3),  # 90 % of par is exactly 36,000
        (RECEIPT, PUT, "39999.99", "bourse-2006", 2),
        (RECEIPT, PUT, "39600", "ciro", 2),  # exactly 110 % is not enough
        (RECEIPT, PUT, "39600.01", "ciro", 3),
        (replace(RECEIPT, market_value=D(39_000)), PUT, "40000", "ciro", 2),
        (LETTER, PUT, "36000", "bourse-2006", 3),
        (LETTER, PUT, "35999.99", "bourse-2006", 2),
        (LETTER, put(-1, replace(XYZ, currency=USD), 50, 1).instrument, "11000", "bourse-2006", 1),
    ],
)
def test_how_many_contracts_a_cover_supports(deposit, option, amount, rulebook, contracts):
    assert support(replace(deposit, amount=D(amount)), option, RULEBOOKS[rulebook], DAY) == (contracts, ())


@pytest.mark.parametrize(
    ("deposit", "option", "fault"),
    [
        (replace(RECEIPT, issuer_approved=False), CALL, "not approved"),
        (replace(RECEIPT, accepted=False), CALL, "not accepted"),
        (replace(RECEIPT, deposited_on=date(2005, 10, 24)), CALL, "not deposited until"),
        (replace(RECEIPT, securities_mature_on=date(2006, 10, 4)), PUT, "too long after"),
        (replace(RECEIPT, securities_mature_on=date(2005, 10, 20)), PUT, "matured on"),
        (replace(RECEIPT, securities_mature_on=None), PUT, "not known"),
        (LETTER, CALL, "only a put"),
        (replace(LETTER, issuer=Institution.OTHER), PUT, "a bank or a trust company"),
        (replace(LETTER, issuer_capital=D("4999999.99")), PUT, "$5,000,000"),
        (replace(LETTER, issuer_capital=None), PUT, "$5,000,000"),
    ],
)
def test_a_cover_that_fails_a_condition_supports_nothing(deposit, option, fault):
    contracts, (cause,) = support(deposit, option, RULEBOOKS["bourse-2006"], DAY)
    assert contracts == 0
    assert fault in str(cause)


def test_a_bank_needs_no_capital_figure():
    letter = replace(LETTER, issuer=Institution.BANK, issuer_capital=None)
    assert support(letter, PUT, RULEBOOKS["bourse-2006"], DAY).contracts == 3


def test_a_cover_counts_on_the_day_of_its_deposit():
    assert support(replace(RECEIPT, deposited_on=DAY), CALL, RULEBOOKS["bourse-2006"], DAY) == (4, ())
