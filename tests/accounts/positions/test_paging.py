from datetime import date

import pytest

from accounts.positions.models import Position, Snapshot
from tests.accounts.uploads.sending import send
from tests.desk import DAY

EVE = date(2005, 10, 20)
LIST = "/api/v1/positions/"


@pytest.fixture
def book(desk, client):
    """Alpha holds two rows on the eve and three on the day, which replaced one. Beta holds one, entered in a form."""
    desk.first = desk.account("A")
    desk.account("B")
    for day, rows in [(EVE, "A,USD,1\nB,USD,2"), (DAY, "A,USD,9"), (DAY, "A,USD,1\nA,EUR,2\nB,USD,3")]:
        send("positions", f"account,symbol,quantity\n{rows}\n", desk.user("officer"), date=day)
    desk.hold(desk.account("C", participant=desk.beta), 5, desk.usd)
    client.force_login(desk.user("clerk"))
    return desk


def count(client, **filters):
    return client.get(LIST, filters).json()["count"]


def test_an_upload_records_its_rows(book):
    assert list(Snapshot.unscoped.order_by("pk").values_list("row_count", flat=True)) == [2, 1, 3, None]


def test_the_count_follows_each_filter_and_the_asker(book, client):
    replaced = Snapshot.unscoped.get(is_current=False)
    assert (count(client), count(client, date=DAY), count(client, participant=book.alpha.pk)) == (6, 4, 5)
    assert (count(client, account=book.first.pk), count(client, q="EUR")) == (3, 1)
    assert count(client, snapshot=replaced.pk) == 1
    client.force_login(book.user("officer", book.beta))
    assert count(client) == 1


def test_the_count_follows_edits(book, client):
    Position.unscoped.filter(snapshot__date=EVE).first().delete()
    assert count(client, date=EVE) == 1
    moved = Position.unscoped.get(quantity=3)
    client.patch(f"{LIST}{moved.pk}/", {"date": EVE}, "application/json")
    assert (count(client, date=EVE), count(client, date=DAY)) == (2, 3)


def test_the_admin_counts_every_row_and_offers_every_day(book, client):
    page = client.get("/admin/positions/position/")
    assert (page.context["cl"].result_count, len(page.context["cl"].result_list)) == (6, 6)
    assert all(f"snapshot__date__day={day}" in page.text for day in (20, 21))
    assert client.get("/admin/positions/position/", {"q": "EUR"}).context["cl"].result_count == 1
