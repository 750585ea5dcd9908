from datetime import date
from decimal import Decimal
from typing import Any, Self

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


class Eligibility(models.TextChoices):
    LISTED = "listed", _("Listed in Canada or the United States")
    FOREIGN_INDEX = "foreign_index", _("In a foreign exchange's main index")
    GUARANTEED = "guaranteed", _("Guaranteed by Canada or a province")
    FLOATING_PREFERRED = "floating_preferred", _("Floating-rate preferred share")
    CONVERTIBLE = "convertible", _("Convertible or exchangeable")
    CONTROL_BLOCK = "control_block", _("Control block")
    MUTUAL_FUND = "mutual_fund", _("Mutual fund")
    MONEY_MARKET_FUND = "money_market_fund", _("Money market fund")
    NONE = "none", _("Not eligible for margin")
    OTHER = "other", _("Another kind, which needs a published rate")


class ShareTerms(SharePeriod):
    """What kind of share or fund it is. One with no row is an ordinary listed share."""

    FACTS = ("eligibility", "leverage", "common_margin_rate", "convertible_par")

    underlying = models.ForeignKey(verbose_name=_("underlying"), **of_class(AssetClass.EQUITY, AssetClass.INDEX_UNIT))
    eligibility = models.CharField(_("eligibility"), max_length=20, choices=Eligibility, default=Eligibility.LISTED)
    leverage = models.DecimalField(
        _("leverage"),
        max_digits=7,
        decimal_places=4,
        default=Decimal(1),
        help_text=_("A leveraged fund's factor, negative if it is inverse."),
    )
    common_margin_rate = models.DecimalField(
        _("common shares' rate"),
        max_digits=7,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text=_("Of a floating-rate preferred share: the margin rate of its issuer's common shares, in per cent."),
    )
    convertible_par = models.DecimalField(
        _("convertible's par"),
        max_digits=12,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.0001"))],
        help_text=_("Of a floating-rate preferred share that is convertible and not in default: its par value."),
    )

    history = HistoricalRecords()

    class Meta(SharePeriod.Meta):
        verbose_name = _("terms of a share or fund")
        verbose_name_plural = _("terms of shares and funds")

    def clean(self) -> None:
        super().clean()
        if self.leverage == 0:
            raise ValidationError({"leverage": _("A fund's leverage cannot be zero.")})

    @property
    def facts(self) -> dict[str, Any]:
        """Its terms, named as a portfolio file's columns."""
        return {name: getattr(self, name) for name in self.FACTS}
