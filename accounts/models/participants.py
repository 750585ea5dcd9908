"""Participants, and the capital figures that they report."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.scoping import Scoped


class Participant(Scoped):
    """An approved participant of the Bourse: a firm whose capital the desk watches."""

    participant_path = "pk"

    code = models.SlugField(_("code"), max_length=16, unique=True, help_text=_("A short code, used in files."))
    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), blank=True)
    approved_on = models.DateField(
        _("approved on"), null=True, blank=True, help_text=_("Nothing is expected of the firm before this day.")
    )
    resigned_on = models.DateField(
        _("resigned on"), null=True, blank=True, help_text=_("Nothing is expected of the firm from this day.")
    )
    is_fictitious = models.BooleanField(_("fictitious"), default=False, editable=False)

    history = HistoricalRecords()

    class Meta:
        ordering = ["code"]
        verbose_name = _("participant")
        verbose_name_plural = _("participants")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        # Files name a participant in any case.
        if twin := Participant.unscoped.filter(code__iexact=self.code).exclude(code=self.code).exclude(pk=self.pk):
            raise ValidationError({"code": _("This differs from %s only by its case.") % twin[0].code})
        if self.approved_on and self.resigned_on and self.resigned_on <= self.approved_on:
            raise ValidationError({"resigned_on": _("A participant resigns after its approval.")})

    def is_active_on(self, day: date) -> bool:
        return (self.approved_on or date.min) <= day < (self.resigned_on or date.max)

    @classmethod
    def active_on(cls, day: date) -> "models.QuerySet[Participant]":
        return cls.unscoped.exclude(approved_on__gt=day).exclude(resigned_on__lte=day)


def _optional_dollars(name: Any, help_text: Any) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(name, max_digits=15, decimal_places=2, null=True, blank=True, help_text=help_text)


class CapitalFigure(Scoped):
    """What a participant reports of its capital. It holds from its date until the next one."""

    participant = models.ForeignKey(
        Participant, models.PROTECT, related_name="capital_figures", verbose_name=_("participant")
    )
    date = models.DateField(_("date"), help_text=_("The figures hold from this day until the next ones."))
    net_allowable_assets = models.DecimalField(
        _("net allowable assets"), max_digits=15, decimal_places=2, help_text=_("Canadian dollars.")
    )
    minimum_capital = models.DecimalField(
        _("minimum capital"),
        max_digits=15,
        decimal_places=2,
        validators=[MinValueValidator(0)],
        help_text=_("Canadian dollars."),
    )
    other_margin = models.DecimalField(
        _("other margin"),
        max_digits=15,
        decimal_places=2,
        validators=[MinValueValidator(0)],
        help_text=_("Canadian dollars of margin on business that this desk does not hold. Enter 0 if there is none."),
    )
    # For the early-warning tests of section 4132. A test whose figures are left empty is not run.
    early_warning_reserve = _optional_dollars(_("early warning reserve"), _("From Form 1. For the liquidity test."))
    early_warning_excess = _optional_dollars(_("early warning excess"), _("From Form 1. For the liquidity test."))
    month_profit = _optional_dollars(_("profit of the month"), _("A loss is negative. For profitability test 2."))
    three_month_profit = _optional_dollars(
        _("profit of three months"), _("The total, to this month. A loss is negative. For profitability test 3.")
    )
    six_month_profit = _optional_dollars(
        _("profit of six months"), _("The total, to this month. A loss is negative. For profitability test 1.")
    )
    previous_six_month_profit = _optional_dollars(
        _("previous profit of six months"),
        _("The total, to the preceding month. A loss is negative. For profitability test 1."),
    )
    previous_capital = _optional_dollars(
        _("previous risk adjusted capital"), _("That of the preceding month. For profitability test 1.")
    )
    past_early_warnings = models.PositiveSmallIntegerField(
        _("past early warnings"),
        null=True,
        blank=True,
        help_text=_("Designations in the preceding six months, other than discretionary ones. For the frequency test."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "participant_id"]
        constraints = [models.UniqueConstraint(fields=["participant", "date"], name="one_capital_figure_a_day")]
        verbose_name = _("capital figure")
        verbose_name_plural = _("capital figures")

    def __str__(self) -> str:
        return f"{self.participant.code} {self.date}"
