from datetime import date
from decimal import Decimal

import pytest
from django.core import mail

from margin.findings import service
from margin.findings.kinds import Audience, Detection, Kind, Severity, kinds
from margin.findings.models import Finding, open_on
from tabular.wording import Message, Money

TROUBLE = Kind("trouble", "Trouble", Severity.CRITICAL)
EVENT = Kind("event", "Event", Severity.NOTICE, ends_when_acknowledged=True)
SECRET = Kind("secret", "Secret", Severity.WARNING, audience=Audience.DESK)
PUBLIC = Kind("public", "Public", Severity.WARNING, audience=Audience.EVERYONE)
MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (date(2005, 10, day) for day in range(17, 21))


@pytest.fixture(autouse=True)
def _kinds(monkeypatch):
    for kind in (TROUBLE, EVENT, SECRET, PUBLIC):
        monkeypatch.setitem(kinds(), kind.code, kind)


def detection(amount=1, kind=TROUBLE):
    return Detection(kind, Message("Short by {amount}", amount=Money(amount)), amount=Decimal(amount))


def check(desk, day, amount=None, **options):
    with desk.working():
        service.reconcile("test", desk.alpha.pk, day, [detection(amount)] if amount else [], **options)


def spans():
    return list(Finding.unscoped.order_by("opened_on", "pk").values_list("opened_on", "closed_on"))


def amounts_on(day):
    return [finding.amount_then for finding in open_on(Finding.unscoped.all(), day)]


def test_a_finding_opens_once_is_followed_and_closes_by_itself(desk):
    desk.user("regulator")
    for day, amount in [(MONDAY, 10), (MONDAY, 10), (TUESDAY, 25), (WEDNESDAY, None)]:
        check(desk, day, amount)
    assert spans() == [(MONDAY, WEDNESDAY)]
    assert [amounts_on(day) for day in (MONDAY, TUESDAY, WEDNESDAY)] == [[10], [25], []]
    assert len(mail.outbox) == 1


def test_a_cause_that_returns_is_a_new_finding(desk):
    for day, amount in [(MONDAY, 10), (TUESDAY, None), (WEDNESDAY, 5)]:
        check(desk, day, amount)
    assert spans() == [(MONDAY, TUESDAY), (WEDNESDAY, None)]


def test_a_correction_on_the_same_day_closes_it(desk):
    check(desk, MONDAY, 10)
    check(desk, MONDAY)
    assert spans() == [(MONDAY, MONDAY)]
    assert amounts_on(MONDAY) == []


def test_correcting_an_earlier_day_leaves_todays_finding_open(desk):
    for day, amount in [(MONDAY, 10), (TUESDAY, 20), (WEDNESDAY, 30), (TUESDAY, None), (MONDAY, 11)]:
        check(desk, day, amount)
    assert spans() == [(MONDAY, TUESDAY), (WEDNESDAY, None)]
    assert Finding.unscoped.get(closed_on=None).amount == 30
    assert [amounts_on(day) for day in (MONDAY, TUESDAY, WEDNESDAY, THURSDAY)] == [[11], [], [30], [30]]


def test_trouble_found_on_a_past_day_is_recorded_as_over(desk):
    check(desk, WEDNESDAY)
    check(desk, MONDAY, 10)
    assert spans() == [(MONDAY, WEDNESDAY)]


def test_trouble_found_on_the_day_before_extends_the_finding(desk):
    check(desk, TUESDAY, 20)
    check(desk, MONDAY, 10)
    assert spans() == [(MONDAY, None)]


def test_missing_data_closes_nothing(desk):
    check(desk, MONDAY, 10)
    check(desk, TUESDAY, undecided=[(TROUBLE, "")])
    assert amounts_on(TUESDAY) == [10]


def test_an_acknowledgement_ends_an_event_but_not_a_lasting_cause(desk):
    check(desk, MONDAY, 10)
    for _ in range(2):
        service.report(desk.alpha.pk, MONDAY, detection(kind=EVENT))
    for finding in Finding.unscoped.all():
        service.acknowledge(finding, desk.user("regulator"), "Seen")
        service.acknowledge(finding, desk.user("administrator"), "Seen again")
    rows = Finding.unscoped.order_by("kind")
    assert [(row.kind, row.note, row.closed_on is None) for row in rows] == [
        ("event", "Seen", False),
        ("trouble", "Seen", True),
    ]


def test_each_finding_reaches_its_own_audience(desk):
    users = [desk.user("regulator"), desk.user("officer"), desk.user("officer", desk.beta), desk.user("auditor")]
    with desk.working():
        service.report(desk.alpha.pk, MONDAY, detection())
        service.report(desk.alpha.pk, MONDAY, detection(kind=SECRET))
        service.report(None, MONDAY, detection(kind=PUBLIC))
    everything = {"trouble", "secret", "public"}
    seen = [set(Finding.visible_to(user).values_list("kind", flat=True)) for user in users]
    assert seen == [everything, {"trouble", "public"}, {"public"}, everything]
    told = {letter.to[0]: {word for word in everything if word in letter.body.lower()} for letter in mail.outbox}
    assert told == {user.email: kinds_seen for user, kinds_seen in zip(users[:3], seen, strict=False)}


@pytest.mark.parametrize(("wednesday", "closed_on"), [(None, WEDNESDAY), (30, None)])
def test_trouble_found_late_lasts_through_the_days_that_could_not_be_judged(desk, wednesday, closed_on):
    check(desk, TUESDAY, undecided=[(TROUBLE, "")])
    check(desk, WEDNESDAY, wednesday)
    check(desk, MONDAY, 10)
    assert spans() == [(MONDAY, closed_on)]
    assert amounts_on(TUESDAY) == [10]


def test_the_mail_about_trouble_that_is_already_over_says_so(desk):
    desk.user("regulator")
    check(desk, WEDNESDAY)
    check(desk, MONDAY, 10)
    assert "has since closed" in mail.outbox[0].body
