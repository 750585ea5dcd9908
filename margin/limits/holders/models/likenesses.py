"""The tables behind suggested links. All but the dismissals can be rebuilt from the clients."""

from django.conf import settings
from django.db import models

from accounts.models import Client


class Uncompared(models.Model):
    """A client that was added, changed or deleted since it was compared with the others."""

    client_id = models.BigIntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.client_id)


# The model keeps the name under which it was released.
ClientToCompare = Uncompared


class Likeness(models.Model):
    """A client's identifier, or its name and address. It outlives a deleted client until that is noticed."""

    digest = models.CharField(max_length=64, db_index=True)
    reason = models.CharField(max_length=40)
    text = models.CharField(max_length=200)  # cut short; used for sorting
    participant_id = models.BigIntegerField()
    client_id = models.BigIntegerField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.client_id} {self.digest}"


class Lookalikes(models.Model):
    """The clients who share a likeness, if there are several."""

    digest = models.CharField(max_length=64, primary_key=True)
    reason = models.CharField(max_length=40)
    text = models.CharField(max_length=200)
    parties = models.JSONField()  # pairs of a participant and a client
    first_client = models.BigIntegerField(db_index=True)
    # True if the suggestion was dismissed, or if the very same clients also share an identifier.
    is_hidden = models.BooleanField()

    class Meta:
        ordering = ["reason", "text", "digest"]
        indexes = [
            models.Index(
                fields=["reason", "text", "digest"], condition=models.Q(is_hidden=False), name="lookalikes_shown"
            )
        ]
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest


class Dismissal(models.Model):
    """The regulator's word that a client is unrelated to the others who share a likeness with it."""

    likeness = models.CharField(max_length=64)
    client = models.ForeignKey(Client, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["likeness", "client"], name="one_dismissal_a_likeness")]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.client_id} {self.likeness}"
