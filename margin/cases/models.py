"""A finding's case, the entries of its thread, and a firm's terms for its margin calls."""

from datetime import date
from typing import Any, Self
from uuid import uuid4

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.scoping import Asker, Scoped
from margin.findings.kinds import Audience
from margin.findings.models import Finding
from margin.runs.models import AccountResult

LONGEST_TEXT = 5000


def is_shared(finding: Finding) -> bool:
    """Tell whether a finding has one firm on the other side, which may read its thread."""
    return finding.participant_id is not None and finding.audience == Audience.PARTICIPANT


class Case(Scoped):
    """Who follows a finding, and by when. The row is made when someone first takes the finding up."""

    class State(models.TextChoices):
        OVERDUE = "overdue", pgettext_lazy("case", "Overdue")
        WITH_FIRM = "with_firm", _("Waiting for the firm")
        WITH_DESK = "with_desk", _("Waiting for the regulator")
        READY = "ready", _("Ready to close")
        CLOSED = "closed", pgettext_lazy("case", "Closed")

    participant_path = "finding__participant"

    finding = models.OneToOneField(
        Finding, models.PROTECT, primary_key=True, related_name="case", verbose_name=_("finding")
    )
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("case owner")
    )
    due_on = models.DateField(_("deadline"), null=True)
    awaits_firm = models.BooleanField(_("waiting for the firm"), default=False)
    closed_on = models.DateField(_("closed on"), null=True)

    class Meta:
        ordering = [models.F("due_on").asc(nulls_first=True), "pk"]
        default_permissions = ["view"]
        permissions = [
            ("manage_case", "Can assign and close a case"),
            ("manage_call", "Can issue and extend a margin call"),
            ("view_private_notes", "Can read the regulator's private notes"),
            ("view_firm_history", "Can read a firm's history of changes"),
        ]
        verbose_name = _("case")
        verbose_name_plural = _("cases")

    def __str__(self) -> str:
        return f"{self.finding} #{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("dashboard:finding", args=[self.pk])

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = super().visible_to(user)
        return rows.filter(finding__audience=Audience.PARTICIPANT) if getattr(user, "participant_id", None) else rows


def with_state(cases: models.QuerySet[Case], today: date) -> models.QuerySet[Any]:
    """Add each case's `state`. It is overdue if, after its deadline, its cause lasts or the firm owes a reply."""
    lasts, awaited = models.Q(finding__closed_on=None), models.Q(awaits_firm=True)
    states = [
        (models.Q(closed_on__isnull=False) & ~lasts, Case.State.CLOSED),
        (models.Q(due_on__lt=today) & (lasts | awaited), Case.State.OVERDUE),
        (awaited, Case.State.WITH_FIRM),
        (lasts, Case.State.WITH_DESK),
    ]
    whens = (models.When(test, then=models.Value(state.value)) for test, state in states)
    return cases.annotate(state=models.Case(*whens, default=models.Value(Case.State.READY.value)))


class CaseEntry(Scoped):
    """One thing said or done about a finding. The life of a margin call is read from these too."""

    class Kind(models.TextChoices):
        MESSAGE = "message", pgettext_lazy("entry", "Message")
        PRIVATE_NOTE = "private_note", _("Private note")
        ASSIGNED = "assigned", _("Owner and deadline")
        REMINDED = "reminded", _("Reminder")
        ESCALATED = "escalated", _("Escalation")
        CLOSED = "closed", _("Case closed")
        REOPENED = "reopened", _("Case reopened")
        ISSUED = "issued", _("Call issued")
        CALL_NOTE = "call_note", _("Note on the call")
        EXTENDED = "extended", _("Call extended")
        RESTRICTED = "restricted", _("Account restricted")
        MET = "met", _("Call met")

    participant_path = "finding__participant"

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="entries", verbose_name=_("finding"))
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("author")
    )
    created_at = models.DateTimeField(_("time"), default=timezone.now)
    day = models.DateField(_("date"))  # on which it counts
    event = models.JSONField(null=True)  # a stored message: what was done
    text = models.TextField(_("text"), blank=True)  # the author's own words
    amount = models.DecimalField(_("amount"), max_digits=20, decimal_places=2, null=True)  # the finding's, at the time
    due_on = models.DateField(_("deadline"), null=True)
    result = models.ForeignKey(AccountResult, models.PROTECT, null=True, related_name="+")  # called on, or met by
    met_by = models.JSONField(null=True)  # dollars, by means

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["kind", "finding"], name="entries_by_kind")]
        default_permissions = ["view", "add"]
        verbose_name = _("case entry")
        verbose_name_plural = _("case entries")

    def __str__(self) -> str:
        return f"{self.get_kind_display()} · {self.finding} #{self.finding_id}"

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = super().visible_to(user)
        if getattr(user, "participant_id", None):
            return rows.filter(finding__audience=Audience.PARTICIPANT).exclude(kind=cls.Kind.PRIVATE_NOTE)
        return rows if user.has_perm("cases.view_private_notes") else rows.exclude(kind=cls.Kind.PRIVATE_NOTE)


def stored_name(attachment: models.Model, name: str) -> str:
    """Return a random path, so that the sender's name for a file never reaches the disk."""
    return f"cases/{timezone.localdate():%Y/%m}/{uuid4().hex}"


class Attachment(Scoped):
    participant_path = "entry__finding__participant"

    entry = models.ForeignKey(CaseEntry, models.PROTECT, related_name="attachments", verbose_name=_("case entry"))
    file = models.FileField(_("file"), upload_to=stored_name)
    name = models.CharField(_("file name"), max_length=255)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    sha256 = models.CharField("SHA-256", max_length=64)

    class Meta:
        ordering = ["pk"]
        default_permissions = ["view"]
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        return cls.unscoped.filter(entry__in=CaseEntry.visible_to(user))


class CallTerms(Scoped):
    """What a firm's margin-call notices say. A firm with no row has the defaults."""

    participant = models.OneToOneField(
        Participant, models.PROTECT, related_name="call_terms", verbose_name=_("participant")
    )
    days = models.PositiveSmallIntegerField(
        _("business days to meet a call"),
        default=3,
        validators=[MinValueValidator(0), MaxValueValidator(20)],
        help_text=_("Counted from the day of issue. This is the firm's own policy."),
    )
    contact = models.CharField(
        _("contact"),
        max_length=200,
        blank=True,
        help_text=_("A name and a telephone number. If empty, the notice names the officer who issued the call."),
    )
    consequence_en = models.TextField(
        _("consequence, in English"), max_length=1000, blank=True, help_text=_("If empty, the usual wording is used.")
    )
    consequence_fr = models.TextField(
        _("consequence, in French"), max_length=1000, blank=True, help_text=_("If empty, the usual wording is used.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["participant_id"]
        verbose_name = _("terms of margin calls")
        verbose_name_plural = _("terms of margin calls")

    def __str__(self) -> str:
        return str(self.participant)

    @classmethod
    def of(cls, participant_id: int | None) -> Self:
        return cls.unscoped.filter(participant=participant_id).first() or cls(participant_id=participant_id)
