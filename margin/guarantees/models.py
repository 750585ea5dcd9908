from datetime import date
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account
from accounts.scoping import Scoped


class AccountGuarantee(Scoped):
    """A signed agreement (5820, 5825) by which one client's account guarantees another's, at the same firm."""

    participant_path = "account__participant"

    class Parties(models.TextChoices):
        CLIENTS = "clients", _("Two clients with no tie to the firm")
        FAMILY = "family", _("Members of one immediate family (5823)")
        PERMITTED_INSIDER = "permitted_insider", _("The guarantor is tied to the firm, and 5821 is met")
        INSIDER = "insider", _("The guarantor is tied to the firm, and 5821 is not met")
        FOR_AN_INSIDER = "for_an_insider", _("The account's holder is tied to the firm (5822)")

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("guaranteed account"))
    guarantor = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("guarantor's account"))
    parties = models.CharField(
        _("parties"),
        max_length=20,
        choices=Parties,
        help_text=_("A shareholder, director, executive, registered representative or employee is tied to the firm."),
    )
    has_consent = models.BooleanField(
        _("statements may go to the guarantor"),
        default=False,
        help_text=_("The guaranteed client has agreed in writing. Without that, there is no relief (5820)."),
    )
    crosses_segregation = models.BooleanField(
        _("only one account is under futures segregation"),
        default=False,
        help_text=_("There is then no relief (5820)."),
    )
    effective_from = models.DateField(_("in force from"))
    effective_to = models.DateField(
        _("last day in force"),
        null=True,
        blank=True,
        help_text=_("Also end it if the guarantor does not confirm it to the auditor (5824)."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["account", "guarantor", "effective_from"], name="one_guarantee_a_day")
        ]
        verbose_name = _("account guarantee")
        verbose_name_plural = _("account guarantees")

    def __str__(self) -> str:
        return f"{self.guarantor} → {self.account}"

    def get_absolute_url(self) -> str:
        return reverse("guarantees:list")

    def clean(self) -> None:
        if self.effective_to and self.effective_from and self.effective_to < self.effective_from:
            raise ValidationError({"effective_to": _("The last day comes before the first.")})
        if not (self.account_id and self.guarantor_id):
            return
        for name in ("account", "guarantor"):
            if not getattr(self, name).is_client:
                raise ValidationError({name: _("A guarantee is between clients' accounts.")})
        if self.account.participant_id != self.guarantor.participant_id:
            raise ValidationError({"guarantor": _("Both accounts must be at the same participant.")})
        if self.account_id == self.guarantor_id:
            raise ValidationError({"guarantor": _("An account cannot guarantee itself.")})

    @classmethod
    def on(cls, day: date) -> models.QuerySet[Self]:
        return cls.scoped.filter(effective_from__lte=day).exclude(effective_to__lt=day)

    @property
    def obstacle(self) -> str:
        """Why the agreement gives no relief, or nothing if it does."""
        if self.parties in (self.Parties.INSIDER, self.Parties.FOR_AN_INSIDER):
            return self.get_parties_display()
        if not self.has_consent:
            return gettext("The guaranteed client has not agreed that the guarantor gets its statements (5820)")
        if self.crosses_segregation:
            return gettext("Only one of the accounts is under futures segregation (5820)")
        return ""
