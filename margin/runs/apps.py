from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class RunsConfig(AppConfig):
    name = "margin.runs"
    verbose_name = _("Runs and results")
    schedule = {
        # The task itself decides which evenings are due, so it does not matter when the scheduler was stopped.
        "margin.runs.tasks.run_the_evening": settings.SLOW_SWEEP_EVERY,
        "margin.runs.tasks.sweep": settings.SWEEP_EVERY,
    }
