from typing import Any

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models.participants import Participant


class Role(models.TextChoices):
    REGULATOR = "regulator", _("Regulator")
    OFFICER = "officer", _("Participant officer")
    CLERK = "clerk", _("Data clerk")
    AUDITOR = "auditor", _("Auditor")


class User(AbstractUser):
    """A person with one role. The desk's administrator is a superuser, and needs none."""

    role = models.CharField(_("role"), max_length=16, choices=Role, blank=True)
    participant = models.ForeignKey(
        Participant,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="officers",
        verbose_name=_("participant"),
        help_text=_("For an officer only: the one firm that this person sees."),
    )
    language = models.CharField(
        _("language"), max_length=2, choices=settings.LANGUAGES, default="en", help_text=_("The language of e-mails.")
    )

    history = HistoricalRecords(excluded_fields=["password", "last_login"])

    class Meta:
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(role="officer", participant__isnull=False, is_superuser=False)
                | (~models.Q(role="officer") & models.Q(participant__isnull=True)),
                name="only_officers_have_a_participant",
                violation_error_message=_("An officer has a participant and is no administrator; no one else has one."),
            )
        ]
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def save(self, *args: Any, **kwargs: Any) -> None:
        # The admin is the desk's own tool: officers work through the pages, uploads and the API.
        self.is_staff = self.sees_every_participant
        super().save(*args, **kwargs)

    def clean(self) -> None:
        super().clean()
        if self.role == Role.OFFICER and self.participant_id is None:
            raise ValidationError({"participant": _("Choose the officer's firm.")})

    @property
    def sees_every_participant(self) -> bool:
        return self.is_superuser or self.role in (Role.REGULATOR, Role.CLERK, Role.AUDITOR)
