from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest
from django.core.management import call_command
from django.utils import timezone

from margin.operations.models import Heartbeat
from margin.runs.models import RunRequest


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
