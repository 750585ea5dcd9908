"""Each fault ends with the figures of a clean run, or with a visible failure."""

import os
import signal
from datetime import UTC, datetime
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.db import connection

from accounts.mail.models import Mail
from accounts.positions.models import Position, Snapshot
from accounts.uploads.models import Upload
from accounts.uploads.tasks import process_upload
from margin.findings.models import Finding
from margin.runs import tasks
from margin.runs.models import AccountResult, Chunk, Run
from margin.studies.models import Study
from margin.studies.requests import request_impact, request_stress
from tests.desk import DAY
from tests.faults.steps import assert_clean, beat, capital, hold_in_mid_run, is_settled, upload
from tests.machine import wait_for

pytestmark = [pytest.mark.servers, pytest.mark.long]


def test_a_worker_takes_an_upload_to_a_flagged_deficiency(desk, cluster):
    upload(desk)
    assert_clean(desk, cluster)


def test_a_workers_process_is_killed_in_mid_run(desk, cluster):
    os.kill(hold_in_mid_run(desk, cluster), signal.SIGKILL)
    cluster.switch("hold", on=False)
    assert_clean(desk, cluster)


def test_a_whole_worker_is_killed_and_redis_restarts_empty(desk, cluster):
    hold_in_mid_run(desk, cluster)
    cluster.worker.close()
    cluster.redis.close()
    cluster.switch("hold", on=False)
    cluster.start_redis()
    cluster.start_worker()
    assert_clean(desk, cluster, meanwhile=beat)


def test_redis_restarts_empty_in_mid_run(desk, cluster):
    hold_in_mid_run(desk, cluster)
    cluster.redis.close()
    cluster.switch("hold", on=False)
    wait_for(
        lambda: not Chunk.unscoped.filter(accounts__contains=[desk.alpha.accounts.get(number="A3").pk], done_at=None)
    )
    cluster.start_redis()
    assert_clean(desk, cluster, meanwhile=beat)


def test_redis_is_down_at_upload(desk, cluster):
    cluster.redis.close()
    assert upload(desk).state in Upload.WORKING
    cluster.start_redis()
    assert_clean(desk, cluster, meanwhile=beat)


def test_every_task_is_delivered_twice(desk, cluster):
    hold_in_mid_run(desk, cluster)
    process_upload.delay(Upload.unscoped.get().pk)
    tasks.start.delay(DAY.isoformat())
    for chunk in Chunk.unscoped.all():
        tasks.compute.delay(chunk.pk)
        tasks.finish.delay(chunk.run_id)
    cluster.switch("hold", on=False)
    assert_clean(desk, cluster)
    tasks.finish.delay(Run.unscoped.get().pk)
    beat()
    assert_clean(desk, cluster)
    assert (AccountResult.unscoped.count(), Snapshot.unscoped.count()) == (6, 1)


def test_the_database_connection_is_lost(desk, cluster):
    hold_in_mid_run(desk, cluster)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
        )
    cluster.switch("hold", on=False)
    assert_clean(desk, cluster, meanwhile=beat)


def test_two_uploads_for_one_participant_at_once(desk, cluster):
    upload(desk, 400)
    upload(desk, 500)
    wait_for(is_settled)
    [quantity] = set(Position.unscoped.filter(snapshot__is_current=True).values_list("quantity", flat=True))
    assert_clean(desk, cluster, excess={-400: -114_000, -500: -330_000}[quantity])
    assert sorted(Snapshot.unscoped.values_list("version", "is_current")) == [(1, False), (2, True)]


def test_an_edit_during_a_run(desk, cluster):
    hold_in_mid_run(desk, cluster)
    position = Position.unscoped.get(account__number="A3")
    position.quantity = -500
    position.save()
    cluster.switch("hold", on=False)
    assert_clean(desk, cluster, excess=-150_000)


@pytest.mark.parametrize(("fault", "error"), [("raise", "always fails"), ("die", "was lost")])
def test_a_task_that_always_fails_is_a_visible_failure(desk, cluster, fault, error):
    cluster.switch(fault)
    upload(desk)
    wait_for(is_settled)
    assert error in Run.unscoped.get().error
    assert (capital(desk).excess, capital(desk).incomplete_accounts) == (None, 2)
    assert Finding.unscoped.filter(kind="incomplete_capital", closed_on=None).count() == 1


def test_beat_fires_twice(desk, cluster):
    upload(desk)
    wait_for(is_settled)
    with patch("django.utils.timezone.now", return_value=datetime(2005, 10, 21, 22, 30, tzinfo=UTC)):
        tasks.run_the_evening()
        tasks.run_the_evening()
    assert_clean(desk, cluster)
    assert Run.unscoped.count() == 2
    assert Finding.unscoped.filter(kind="incomplete_capital", participant=desk.beta).count() == 1


def test_mail_is_down(desk, cluster):
    cluster.mail.close()
    upload(desk)
    wait_for(lambda: is_settled() and Mail.unscoped.exclude(error="").exists())
    assert capital(desk).excess == -114_000
    cluster.start_mail()
    beat()
    assert_clean(desk, cluster)


def test_the_operations_page_shows_the_worker_and_an_absent_broker(desk, cluster, client, settings):
    settings.CELERY_BROKER_URL, settings.CELERY_TASK_ALWAYS_EAGER = cluster.broker_url, False
    client.force_login(desk.regulator)
    assert wait_for(lambda: client.get("/api/v1/operations/status/").json()["workers"])
    cluster.redis.close()
    assert "The broker does not answer." in client.get("/operations/").text
    assert client.get("/healthz?ready").status_code == 503
    cluster.start_redis()
    assert client.get("/healthz?ready").status_code == 200


def test_studies_go_through_a_real_worker(desk, cluster):
    upload(desk)
    assert_clean(desk, cluster, meanwhile=beat)
    stress = request_stress(desk.regulator, DAY, margin_rate_move=Decimal(50))
    impact = request_impact(desk.regulator, DAY, before="bourse-2006", after="ciro")
    wait_for(lambda: not Study.unscoped.filter(status=Study.Status.RUNNING).exists())
    # At the money, a firm's short call needs the normal margin under both rulebooks.
    assert [each.participant_changes.get().requirement_after for each in (stress, impact)] == [1_296_000, 864_000]
