from collections import Counter
from datetime import date, timedelta
from types import SimpleNamespace

import pytest
from django.core import mail
from django.urls import reverse
from django.utils import timezone

from config.reference import load_reference_tables
from margin.findings.models import Finding
from margin.ratewatch.group_checks import check_groups
from margin.ratewatch.models import ReclassificationRequest
from rates.groups.criteria import best_group
from rates.groups.standing import standings_on
from rates.models import GroupMembership, GroupReview, GroupTable, Underlying

FACTS = {
    "is_intervention_currency": False,
    "has_bank_quote": True,
    "has_european_quote": False,
    "has_listed_future": False,
    "has_article_viii_status": True,
    "has_capital_restrictions": False,
}


def review(symbol, day, **facts):
    return GroupReview.objects.create(currency=Underlying.objects.get(symbol=symbol), date=day, **FACTS | facts)


def open_keys(kind):
    return set(Finding.unscoped.filter(kind=kind, closed_on=None).values_list("key", flat=True))


def group_of(symbol, day):
    return next(standing.group for standing in standings_on(day) if standing.currency.symbol == symbol)


@pytest.mark.parametrize(
    ("facts", "group"),
    [
        ({"is_intervention_currency": True, "has_bank_quote": False}, 1),
        ({"has_european_quote": True}, 2),
        ({"has_listed_future": True, "has_capital_restrictions": True}, 2),
        ({}, 3),
        ({"has_listed_future": True, "has_bank_quote": False}, 4),
        ({"has_article_viii_status": False}, 4),
        ({"has_capital_restrictions": True}, 4),
    ],
)
def test_the_criteria_of_paragraph_5(facts, group):
    assert best_group(SimpleNamespace(**FACTS | facts)) == group


def test_the_circulars_currencies_are_shipped_and_edits_survive_an_upgrade(desk):
    GroupTable.objects.filter(group=2).update(spot=4)
    load_reference_tables()
    assert Counter(standing.group for standing in standings_on(date(2005, 1, 4))) == {1: 1, 2: 6, 3: 11, 4: 1}
    assert set(GroupTable.objects.filter(group=2).values_list("spot", flat=True)) == {4}
    assert Underlying.objects.get(symbol="GBP").name_fr == "Livre sterling"


def test_a_review_is_overdue_after_a_year(desk):
    review("NOK", date(2004, 2, 29))
    check_groups(date(2005, 2, 28))
    assert open_keys("review_overdue") == set()
    check_groups(date(2005, 3, 1))
    assert open_keys("review_overdue") == {"NOK"}
    review("NOK", date(2005, 3, 2))
    check_groups(date(2005, 3, 2))
    assert open_keys("review_overdue") == set()
    check_groups(timezone.localdate() + timedelta(days=367))
    assert len(open_keys("review_overdue")) == 18


def test_a_failed_criterion_is_a_finding_until_the_currency_is_moved(desk, client):
    today, officer = timezone.localdate(), desk.user("officer")
    with desk.working():
        ringgit = review("MYR", today, has_capital_restrictions=True).currency
    assert (open_keys("criterion_failed"), group_of("MYR", today)) == ({"MYR"}, 3)
    client.force_login(desk.user("regulator"))
    with desk.working():
        change = {"currency": ringgit.pk, "group": 4, "effective_from": today, "reason": "Exchange controls."}
        client.post(reverse("ratewatch:reclassify"), change)
    assert (open_keys("criterion_failed"), group_of("MYR", today)) == (set(), 4)
    assert group_of("MYR", today - timedelta(days=1)) == 3
    assert "Exchange controls." in next(each.body for each in mail.outbox if each.to == [officer.email])


@pytest.fixture
def asked(desk, client):
    client.force_login(desk.user("officer"))
    krone = Underlying.objects.get(symbol="NOK")
    with desk.working():
        case = {"participant": desk.alpha.pk, "currency": krone.pk, "group": 2, "evidence": "Listed in Chicago."}
        client.post(reverse("ratewatch:new_request"), case)
    assert "already awaiting" in client.post(reverse("ratewatch:new_request"), case).text
    client.force_login(desk.user("regulator"))
    return ReclassificationRequest.unscoped.get()


def test_a_request_is_approved_only_once_verified_and_then_everyone_is_told(desk, client, asked):
    today, rival = timezone.localdate(), desk.user("officer", desk.beta)
    approval = {"decision": "approve", "effective_from": today, "answer": "A future is listed."}
    assert open_keys("reclassification_asked") == {str(asked.pk)}
    assert "Record a review" in client.post(asked.get_absolute_url(), approval).context["form"].errors["__all__"][0]
    review("NOK", today - timedelta(days=1))
    assert "does not show" in client.post(asked.get_absolute_url(), approval).text
    review("NOK", today, has_listed_future=True)
    with desk.working():
        client.post(asked.get_absolute_url(), approval)
    assert (group_of("NOK", today), open_keys("reclassification_asked")) == (2, set())
    (notice,) = [each.body for each in mail.outbox if each.to == [rival.email]]
    assert "NOK is in group 2" in notice
    assert "Alpha" not in notice
    assert "Your request about NOK is approved" in [each.subject for each in mail.outbox]


def test_a_request_is_decided_once(client, asked):
    def post(verb, **body):
        address = reverse(f"api:reclassification-requests-{verb}", args=[asked.pk])
        return client.post(address, {"answer": "No future is listed.", **body}, content_type="application/json")

    assert post("refuse").json()["status"] == "refused"
    assert post("approve", effective_from="2005-10-21").status_code == 400
    assert not GroupMembership.objects.filter(is_shipped=False).exists()
