"""Article 9651 a): a permit holder's account is the firm's to carry under a letter of authorization."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from tests.desk import DAY
from tests.securities import open_findings, requirement

YESTERDAY, TOMORROW = DAY - timedelta(1), DAY + timedelta(1)


@pytest.mark.parametrize(
    ("issued", "revoked", "findings"), [(None, None, 1), (DAY, TOMORROW, 0), (TOMORROW, None, 1), (YESTERDAY, DAY, 1)]
)
def test_a_permit_holder_without_a_letter_in_force_is_a_finding(desk, issued, revoked, findings):
    with desk.working():
        account = desk.account("P1", "permit_holder", name="Permit")
        account.authorized_on, account.authorization_revoked_on = issued, revoked
        account.full_clean()
        account.save()
        desk.hold(account, -1, desk.series("call", "120", "1.70"))
    assert (requirement(account), len(open_findings("no_authorization"))) == (360, findings)


@pytest.mark.parametrize(
    ("type", "issued", "revoked"), [("sponsor", DAY, None), ("permit_holder", None, DAY), ("permit_holder", DAY, DAY)]
)
def test_a_letter_that_cannot_be_is_refused(desk, type, issued, revoked):
    account = desk.account("P1", type, name="Permit")
    account.authorized_on, account.authorization_revoked_on = issued, revoked
    with pytest.raises(ValidationError, match="letter"):
        account.full_clean()
