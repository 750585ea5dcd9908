from datetime import date
from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass
from rates.securities.models.base import Fact, of_class


class SharePeriod(Fact):
    """Something that is true of a share for a time."""

    underlying = models.ForeignKey(verbose_name=_("underlying"), **of_class(AssetClass.EQUITY))
    effective_from = models.DateField(_("in force from"))
    effective_to = models.DateField(_("last day in force"), null=True, blank=True)

    class Meta:
        abstract = True
        ordering = ["-effective_from", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "effective_from"], name="one_%(class)s_a_day")]

    def __str__(self) -> str:
        return f"{self.underlying} {self.effective_from}"

    def clean(self) -> None:
        super().clean()
        if self.effective_from and self.effective_to and self.effective_to < self.effective_from:
            raise ValidationError({"effective_to": _("The last day comes before the first.")})

    @classmethod
    def on(cls, day: date) -> dict[int, Self]:
        """Return the rows in force on a day, by the share's id.

        A later row, such as a raised bid, replaces an earlier.
        """
        rows = cls._default_manager.filter(effective_from__lte=day).order_by("effective_from")
        latest = {row.underlying_id: row for row in rows}
        return {share: row for share, row in latest.items() if day <= (row.effective_to or day)}


class ReducedMargin(SharePeriod):
    """A share's time on the list of securities eligible for reduced margin."""

    history = HistoricalRecords()

    class Meta(SharePeriod.Meta):
        verbose_name = _("share eligible for reduced margin")
        verbose_name_plural = _("shares eligible for reduced margin")


class TakeOverBid(SharePeriod):
    """A binding cash bid, from the day that its conditions are all met (11202 b, 11227 b)."""

    price = models.DecimalField(
        _("price offered"),
        max_digits=12,
        decimal_places=4,
        validators=[MinValueValidator(Decimal("0.0001"))],
        help_text=_("In cash, for one share. Record a bid from the day that its conditions are all met."),
    )
    sought = models.DecimalField(
        _("shares sought"),
        max_digits=7,
        decimal_places=4,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text=_("In per cent of the outstanding shares: 100 for all of them."),
    )

    history = HistoricalRecords()

    class Meta(SharePeriod.Meta):
        verbose_name = _("take-over bid")
        verbose_name_plural = _("take-over bids")
