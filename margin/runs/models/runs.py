"""A run, the requests that lead to it, and the chunks in which it is computed."""

from decimal import Decimal
from typing import Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.scoping import Asker, Scoped
from margin.rules.rulebook import Rulebook
from margin.rules.rulebooks import RULEBOOKS


class Run(Scoped):
    """One computation of a day. A firm's runs of a day follow one another, so their ids give their order."""

    class Status(models.TextChoices):
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    date = models.DateField(_("date"), db_index=True)
    status = models.CharField(_("status"), max_length=8, choices=Status, default=Status.RUNNING)
    rulebook = models.CharField(_("rulebook"), max_length=24)
    parameters = models.JSONField(_("parameters"))
    version = models.CharField(_("version of Margin Desk"), max_length=24)
    participants = models.ManyToManyField(Participant, related_name="+", verbose_name=_("participants"))
    whole_participants = models.JSONField(default=list, editable=False)  # ids of those whose every account is examined
    snapshots = models.JSONField(default=list, editable=False)  # ids of the snapshots current at its start

    started_at = models.DateTimeField(_("started at"), auto_now_add=True)
    swept_at = models.DateTimeField(null=True, editable=False)
    # It stalled, so the day's next run may start without it, for the other firms.
    is_set_aside = models.BooleanField(default=False, editable=False)
    finished_at = models.DateTimeField(_("finished at"), null=True)
    accounts_examined = models.PositiveIntegerField(_("accounts examined"), default=0)
    accounts_computed = models.PositiveIntegerField(_("accounts computed"), default=0)
    error = models.TextField(_("error"), blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["date"], condition=models.Q(status="running", is_set_aside=False), name="one_run_at_a_time"
            )
        ]
        default_permissions = ["view"]
        verbose_name = _("run")
        verbose_name_plural = _("runs")

    def __str__(self) -> str:
        return f"{self.date} #{self.pk}"

    @classmethod
    def scope_filter(cls, participant_id: int | None) -> models.Q:
        return models.Q(participants=participant_id)

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        """Return every run for the desk's staff, and none for an officer, since a run spans participants."""
        is_staff = user.is_active and getattr(user, "sees_every_participant", False)
        return cls.unscoped.all() if is_staff else cls.unscoped.none()

    def rules(self) -> Rulebook:
        """Return the rulebook as this run used it, whatever has been amended since."""
        return RULEBOOKS[self.rulebook].with_parameters({name: Decimal(text) for name, text in self.parameters.items()})


class RunRequest(Scoped):
    """A request to compute a day again. The day's next run takes up all the requests that are waiting."""

    class Cause(models.TextChoices):
        BOOK = "book", _("A change in the book")
        MARKET = "market", _("A change in the market or the rules")
        EVENING = "evening", _("The evening run")
        USER = "user", _("A user's request")

    date = models.DateField(_("date"))
    cause = models.CharField(_("cause"), max_length=8, choices=Cause)
    participant = models.ForeignKey(
        Participant, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("participant")
    )
    accounts = models.JSONField(null=True, editable=False)  # ids; null for all
    series = models.JSONField(null=True, editable=False)  # ids, if only their holders are concerned
    requested_at = models.DateTimeField(_("requested at"), auto_now_add=True)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("requested by")
    )
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="requests", verbose_name=_("run"))

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["date"], condition=models.Q(cause="evening"), name="one_evening_a_day")
        ]
        default_permissions = ["view", "add"]
        verbose_name = _("request for a run")
        verbose_name_plural = _("requests for a run")

    def __str__(self) -> str:
        return f"{self.date} {self.get_cause_display()}"

    @property
    def status(self) -> str:
        return self.run.status if self.run else "waiting"


class Chunk(Scoped):
    """Some accounts of one participant: the work of one task. It is deleted when its run ends."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    accounts = models.JSONField()  # ids
    attempts = models.PositiveSmallIntegerField(default=0)
    done_at = models.DateTimeField(null=True)
    outdated = models.JSONField(default=list)  # ids of the results that it replaces
    error = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.run} {self.pk}"
