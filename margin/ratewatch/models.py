from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.scoping import Scoped
from rates.groups.standing import standings_on
from rates.models import CurrencyGroup, GroupMembership, Underlying
from rates.models.underlyings import CURRENCIES_ONLY

DECIDE = "ratewatch.decide_reclassificationrequest"


class ReclassificationRequest(Scoped):
    """A participant's case that a currency meets another group's criteria: article 7210, 5 C) ii)."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Awaiting a decision")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", pgettext_lazy("request", "Refused")

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("participant"))
    currency = models.ForeignKey(
        Underlying, models.PROTECT, limit_choices_to=CURRENCIES_ONLY, related_name="+", verbose_name=_("currency")
    )
    group = models.PositiveSmallIntegerField(_("group requested"), choices=CurrencyGroup)
    evidence = models.TextField(
        _("evidence"), max_length=5000, help_text=_("What shows that the currency meets that group's criteria.")
    )
    requested_at = models.DateTimeField(_("requested at"), auto_now_add=True)

    status = models.CharField(_("status"), max_length=8, choices=Status, default=Status.WAITING)
    answer = models.TextField(_("answer"), max_length=2000, blank=True)
    decided_at = models.DateTimeField(_("decided at"), null=True, blank=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decided by")
    )
    membership = models.ForeignKey(
        GroupMembership, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("group membership")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-requested_at"]
        default_permissions = ["add", "view"]
        permissions = [("decide_reclassificationrequest", "Can decide a reclassification request")]
        verbose_name = _("reclassification request")
        verbose_name_plural = _("reclassification requests")

    def __str__(self) -> str:
        return f"{self.currency}, {self.get_group_display()}"

    def get_absolute_url(self) -> str:
        return reverse("ratewatch:request", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.status == self.Status.WAITING

    def clean(self) -> None:
        if self.pk:
            return
        groups = {standing.currency.pk: standing.group for standing in standings_on(timezone.localdate())}
        if self.group and groups.get(self.currency_id) == self.group:
            raise ValidationError({"group": _("The currency is in this group already.")})
        same = {"participant": self.participant_id, "currency": self.currency_id, "status": self.Status.WAITING}
        if ReclassificationRequest.unscoped.filter(**same).exists():
            raise ValidationError({"currency": _("A request about this currency is already awaiting a decision.")})
