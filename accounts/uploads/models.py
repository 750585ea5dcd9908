"""Uploads, with their files of prices, their errors and the headers that the desk remembers."""

from pathlib import Path
from typing import Self
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.acting import acting
from accounts.models import Participant, User
from accounts.scoping import Asker, Scoped
from accounts.uploads.catalogue import kinds, may_view
from tabular.kinds.base import Kind
from tabular.problems import Problem
from tabular.wording import Message


def stored_name(upload: models.Model, name: str) -> str:
    """Return a random path for a stored file, so that the sender's name for it never reaches the disk."""
    return f"uploads/{timezone.localdate():%Y/%m}/{uuid4().hex}"


class Upload(Scoped):
    """A file as it was sent, and what came of it."""

    class State(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        READY = "ready", _("Awaiting confirmation")
        APPLYING = "applying", _("Being applied")
        APPLIED = "applied", _("Applied")
        UNCHANGED = "unchanged", _("Nothing to change")
        REFUSED = "refused", _("Refused")
        DISCARDED = "discarded", _("Discarded")
        FAILED = "failed", _("Failed")

    WORKING = (State.CHECKING, State.APPLYING)
    OPEN = (State.READY, State.REFUSED, State.FAILED)

    kind = models.CharField(_("table"), max_length=40)
    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, blank=True, related_name="uploads", verbose_name=_("participant")
    )
    date = models.DateField(_("date"), null=True, blank=True)
    nil = models.BooleanField(_("nil return"), default=False)
    conventions = models.JSONField(default=dict)
    answers = models.JSONField(default=dict)  # by subject, then by column's key
    skip_unusable = models.BooleanField(_("without the rows that cannot be used"), default=False)

    file = models.FileField(_("file"), upload_to=stored_name)
    file_name = models.CharField(_("file name"), max_length=255)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    sent_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("sent by")
    )
    sent_as = models.JSONField(default=dict)  # the request's rights: see `accounts.acting`
    sent_by_firm = models.BooleanField(_("sent by the participant itself"), default=False)
    sent_at = models.DateTimeField(_("sent at"), default=timezone.now)
    language = models.CharField(_("language"), max_length=8)

    state = models.CharField(_("state"), max_length=12, choices=State, db_index=True)
    queued_at = models.DateTimeField(default=timezone.now)
    restarts = models.PositiveSmallIntegerField(default=0)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("decided by")
    )
    decided_as = models.JSONField(default=dict)
    decided_at = models.DateTimeField(_("decided at"), null=True)
    finished_at = models.DateTimeField(_("finished at"), null=True)

    row_count = models.PositiveIntegerField(_("rows read"), default=0)
    problem_count = models.PositiveIntegerField(_("errors"), default=0)
    set_aside_count = models.PositiveIntegerField(_("errors set aside"), default=0)
    report = models.JSONField(default=dict)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("uploads:detail", args=[self.pk])

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = (
            super().visible_to(user).filter(kind__in=[name for name, kind in kinds().items() if may_view(user, kind)])
        )
        # A file that the desk's staff sent for a firm may hold other firms' rows by mistake.
        return rows.filter(sent_by_firm=True) if getattr(user, "participant_id", None) else rows

    @property
    def table_kind(self) -> Kind:
        return kinds()[self.kind]

    @property
    def path(self) -> Path:
        return Path(self.file.path)

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING

    @property
    def is_open(self) -> bool:
        """Tell whether the file can be checked again. One that changes nothing can, if it still has questions."""
        return self.state in self.OPEN or (self.state == self.State.UNCHANGED and bool(self.report.get("questions")))

    @property
    def actor(self) -> User | None:
        """Whom the worker acts for, with no more rights than that person's request had."""
        if self.decided_by:
            return acting(self.decided_by, self.decided_as)
        return self.sent_by and acting(self.sent_by, self.sent_as)


class MarketFile(models.Model):
    """A file of prices that goes with an upload, and is reached only through it."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="market_files")
    file = models.FileField(_("file"), upload_to=stored_name)
    file_name = models.CharField(_("file name"), max_length=255)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    sha256 = models.CharField("SHA-256", max_length=64)

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.file_name

    @property
    def path(self) -> Path:
        return Path(self.file.path)


class Fault(models.Model):
    """An error in one row or in the whole file. It is reached only through its upload."""

    row = models.PositiveIntegerField(_("row"), null=True)
    column = models.TextField(_("column"), blank=True)
    cause = models.JSONField(_("cause"))

    class Meta:
        abstract = True
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.row} {self.column}"

    @property
    def problem(self) -> Problem:
        return Problem(self.row, self.column or None, Message.from_json(self.cause))


class UploadProblem(Fault):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="problems")


class SetAside(Fault):
    """A row that was left out with the sender's consent, and why."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="set_aside")


class HeaderMapping(Scoped):
    """What a participant's own header stands for. With no participant, it serves the desk's own files."""

    participant = models.ForeignKey(
        Participant, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("participant")
    )
    kind = models.CharField(_("table"), max_length=40)
    header = models.CharField(_("header"), max_length=200)
    column = models.CharField(_("column"), max_length=80, blank=True)

    class Meta:
        ordering = ["participant_id", "kind", "header"]
        constraints = [models.UniqueConstraint(fields=["participant", "kind", "header"], name="one_meaning_a_header")]
        verbose_name = _("remembered header")
        verbose_name_plural = _("remembered headers")

    def __str__(self) -> str:
        return self.header
