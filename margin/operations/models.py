from django.db import models


class Heartbeat(models.Model):
    """One row. Only a task that beat sent, the broker carried and a worker ran can renew it."""

    at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.at)
