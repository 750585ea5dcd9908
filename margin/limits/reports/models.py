"""Weekly reports with their versions, and immediate reports. None can be changed once it is filed."""

import datetime
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.naming import NamesOwnRecords
from accounts.positions.models import Snapshot
from accounts.scoping import Scoped
from margin.limits.reports.lines import Difference, differences, read_lines, read_totals
from margin.limits.subjects import MOST_CONTRACTS, OnParty, OnSide
from margin.rules.limits.schedule import DAILY_DEADLINE
from tabular.web import formats


class AlreadyFiled(ValidationError):
    def __init__(self) -> None:
        super().__init__(_("A filed report never changes. File a correction."))


class Filed(Scoped):
    """A row that can be neither changed nor deleted once it is filed."""

    filed_at = models.DateTimeField(_("filed at"), null=True, editable=False)
    filed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("filed by"),
    )
    signatory = models.CharField(_("filed by"), max_length=310, blank=True, editable=False)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self._refuse_if_filed()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self._refuse_if_filed()
        return super().delete(*args, **kwargs)

    def _refuse_if_filed(self) -> None:
        if self.pk and type(self).unscoped.filter(pk=self.pk).exclude(filed_at=None).exists():
            raise AlreadyFiled


class ReportingRegime(models.Model):
    """How often positions are reported, from a day until the next change. With none, they are reported weekly."""

    effective_from = models.DateField(_("in force from"), unique=True)
    is_daily = models.BooleanField(
        _("daily gross report"),
        default=True,
        help_text=_("Each business day, by 9:00 on the next. Clear it to return to the weekly report."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from"]
        verbose_name = _("reporting regime")
        verbose_name_plural = _("reporting regimes")

    def __str__(self) -> str:
        return str(self.effective_from)


class WeeklyReport(Scoped):
    """What one participant owes for one week (article 6654 a) or, under the daily regime, for one day.

    Its versions hold what it says.
    """

    class Status(models.TextChoices):
        DRAFTING = "drafting", _("Being drafted")
        BLOCKED = "blocked", _("Cannot be filed yet")
        READY = "ready", _("Ready to file")
        FILED = "filed", _("Filed")
        TO_CORRECT = "to_correct", _("Correction to file")

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("participant"))
    week = models.DateField(_("Monday of the week"))
    date = models.DateField(_("positions of"), db_index=True)
    due_on = models.DateField(_("due on"))
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.DRAFTING)
    filed_on = models.DateField(_("first filed on"), null=True)
    to_correct_since = models.DateField(null=True, editable=False)
    is_daily = models.BooleanField(_("daily gross report"), default=False, db_default=False)
    filed_time = models.TimeField(null=True, editable=False)  # of the first filing, in local time
    # The draft must be made again.
    is_stale = models.BooleanField(default=True)

    class Meta:
        ordering = ["-date", "participant_id"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "week"], condition=models.Q(is_daily=False), name="one_report_a_week"
            ),
            models.UniqueConstraint(
                fields=["participant", "date"], condition=models.Q(is_daily=True), name="one_report_a_day"
            ),
        ]
        default_permissions = ["view"]
        permissions = [
            ("file_weeklyreport", "Can file a weekly report"),
            ("oversee_weeklyreport", "Can see who has filed, and the market totals"),
        ]
        verbose_name = _("weekly report")
        verbose_name_plural = _("weekly reports")

    def __str__(self) -> str:
        name = gettext("Daily report of %(day)s") if self.is_daily else gettext("Weekly report of %(day)s")
        return name % {"day": formats.day(self.date)}

    def get_absolute_url(self) -> str:
        return reverse("reports:weekly", args=[self.pk])

    @property
    def deadline_key(self) -> str:
        """Return the key of the findings on this report's deadline. It changes when the deadline moves."""
        return f"{self.date if self.is_daily else self.week} {self.due_on}"

    def is_late(self, today: datetime.date) -> bool:
        day = self.filed_on or today
        if self.is_daily and day == self.due_on:
            return (self.filed_time or timezone.localtime().time()) > DAILY_DEADLINE
        return day > self.due_on

    @property
    def article(self) -> str:
        """The article that asks for the report. The Bourse's present one, for the daily report, was not at hand."""
        return "" if self.is_daily else "6654 a)"


