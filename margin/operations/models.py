from django.db import models


class Heartbeat(models.Model):
    """The one row that shows the schedule is alive: only a scheduled task that reached a worker renews it."""

    at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.at)
