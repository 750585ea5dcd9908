"""Rows entered one at a time, in the admin and through the API."""

from unittest.mock import patch

import pytest
from django.core.exceptions import ValidationError

from accounts.models import Participant
from accounts.positions import snapshots
from accounts.positions.models import Position
from rates.models import Underlying
from tests.desk import DAY, DECEMBER

ADMIN = "/admin/positions/position/"


@pytest.fixture
def row(desk, client):
    client.force_login(desk.user("clerk"))
    return desk.hold(desk.account("A"), 100, desk.usd)


def entered(row, **fields):
    return {"date": DAY, "account": row.account_id, "underlying": row.underlying_id, "quantity": 5} | fields


EDITS = {
    "admin change": lambda client, row: client.post(f"{ADMIN}{row.pk}/change/", entered(row)),
    "admin delete": lambda client, row: client.post(f"{ADMIN}{row.pk}/delete/", {"post": "yes"}),
    "admin delete several": lambda client, row: client.post(
        ADMIN, {"action": "delete_selected", "_selected_action": row.pk, "post": "yes"}
    ),
    "api change": lambda client, row: client.patch(f"/api/v1/positions/{row.pk}/", {"quantity": 5}, "application/json"),
    "api delete": lambda client, row: client.delete(f"/api/v1/positions/{row.pk}/"),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edit_reaches_a_current_row(client, row, edit):
    edit(client, row)
    assert not Position.unscoped.filter(quantity=100).exists()


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edit_that_waited_for_an_upload_leaves_the_replaced_version_alone(client, row, edit):
    def upload_ends_first(participant_id):
        with patch.object(snapshots, "lock"):
            snapshots.new_version(participant_id, DAY, "positions", None)

    with patch.object(snapshots, "lock", side_effect=upload_ends_first):
        assert edit(client, row).status_code < 500
    assert list(Position.unscoped.values_list("snapshot__version", "quantity")) == [(1, 100)]


def test_a_clerk_is_told_when_one_row_stands_for_a_whole_day(client, row):
    pages = [client.post(f"{ADMIN}add/", entered(row, date="2005-10-24"), follow=True) for _ in range(2)]
    assert ["holds nothing else" in page.text for page in pages] == [True, False]


@pytest.mark.parametrize(
    ("rate", "against", "is_sound"),
    [("1.2050", None, True), ("120.50", None, False), ("0.83", "EUR", True), ("83", "EUR", False)],
)
def test_a_forwards_rate_typed_in_cents_is_refused(desk, rate, against, is_sound):
    desk.close("EUR", "1.45")
    other = Underlying.objects.filter(symbol=against).first()
    forward = desk.hold(desk.account("A"), 100, desk.usd, maturity=DECEMBER, contract_rate=rate, against=other)
    if is_sound:
        forward.full_clean()
    else:
        with pytest.raises(ValidationError, match="not cents"):
            forward.full_clean()


def test_two_participants_codes_differ_by_more_than_their_case(desk):
    with pytest.raises(ValidationError, match="only by its case"):
        Participant(code="alpha", name="Another").full_clean()
