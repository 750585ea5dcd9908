from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account
from accounts.scoping import Scoped


class ReportedRequirement(Scoped):
    """What the firm's own system requires of an account on a day. It changes none of the desk's figures."""

    participant_path = "account__participant"

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False, verbose_name=_("account"))
    date = models.DateField(_("date"), db_index=True)
    requirement = models.DecimalField(
        _("firm's requirement"),
        max_digits=15,
        decimal_places=2,
        validators=[MinValueValidator(0)],
        help_text=_("The equity that the whole account needs, in Canadian dollars, without its short options' value."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "account_id"]
        constraints = [models.UniqueConstraint(fields=["account", "date"], name="one_reported_requirement_a_day")]
        verbose_name = _("firm's requirement")
        verbose_name_plural = _("firm's requirements")

    def __str__(self) -> str:
        return f"{self.account} {self.date}"
