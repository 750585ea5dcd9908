"""The desk's terms of a bond, from its tables to an account's figure."""

from datetime import date
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import connection

from rates.securities.models import Bond
from tests.accounts.uploads.sending import errors, send
from tests.margin.runs.test_market import holder, requirement, security


def test_the_desks_terms_give_the_rate_and_the_offset(desk):
    """7 % of 100,000, then the greater of that and 2 %, then 50 % and 2 %."""
    acme, canada = security("ACME", "bond", "100"), security("CAN", "bond", "100")

    def describe(rows):
        with desk.working():
            text = f"underlying,maturity,issuer_type,rating\n{rows}"
            assert errors(send("bonds", text, desk.user("clerk"))) == []

    describe("ACME,2010-06-01,corporate,A (low)\nCAN,2011-06-01,canada,")
    assert requirement(holder(desk, (1000, acme))) == 7000
    hedged = holder(desk, (1000, acme), (-1000, canada), number="A2")
    assert requirement(hedged) == 7000
    describe("ACME,2010-06-01,corporate,D")
    assert requirement(hedged) == 52_000


def test_is_canada_and_the_type_of_issuer_follow_each_other(desk):
    Bond.objects.create(underlying=security("B", "bond", "100"), maturity=date(2010, 6, 1), is_canada=True)

    def after(**changes):
        bond = Bond.objects.get()
        vars(bond).update(changes)
        bond.full_clean()
        bond.save()
        return Bond.objects.values_list("is_canada", "issuer_type").get()

    assert after() == (True, "canada")
    assert after(issuer_type="province") == after(is_canada=False) == (False, "province")
    assert after(is_canada=True) == (True, "canada")
    assert after(is_canada=False) == (False, "")
    for wrong in ({"is_canada": True, "issuer_type": "bank"}, {"rating": "Buy"}):
        with pytest.raises(ValidationError):
            after(**wrong)


def test_an_earlier_releases_canada_bond_is_migrated(desk):
    Bond.objects.bulk_create(
        Bond(underlying=security(symbol, "bond", "100"), maturity=date(2010, 6, 1), is_canada=symbol == "C")
        for symbol in "CD"
    )
    migration = import_module("rates.securities.migrations.0003_debt_terms")
    migration.name_canada(apps, SimpleNamespace(connection=connection))
    assert [bond.issuer_type for bond in Bond.objects.all()] == ["canada", ""]