class ReportVersion(Filed):
    """A report's whole text. Only the last version may be a draft."""

    participant_path = "report__participant"

    report = models.ForeignKey(WeeklyReport, models.CASCADE, related_name="versions", verbose_name=_("weekly report"))
    number = models.PositiveIntegerField(_("version"))
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+", verbose_name=_("snapshot"))
    participant_name = models.CharField(_("participant"), max_length=200)
    participant_address = models.TextField(_("address"), blank=True)
    lines = models.JSONField(_("lines"))
    line_count = models.PositiveIntegerField(_("lines"))
    totals = models.JSONField(_("totals"))
    blocks = models.JSONField(_("what prevents filing"))
    caveats = models.JSONField(_("why it may be wrong"), null=True)  # stored messages, which are filed with it
    digest = models.CharField(_("fingerprint"), max_length=64)
    note = models.TextField(_("note"), blank=True)
    is_requested = models.BooleanField(_("correction asked for by the officer"), default=False)

    class Meta:
        ordering = ["report_id", "number"]
        constraints = [models.UniqueConstraint(fields=["report", "number"], name="one_report_version")]
        default_permissions = ["view"]
        verbose_name = _("version of a report")
        verbose_name_plural = _("versions of reports")

    def __str__(self) -> str:
        return gettext("%(report)s, version %(number)s") % {"report": self.report, "number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("reports:version", args=[self.report_id, self.number])

    @property
    def is_nil(self) -> bool:
        return not self.line_count and not self.blocks

    @property
    def has_shared_accounts(self) -> bool:
        """Tell whether an account is on several lines, so that the lines add up to more than the totals."""
        on_lines = sum(line.contracts for line in read_lines(self.lines))
        return on_lines > sum(total.contracts for total in read_totals(self.totals))

    def differences(self) -> list[Difference]:
        """Return how this version's lines differ from those of the version before."""
        previous = ReportVersion.unscoped.filter(report=self.report_id, number=self.number - 1).first()
        return list(differences(read_lines(previous.lines), read_lines(self.lines))) if previous else []


class ImmediateReport(NamesOwnRecords, Filed, OnParty, OnSide):
    """Article 6654 b): a participant believes that a client has exceeded a limit, or is trying to."""

    class Reason(models.TextChoices):
        EXCEEDED = "exceeded", _("Has exceeded the limit")
        ATTEMPTING = "attempting", _("Is trying to exceed the limit")

    own_relations = ("underlying",)

    reason = models.CharField(_("reason"), max_length=12, choices=Reason)
    contracts = models.PositiveIntegerField(
        _("contracts held or sought"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_CONTRACTS)],
        help_text=_("On that side of the market, here and elsewhere, if you know."),
    )
    details = models.TextField(
        _("details"), max_length=10_000, help_text=_("What you saw, and who else may be acting in concert.")
    )

    # As they stood when it was filed.
    participant_name = models.CharField(_("participant"), max_length=200, editable=False)
    holder_name = models.CharField(_("position holder"), max_length=200, editable=False)
    holder_address = models.TextField(_("address"), blank=True, editable=False)
    position = models.JSONField(_("position on the desk"), editable=False)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["add", "view"]
        verbose_name = _("immediate report")
        verbose_name_plural = _("immediate reports")

    def __str__(self) -> str:
        return gettext("Immediate report on %(holder)s") % {"holder": self.holder_name}

    def get_absolute_url(self) -> str:
        return reverse("reports:immediate", args=[self.pk])
