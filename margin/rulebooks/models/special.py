from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account
from accounts.scoping import Asker, Scoped
from rates.models import Underlying
from rates.products.models import Series


class SpecialRequirement(Scoped):
    """What the Bourse adds to the ordinary requirement of a series, a class or an account (9601 e, 9651 e)."""

    class Side(models.TextChoices):
        LONG = "long", _("Long")
        SHORT = "short", _("Short")

    class Holders(models.TextChoices):
        CLIENT = "client", _("Clients")
        FIRM = "firm", _("Participants")

    participant_path = "account__participant"

    reference = models.CharField(_("reference"), max_length=80, help_text=_("The number of the Bourse's decision."))
    effective_from = models.DateField(_("in force from"))
    effective_until = models.DateField(_("last day in force"), null=True, blank=True)

    underlying = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("underlying"),
        help_text=_("To reach every option of the class."),
    )
    series = models.ForeignKey(
        Series, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("series")
    )
    account = models.ForeignKey(
        Account, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("account")
    )
    side = models.CharField(_("side"), max_length=8, choices=Side, blank=True, help_text=_("Empty for both."))
    holders = models.CharField(_("holders"), max_length=8, choices=Holders, blank=True, help_text=_("Empty for both."))

    per_contract = models.DecimalField(
        _("dollars a contract"), max_digits=12, decimal_places=2, default=0, validators=[MinValueValidator(0)]
    )
    rate = models.DecimalField(
        _("rate"),
        max_digits=7,
        decimal_places=4,
        default=0,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text=_("In per cent of the underlying's market value."),
    )
    amount = models.DecimalField(
        _("dollars an account"), max_digits=14, decimal_places=2, default=0, validators=[MinValueValidator(0)]
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "pk"]
        verbose_name = _("special requirement")
        verbose_name_plural = _("special requirements")

    def __str__(self) -> str:
        return self.reference

    def clean(self) -> None:
        if not (self.underlying_id or self.series_id or self.account_id):
            raise ValidationError(_("Choose an underlying, a series or an account."))
        if self.underlying_id and self.series_id:
            raise ValidationError(_("Choose a series or an underlying, not both."))
        if self.series and not self.series.is_option:
            raise ValidationError({"series": _("A special requirement falls on options.")})
        if not (self.per_contract or self.rate or self.amount):
            raise ValidationError(_("Enter what is added: an amount or a rate."))
        if self.effective_from and self.effective_until and self.effective_until < self.effective_from:
            raise ValidationError({"effective_until": _("The last day comes before the first.")})

    @classmethod
    def scope_filter(cls, participant_id: int | None) -> models.Q:
        """A requirement that names no account applies at every firm."""
        return super().scope_filter(participant_id) | models.Q(account=None)

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = super().visible_to(user)
        is_officer = user.is_active and getattr(user, "participant_id", None)
        general = cls.unscoped.filter(
            models.Q(series=None) | models.Q(series__in=Series.visible_to(user)), account=None
        )
        return rows | general if is_officer else rows
