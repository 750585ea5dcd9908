from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account, Client
from accounts.scoping import Scoped


class JointHolder(Scoped):
    """A member of a joint account, besides its holder. Each member is a client with the whole account (6654 c)."""

    participant_path = "account__participant"

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("account"))
    client = models.ForeignKey(Client, models.PROTECT, related_name="+", verbose_name=_("client"))
    joined_on = models.DateField(
        _("member from"),
        null=True,
        blank=True,
        help_text=_("Leave it empty if it always was: past days are recounted."),
    )
    left_on = models.DateField(
        _("left on"), null=True, blank=True, help_text=_("The first day on which the account no longer counts for it.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["account_id", "pk"]
        verbose_name = _("member of a joint account")
        verbose_name_plural = _("members of joint accounts")

    def __str__(self) -> str:
        return f"{self.client.name} · {self.account}"

    def get_absolute_url(self) -> str:
        return reverse("holders:joint-holders")

    def clean(self) -> None:
        if self.joined_on and self.left_on and self.left_on <= self.joined_on:
            raise ValidationError({"left_on": _("A member leaves after it joins.")})
        if not (self.account_id and self.client_id):
            return
        if self.client.participant_id != self.account.participant_id:
            raise ValidationError({"client": _("This client belongs to another participant.")})
        same = JointHolder.unscoped.filter(account=self.account_id, client=self.client_id).exclude(pk=self.pk)
        same = same.exclude(left_on__lte=self.joined_on or date.min).exclude(joined_on__gte=self.left_on or date.max)
        if self.client_id == self.account.client_id or same.exists():
            raise ValidationError({"client": _("This client already holds the account on those days.")})

    @classmethod
    def on(cls, day: date) -> "models.QuerySet[JointHolder]":
        return cls.unscoped.exclude(joined_on__gt=day).exclude(left_on__lte=day)
