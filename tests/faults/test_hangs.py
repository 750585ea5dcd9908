"""Nothing stays stuck. A real scheduler drives the recovery, and the limits are shrunk to seconds."""

import json
from datetime import date, timedelta

import pytest
from django.conf import settings
from django.db import connection

from accounts.access.models import Token
from accounts.access.tokens import issue
from accounts.uploads.models import Upload
from margin.runs.models import Chunk, ParticipantResult, Run, RunRequest
from margin.runs.requests import request_run
from tests.desk import DAY
from tests.faults.steps import assert_clean, capital, hold_in_mid_run, is_settled, upload
from tests.machine import frozen, wait_for, web_server

pytestmark = [pytest.mark.servers, pytest.mark.long]

SHORT = {"MARGINDESK_CHUNK_SECONDS": "6"}


@pytest.fixture
def scheduler(desk, cluster):
    with cluster.scheduler():
        yield


def excess_of(participant):
    current = ParticipantResult.unscoped.filter(participant=participant, is_current=True)
    return current.values_list("excess", flat=True).first()


def test_one_firms_frozen_chunk_holds_back_no_other_firm(desk, cluster, scheduler):
    cluster.use_limits()
    call = desk.series("call", "120")
    cluster.switch("hold")
    with desk.working():
        for account in desk.alpha.accounts.all():
            desk.hold(account, -400, call)
        position = desk.hold(desk.account("B1", "inventory", desk.beta), -10, call)
        request_run(DAY)
    with frozen(cluster.held_process()):
        cluster.switch("hold", on=False)
        wait_for(lambda: excess_of(desk.beta) == 750_000 - 10 * 360)
        position.quantity = -20
        position.save()
        wait_for(lambda: excess_of(desk.beta) == 750_000 - 20 * 360)
        assert not ParticipantResult.unscoped.filter(participant=desk.alpha).exists()
    assert_clean(desk, cluster)


def test_a_killed_workers_chunk_and_upload_are_taken_up(desk, cluster, scheduler):
    cluster.use_limits()
    hold_in_mid_run(desk, cluster)
    cluster.switch("hold-upload")
    upload(desk, 500)
    wait_for(lambda: len(list(settings.HOME.glob("held-*"))) == 2)
    cluster.kill_worker()
    for fault in ("hold", "hold-upload"):
        cluster.switch(fault, on=False)
    cluster.start_worker()
    assert_clean(desk, cluster, excess=750_000 - 6 * 500 * 360)
    assert set(Upload.unscoped.values_list("state", flat=True)) == {"applied"}


def test_a_silent_redis_hangs_no_web_process_and_loses_no_work(desk, cluster, scheduler):
    upload(desk)
    assert_clean(desk, cluster)
    token = Token(owner=desk.regulator, name="test", role="regulator", is_read_only=False, expires_on=date.max)
    bearer = {"Authorization": f"Bearer {issue(token)}"}
    env = cluster.environment(MARGINDESK_NETWORK_SECONDS="1", MARGINDESK_METRICS_TOKEN="scraper")
    with web_server(cluster.folder / "web.log", env) as ask:

        def ask_for_a_run():
            return ask("/api/v1/run-requests/", {"date": str(DAY)}, **bearer)[0]

        accepted = ask_for_a_run()  # It leaves a connection to Redis open.
        assert accepted in (201, 202)
        with frozen(cluster.redis_process.pid):
            assert [ask_for_a_run(), ask_for_a_run(), ask("/healthz")[0]] == [accepted, accepted, 200]
            assert "broker" in json.loads(ask("/healthz?ready")[1])["causes"]
            assert json.loads(ask("/api/v1/operations/status/", **bearer)[1])["queue_length"] is None
            assert "margindesk_broker_up 0.0" in ask("/metrics", Authorization="Bearer scraper")[1]
        wait_for(is_settled)
        wait_for(lambda: "broker" not in ask("/healthz?ready")[1])
    assert RunRequest.unscoped.filter(cause="user", run__status="done").count() == 3
    assert capital(desk).excess == -114_000
    cluster.forget_taken_tasks()


def test_a_scheduler_started_in_the_morning_makes_up_last_evening_and_keeps_todays(desk, cluster):
    def evenings():
        wait_for(is_settled)
        return sorted(RunRequest.unscoped.filter(cause="evening").values_list("run__date", flat=True))

    def set_clock(day, time):
        (settings.HOME / "next").write_text(f"2005-10-{day}T{time}-04:00")
        (settings.HOME / "next").replace(settings.HOME / "clock")
        seen = settings.HOME / f"seen-{day}-{time}"
        for _ in range(2):  # By the second look, the first has stored its requests.
            wait_for(seen.exists)
            seen.unlink()

    thursday, monday = DAY - timedelta(days=1), DAY + timedelta(days=3)
    RunRequest.unscoped.create(date=thursday, cause="evening")
    upload(desk)
    with cluster.scheduler(seconds=1):
        set_clock(24, "0800")
        assert evenings() == [thursday, DAY]
        assert capital(desk, DAY).excess == -114_000
        assert not ParticipantResult.unscoped.filter(date=monday).exists()
        set_clock(24, "1830")
        assert evenings() == [thursday, DAY, monday]


def test_a_frozen_process_is_killed_and_its_chunk_taken_back(desk, cluster, scheduler):
    cluster.use_limits(**SHORT)
    with frozen(hold_in_mid_run(desk, cluster)):
        cluster.switch("hold", on=False)
        assert_clean(desk, cluster)
        wait_for(lambda: "Hard time limit" in (cluster.folder / "worker.log").read_text())
    assert Run.unscoped.get().error == ""


def test_a_frozen_worker_shows_in_readiness_and_loses_its_chunk_to_another(desk, cluster, scheduler, client, settings):
    cluster.use_limits(**SHORT)
    settings.CHUNK_SECONDS = 6
    hold_in_mid_run(desk, cluster)
    with frozen(-cluster.worker_process.pid):
        cluster.switch("hold", on=False)
        cluster.forget_taken_tasks()
        wait_for(lambda: client.get("/healthz?ready").json().get("causes") == ["stalled"])
        cluster.start_worker(**SHORT)
        assert_clean(desk, cluster)
        assert client.get("/healthz?ready").status_code == 200
    # The worker that wakes has lost its transaction, and stores nothing.
    assert_clean(desk, cluster)
    assert not Chunk.unscoped.exists()


def test_every_query_and_transaction_has_a_limit(desk):
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT current_setting('statement_timeout'), current_setting('idle_in_transaction_session_timeout')"
        )
        assert cursor.fetchone() == ("15min", "15min")
