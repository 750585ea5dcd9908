"""Holders' stored totals, and the queue of those that must be counted again."""

from decimal import Decimal
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.positions.models import Snapshot
from accounts.scoping import Asker, Scoped
from margin.limits.holders.models import ACROSS_PARTICIPANTS
from margin.limits.keys import Party
from margin.limits.subjects import OnSide


class Total(Scoped, OnSide):
    """A holder's side of a class on a day. Only those that are reportable or near a limit are kept.

    A total without a participant adds up holders whom the regulator has linked.
    """

    class Status(models.TextChoices):
        WITHIN = "within", _("Within the limit")
        NEAR = "near", _("Near the limit")
        BREACH = "breach", _("Over the limit")
        NO_LIMIT = "no_limit", _("No limit on record")

    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, db_index=False, related_name="+", verbose_name=_("participant")
    )
    date = models.DateField(_("date"))
    holder = models.CharField(_("holder key"), max_length=40)
    holder_name = models.TextField(_("position holder"))
    is_group = models.BooleanField(_("group"))

    contracts = models.BigIntegerField(_("contracts"))
    covered = models.BigIntegerField(_("short, covered"))
    uncovered = models.BigIntegerField(_("short, uncovered"))
    counted = models.DecimalField(_("counted"), max_digits=28, decimal_places=6)
    limit = models.PositiveIntegerField(_("position limit"), null=True)
    article = models.CharField(_("article"), max_length=20)
    hedged = models.DecimalField(_("hedged"), max_digits=28, decimal_places=6)
    exemption = models.PositiveIntegerField(_("exemption"), null=True)
    allowed = models.DecimalField(_("allowed"), max_digits=28, decimal_places=6, null=True)
    status = models.CharField(_("status"), max_length=8, choices=Status)
    is_reportable = models.BooleanField(_("reportable"))
    unpriced = models.BigIntegerField(_("counted whole for want of a price"))
    # Rows of its firm's positions were set aside, or those positions are in doubt.
    is_provisional = models.BooleanField(_("provisional"), default=False, db_default=False)

    # Set when an announced change would put this position in breach.
    falls_on = models.DateField(_("the limit falls on"), null=True)
    falls_to = models.DecimalField(_("then allowed"), max_digits=28, decimal_places=6, null=True)

    # Each party's own contracts, for the weekly report.
    members = models.JSONField(_("members"))

    class Meta:
        ordering = ["-date", "-counted", "pk"]
        indexes = [models.Index(fields=["date", "participant", "holder"], name="totals_by_day")]
        default_permissions = ["view"]
        verbose_name = _("large position")
        verbose_name_plural = _("large positions")

    def __str__(self) -> str:
        return f"{self.holder_name} {self.date}"

    def get_absolute_url(self) -> str:
        route = "limits:holder" if self.participant_id else "limits:market-holder"
        return f"{reverse(route, args=Party.from_key(self.holder))}?date={self.date}"

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = super().visible_to(user)
        return rows if user.has_perm(ACROSS_PARTICIPANTS) else rows.exclude(participant=None)

    @property
    def headroom(self) -> Decimal | None:
        return None if self.allowed is None else self.allowed - self.counted


class CountedSnapshot(models.Model):
    """Marks a snapshot whose holders have all been counted. Until then, an absence of totals proves nothing."""

    snapshot = models.OneToOneField(Snapshot, models.CASCADE, primary_key=True, related_name="counted")
    is_provisional = models.BooleanField(default=False, db_default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.snapshot)


class Recount(models.Model):
    """A request to count a participant's totals again or, with no participant, the regulator's. Deleted once done."""

    participant = models.ForeignKey(Participant, models.CASCADE, null=True, related_name="+")
    date = models.DateField()
    parties = models.JSONField(null=True)  # their keys, or null for all

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.participant_id} {self.date}"
