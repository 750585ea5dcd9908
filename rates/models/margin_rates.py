"""Published margin and tracking-error rates, and the periods between resets."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models.underlyings import FLOATING_CLASSES, AssetClass, Underlying
from rates.volatility.floating import LONGEST_RESET_PERIOD


class Publication(models.Model):
    """A rate that overrides the computed one, until its last day or the next publication."""

    effective_from = models.DateField(_("in force from"))
    effective_to = models.DateField(
        _("in force until"), null=True, blank=True, help_text=_("After this day, the computed rate applies again.")
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.effective_from and self.effective_to and self.effective_to < self.effective_from:
            raise ValidationError({"effective_to": _("The last day comes before the first.")})


def _rate_field(least: str) -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(
        _("rate"),
        max_digits=7,
        decimal_places=4,
        validators=[MinValueValidator(Decimal(least)), MaxValueValidator(100)],
        help_text=_("In per cent: enter 2.9 for a rate of 2.9 per cent."),
    )


class MarginRate(Publication):
    """A published margin rate of an underlying (articles 9601 f and 9651 f)."""

    underlying = models.ForeignKey(
        Underlying, models.PROTECT, related_name="margin_rates", verbose_name=_("underlying")
    )
    rate = _rate_field("0.5")

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "effective_from"], name="one_rate_a_day")]
        verbose_name = _("published margin rate")
        verbose_name_plural = _("published margin rates")

    def __str__(self) -> str:
        return f"{self.underlying} {self.effective_from}"


class TrackingPair(models.Model):
    """Two series that offset each other, and so have a tracking-error rate (article 9001)."""

    first = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("first series"))
    second = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("second series"))

    history = HistoricalRecords()

    class Meta:
        ordering = ["first__symbol", "second__symbol"]
        constraints = [models.UniqueConstraint(fields=["first", "second"], name="one_tracking_pair")]
        verbose_name = _("tracking pair")
        verbose_name_plural = _("tracking pairs")

    def __str__(self) -> str:
        return f"{self.first}/{self.second}"

    def clean(self) -> None:
        if self.first_id and self.first_id == self.second_id:
            raise ValidationError({"second": _("Choose two different series.")})
        if TrackingPair.objects.filter(first=self.second_id, second=self.first_id).exclude(pk=self.pk).exists():
            raise ValidationError(_("This pair exists already, in the other order."))


class TrackingRate(Publication):
    pair = models.ForeignKey(TrackingPair, models.PROTECT, related_name="rates", verbose_name=_("tracking pair"))
    rate = _rate_field("0.25")

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "pair_id"]
        constraints = [models.UniqueConstraint(fields=["pair", "effective_from"], name="one_tracking_rate_a_day")]
        verbose_name = _("published tracking-error rate")
        verbose_name_plural = _("published tracking-error rates")

    def __str__(self) -> str:
        return f"{self.pair} {self.effective_from}"


class ResetPeriod(models.Model):
    """The business days between regular resets of a floating rate, which article 9001 leaves to the regulators.

    Without a row, the period is the longest allowed.
    """

    asset_class = models.CharField(
        _("class"), max_length=16, choices=[(each, AssetClass(each).label) for each in FLOATING_CLASSES]
    )
    effective_from = models.DateField(_("in force from"))
    days = models.PositiveSmallIntegerField(
        _("business days"), validators=[MinValueValidator(1), MaxValueValidator(LONGEST_RESET_PERIOD)]
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["asset_class", "effective_from"]
        constraints = [models.UniqueConstraint(fields=["asset_class", "effective_from"], name="one_reset_period")]
        verbose_name = _("reset period")
        verbose_name_plural = _("reset periods")

    def __str__(self) -> str:
        return f"{self.get_asset_class_display()} {self.effective_from}"
