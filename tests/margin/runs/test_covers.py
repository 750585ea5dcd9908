"""Ten contracts are written. Uncovered, each needs 360; a put's exercise value is 12,000."""

from datetime import date

import pytest

from accounts.positions.models import Cover, Issuer
from margin.findings.models import Finding
from margin.runs.models import AccountResult
from tests.desk import DAY

BANK = {"kind": "bank", "approved_on": date(2005, 1, 3)}
PAPER = {"kind": "escrow", "securities_mature_on": date(2006, 10, 3)}


@pytest.mark.parametrize(
    ("right", "issuer", "cover", "covered", "is_flagged"),
    [
        ("call", BANK, {"kind": "escrow", "amount": 69_999}, 6, False),
        ("call", BANK, {"kind": "escrow", "amount": 500_000}, 10, False),
        ("call", BANK, {"kind": "escrow", "amount": 100_000, "released_on": DAY}, 0, False),
        ("call", BANK, {"kind": "escrow", "amount": 100_000, "is_accepted": False}, 0, True),
        ("call", {"kind": "bank"}, {"kind": "escrow", "amount": 100_000}, 0, True),
        ("call", BANK | {"approval_withdrawn_on": DAY}, {"kind": "escrow", "amount": 100_000}, 0, True),
        ("put", BANK, PAPER | {"amount": 120_000}, 9, False),
        ("put", BANK, PAPER | {"amount": 120_000, "securities_mature_on": date(2006, 10, 4)}, 0, True),
        ("put", BANK, {"kind": "guarantee", "amount": 120_000}, 10, False),
        (
            "put",
            BANK | {"kind": "trust", "capital_and_surplus": 5_000_000},
            {"kind": "guarantee", "amount": 24_000},
            2,
            False,
        ),
        (
            "put",
            BANK | {"kind": "trust", "capital_and_surplus": 4_999_999},
            {"kind": "guarantee", "amount": 24_000},
            0,
            True,
        ),
    ],
)
def test_only_the_contracts_that_a_valid_cover_supports_are_free(desk, right, issuer, cover, covered, is_flagged):
    account = desk.account("A")
    with desk.working():
        series = desk.series(right, "120", "1.70")
        desk.hold(account, -10, series)
        desk.cash(account, 50_000)
        Cover.unscoped.create(
            account=account,
            reference="R1",
            series=series,
            issuer=Issuer.objects.create(name="Issuer", **issuer),
            deposited_on=date(2005, 10, 3),
            **({"is_accepted": True} | cover),
        )
    result = AccountResult.unscoped.get(is_current=True)
    assert (result.requirement, result.equity) == (360 * (10 - covered), 50_000 - 170 * (10 - covered))
    assert Finding.unscoped.filter(kind="invalid_cover").exists() == is_flagged
