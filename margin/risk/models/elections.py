from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account
from accounts.scoping import Scoped
from margin.risk.models.requests import Request, Status
from tabular.web import formats


class CapitalMethod(models.TextChoices):
    SPAN = "span", _("SPAN")
    TIMS = "tims", _("TIMS")
    STRATEGY = "strategy", _("Strategy rules")


class Election(Request, Scoped):
    """A request to margin one firm account by a method. Once approved, it holds until a later one is approved."""

    participant_path = "account__participant"

    account = models.ForeignKey(Account, models.PROTECT, related_name="risk_elections", verbose_name=_("account"))
    method = models.CharField(_("method"), max_length=12, choices=CapitalMethod)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["account"], condition=models.Q(status=Status.PENDING), name="one_pending_risk_election"
            )
        ]
        verbose_name = _("SPAN or TIMS election")
        verbose_name_plural = _("SPAN and TIMS elections")

    def __str__(self) -> str:
        return f"{self.account} · {self.get_method_display()} · {formats.day(self.effective_from)}"

    def get_absolute_url(self) -> str:
        return reverse("risk:election", args=[self.pk])

    def clean(self) -> None:
        if not (self.account_id and self.method and self.effective_from):
            return
        if self.account.is_client:
            raise ValidationError({"account": _("Article 9002 is open only to a firm's own accounts.")})
        others = Election.unscoped.filter(account=self.account_id).exclude(pk=self.pk)
        if others.filter(status=Status.PENDING).exists():
            raise ValidationError({"account": _("This account already has a request awaiting approval.")})
        earlier = others.filter(status=Status.APPROVED, effective_from__lte=self.effective_from).first()
        if self.method == (earlier.method if earlier else CapitalMethod.STRATEGY):
            raise ValidationError({"method": _("The account already uses this method on that date.")})
