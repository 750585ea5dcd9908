"""A study, and the parts in which workers compute it."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from accounts.scoping import Scoped
from rates.models import Underlying


class Study(Scoped):
    """One question about one day's book. All that was asked is fixed when it is requested."""

    class Kind(models.TextChoices):
        STRESS = "stress", _("Stress test")
        BREAKING_POINT = "breaking_point", _("Breaking point")
        IMPACT = "impact", _("Impact study")

    class Status(models.TextChoices):
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    # A firm sees its own officers' studies, not those that the regulator makes of it.
    participant_path = "owner"

    owner = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="+", editable=False)
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    title = models.CharField(_("title"), max_length=120, blank=True)
    date = models.DateField(_("date"))
    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, related_name="+", verbose_name=_("participant")
    )
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+", verbose_name=_("account"))
    underlying = models.ForeignKey(
        Underlying, models.PROTECT, null=True, related_name="+", verbose_name=_("underlying")
    )
    # Each is a rulebook's name and all its numbers.
    rules_before = models.JSONField(_("rules before"))
    rules_after = models.JSONField(_("rules after"))
    shock = models.JSONField(_("shock"), default=dict)
    replay_from = models.DateField(_("replay from"), null=True)
    replay_to = models.DateField(_("replay to"), null=True)

    status = models.CharField(_("status"), max_length=8, choices=Status, default=Status.RUNNING, db_index=True)
    error = models.JSONField(_("error"), null=True)  # a stored message
    outcome = models.JSONField(_("outcome"), default=dict)
    doubts = models.JSONField(_("doubted inputs"), null=True)  # those that the day's results rested on when it began
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("requested by")
    )
    requested_at = models.DateTimeField(_("requested at"), auto_now_add=True)
    progressed_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(_("finished at"), null=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view", "add", "delete"]
        verbose_name = _("study")
        verbose_name_plural = _("studies")

    def __str__(self) -> str:
        return self.title or f"{self.get_kind_display()} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("studies:study", args=[self.pk])


class Part(Scoped):
    """Some accounts of one participant: the work of one task. It is deleted when its study ends."""

    participant_path = "study__owner"

    study = models.ForeignKey(Study, models.CASCADE, related_name="parts")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    accounts = models.JSONField()  # ids
    attempts = models.PositiveSmallIntegerField(default=0)
    outcome = models.JSONField(null=True)  # null until it is done

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.study_id} {self.pk}"

    @classmethod
    def scope_filter(cls, participant_id: int | None) -> models.Q:
        """A worker's scope is the firm that is studied, whoever asked for the study."""
        return models.Q(participant=participant_id)
