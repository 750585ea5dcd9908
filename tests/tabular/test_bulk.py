from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from accounts.models import Account
from margin.findings.models import Watch, WatchedDay
from tabular.bulk import insert_rows


@pytest.mark.django_db
def test_rows_come_back_as_given_and_other_fields_take_their_defaults():
    watch = Watch.objects.create(name="capital")
    awkward = [['tab\t "quote" \\ é\n', None], ["x", str(Decimal("0.10"))]]
    insert_rows(WatchedDay, ["watch", "date", "undecided"], [(watch.pk, date(2005, 10, 21), awkward)])
    day = WatchedDay.objects.get()
    assert (day.date, day.undecided, day.undecided_accounts) == (date(2005, 10, 21), awkward, [])


@pytest.mark.django_db
def test_the_databases_refusal_is_one_of_djangos_errors():
    with pytest.raises(IntegrityError), transaction.atomic():
        insert_rows(Watch, ["name"], [("twice",), ("twice",)])


def test_among_takes_more_ids_than_a_query_has_parameters(desk):
    first, second = desk.account("A"), desk.account("B")
    many = {first.pk, *range(-300_000, 0)}
    assert list(Account.unscoped.filter(pk__among=many)) == [first]
    assert list(Account.unscoped.exclude(pk__among=many).filter(pk=second.pk)) == [second]
    assert Account.unscoped.filter(participant__among=[first.participant_id], pk=first.pk).exists()
    assert not Account.unscoped.filter(pk__among=[]).exists()
