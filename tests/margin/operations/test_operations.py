from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest
from django.core.management import call_command
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from margin.operations.models import Heartbeat
from margin.runs.models import Run, RunRequest
from margin.runs.requests import request_run
from tests.desk import DAY


@pytest.mark.parametrize(("utc_hour", "evening_runs"), [(21, 0), (22, 1)])
def test_cron_starts_the_evening_run_at_half_past_six_in_montreal(desk, utc_hour, evening_runs):
    with patch("django.utils.timezone.now", return_value=datetime(2005, 10, 21, utc_hour, 30, tzinfo=UTC)):
        call_command("periodic")
    assert RunRequest.unscoped.filter(cause="evening").count() == evening_runs
    assert Heartbeat.objects.exists()


@pytest.mark.parametrize(("minutes", "is_warned"), [(2, False), (11, True)])
def test_the_dashboard_says_when_the_schedule_is_silent(desk, client, settings, minutes, is_warned):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    Heartbeat.objects.create(at=timezone.now() - timedelta(minutes=minutes))
    client.force_login(desk.user("regulator"))
    assert ("These figures may be stale" in client.get("/").text) == is_warned


def scrape(client):
    text = client.get("/metrics", headers={"Authorization": "Bearer scraper"}).text
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return {sample.labels.get("kind", sample.name.removeprefix("margindesk_")): sample.value for sample in samples}


@pytest.mark.parametrize(("token", "sent"), [("scraper", "Bearer other"), ("scraper", ""), ("", "Bearer ")])
def test_the_metrics_need_their_token(client, settings, token, sent):
    settings.METRICS_TOKEN = token
    assert client.get("/metrics", headers={"Authorization": sent}).status_code == 401


def test_the_metrics_token_opens_nothing_else(desk, client, settings):
    settings.METRICS_TOKEN = "scraper"
    assert client.get("/api/v1/runs/", headers={"Authorization": "Bearer scraper"}).status_code == 401


def test_the_metrics_give_ages_and_stalled_work_and_no_zero_for_the_unknown(desk, client, settings):
    settings.METRICS_TOKEN = "scraper"
    assert "latest_run_age_seconds" not in scrape(client)
    with desk.working():
        request_run(DAY)
    request_run(DAY)  # Its task is never sent.
    later = Run.unscoped.get().finished_at + timedelta(minutes=10)
    with patch("django.utils.timezone.now", return_value=later):
        found = scrape(client)
    assert found == {
        "latest_run_age_seconds": 600,
        "waiting_requests": 1,
        "unsent_mails": 0,
        "run": 0,
        "request": 1,
        "upload": 0,
    }
