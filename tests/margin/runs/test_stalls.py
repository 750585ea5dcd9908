"""Alpha's chunk is stuck and Beta's is done. Each firm has 750,000 to spare, and a short call needs 360."""

from datetime import date, datetime, timedelta
from unittest.mock import patch

import pytest
from django.utils import timezone

from margin.dashboard.freshness import cautions
from margin.runs import chunks, planning, stalls, tasks
from margin.runs.evenings import due_evenings
from margin.runs.models import ParticipantResult, Run, RunRequest
from margin.runs.requests import request_run
from tests.desk import DAY


@pytest.fixture
def stuck(desk):
    call = desk.series("call", "120", "1.70")
    desk.hold(desk.account("A1", "inventory"), -1, call)
    desk.hold(desk.account("B1", "inventory", desk.beta), -2, call)
    request_run(DAY)
    run = planning.start_run(DAY)
    chunks.compute_chunk(run.chunks.get(participant=desk.beta).pk)
    return run


def excesses():
    return dict(ParticipantResult.unscoped.filter(is_current=True).values_list("participant__code", "excess"))


def test_a_finished_firm_is_published_and_no_longer_said_to_be_computed(desk, stuck):
    stalls.set_aside(stuck.pk)
    assert excesses() == {"BETA": 749_280}
    user = desk.user("regulator")
    waits = [any(each.is_passing for each in cautions(user, DAY, firm.pk)) for firm in (desk.alpha, desk.beta)]
    assert waits == [True, False]


def test_the_stuck_firms_changes_wait_for_its_run_and_none_is_lost(desk, stuck):
    stalls.set_aside(stuck.pk)
    chunks.compute_chunk(stuck.chunks.get().pk)
    request_run(DAY, desk.alpha.pk)
    assert planning.start_run(DAY) is None
    with desk.working():
        desk.close("USD", "1.25")  # The call is in the money, and needs 375.
    assert excesses() == {"BETA": 749_250}
    RunRequest.unscoped.filter(run=None, cause="user").delete()
    with desk.working():
        tasks.finish(stuck.pk)
    assert excesses() == {"ALPHA": 749_625, "BETA": 749_250}
    assert not RunRequest.unscoped.exclude(run__status="done").exists()


def test_firms_that_cannot_be_published_apart_stay_in_their_run(desk, stuck):
    with patch("margin.runs.publishing.raise_findings", side_effect=RuntimeError("broken")):
        stalls.set_aside(stuck.pk)
    assert (Run.unscoped.count(), excesses()) == (1, {})
    with desk.working():
        tasks.compute(stuck.chunks.get(done_at=None).pk)
    assert excesses() == {"ALPHA": 749_640, "BETA": 749_280}


def test_a_stalled_run_shows_in_readiness_and_in_the_metrics(desk, stuck, client):
    client.force_login(desk.user("auditor"))
    assert client.get("/healthz?ready").status_code == 200
    earlier = timezone.now() - timedelta(minutes=4)
    Run.unscoped.update(started_at=earlier)
    stuck.chunks.exclude(done_at=None).update(done_at=earlier)
    assert client.get("/healthz?ready").json()["causes"] == ["stalled"]
    assert 'margindesk_stalled_work{kind="run"} 1.0' in client.get("/metrics").text


@pytest.mark.parametrize(
    ("last", "now", "expected"),
    [
        (19, "21T08:00", [20]),
        (20, "21T18:29", []),
        (20, "21T18:30", [21]),
        (21, "21T23:00", []),
        (20, "22T00:10", [21]),
        (6, "12T09:00", [7, 11]),  # over a weekend and Thanksgiving
        (None, "21T08:00", []),
        (None, "21T19:00", [21]),
    ],
)
def test_a_missed_evening_is_made_up_for_its_own_day(desk, last, now, expected):
    if last:
        RunRequest.unscoped.create(date=date(2005, 10, last), cause="evening")
    assert [day.day for day in due_evenings(datetime.fromisoformat(f"2005-10-{now}-04:00"))] == expected
