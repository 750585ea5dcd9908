"""Sets of SPAN and TIMS assumptions, with their tables."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from margin.risk.models.requests import Request
from rates.models import Underlying
from tabular.web import formats


def _per_cent(label: Any, lowest: str = "0", highest: str = "100", **options: Any) -> "models.DecimalField[Any, Any]":
    bounds = [MinValueValidator(Decimal(lowest)), MaxValueValidator(Decimal(highest))]
    return models.DecimalField(label, max_digits=7, decimal_places=4, validators=bounds, **options)


class AssumptionSet(Request):
    """Every setting of SPAN and TIMS, for every participant, from one date. Rates are in per cent."""

    RATES = (
        "interest_rate",
        "price_tolerance",
        "volatility_range",
        "extreme_weight",
        "calendar_rate",
        "short_option_minimum",
        "contract_minimum",
    )
    #: The settings that are not in per cent.
    OTHERS = ("extreme_multiple", "cap_credits")

    interest_rate = _per_cent(_("interest rate"), "-5", "30", help_text=_("Per cent a year, compounded continuously."))
    price_tolerance = _per_cent(
        _("price tolerance"),
        help_text=_("How far under the model's least value a price may be, in per cent of the underlying's price."),
    )
    volatility_range = _per_cent(_("volatility range"), help_text=_("SPAN: per cent of each option's volatility."))
    extreme_weight = _per_cent(
        _("weight of extreme moves"), help_text=_("SPAN: per cent of the loss in the two extreme moves.")
    )
    calendar_rate = _per_cent(
        _("calendar charge"), help_text=_("SPAN: per cent of the range, on a spread between two months.")
    )
    short_option_minimum = _per_cent(
        _("minimum for a short option"), help_text=_("SPAN: per cent of the contract's range.")
    )
    contract_minimum = _per_cent(_("minimum for a contract"), help_text=_("TIMS: per cent of the contract's range."))
    extreme_multiple = models.DecimalField(
        _("size of extreme moves"),
        max_digits=4,
        decimal_places=2,
        default=Decimal(2),
        validators=[MinValueValidator(Decimal("1.01")), MaxValueValidator(Decimal(10))],
        help_text=_("SPAN: in margin intervals."),
    )
    cap_credits = models.BooleanField(
        _("cap on credits"),
        default=False,
        help_text=_("SPAN: a credit counts no more price risk than that of futures with the same delta."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "-pk"]
        verbose_name = _("set of SPAN and TIMS assumptions")
        verbose_name_plural = _("SPAN and TIMS assumptions")

    def __str__(self) -> str:
        return gettext("Assumptions from %(date)s") % {"date": formats.day(self.effective_from)}

    def get_absolute_url(self) -> str:
        return reverse("risk:assumption-set", args=[self.pk])


class CommoditySetting(models.Model):
    assumption_set = models.ForeignKey(AssumptionSet, models.CASCADE, related_name="commodities", editable=False)
    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("underlying"))
    yield_rate = _per_cent(_("dividend yield or foreign rate"), "-5", "100", null=True, blank=True)
    margin_interval = _per_cent(_("margin interval"), "0.01", null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["assumption_set", "underlying"], name="one_commodity_setting")]
        verbose_name = _("setting for an underlying")
        verbose_name_plural = _("settings by underlying")

    def __str__(self) -> str:
        return str(self.underlying)


class CommodityCredit(models.Model):
    """A SPAN credit between two commodities. Credits are given in the order in which they were entered."""

    assumption_set = models.ForeignKey(AssumptionSet, models.CASCADE, related_name="credits", editable=False)
    first = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("first underlying"))
    second = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("second underlying"))
    rate = _per_cent(_("credit rate"))
    ratio = models.DecimalField(
        _("dollars of the second for one of the first"),
        max_digits=8,
        decimal_places=4,
        default=Decimal(1),
        validators=[MinValueValidator(Decimal("0.0001"))],
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("credit between commodities")
        verbose_name_plural = _("credits between commodities")

    def __str__(self) -> str:
        return f"{self.first} / {self.second}"

    def clean(self) -> None:
        if self.first_id and self.first_id == self.second_id:
            raise ValidationError({"second": _("A credit joins two different underlyings.")})


def _month(label: Any) -> "models.PositiveSmallIntegerField[Any, Any]":
    return models.PositiveSmallIntegerField(label, validators=[MaxValueValidator(600)])


class TierCharge(models.Model):
    """A SPAN charge in dollars on each spread between two tiers. Month 0 is the business day's."""

    FIELDS = ("underlying", "first_from", "first_to", "second_from", "second_to", "unit", "charge")

    assumption_set = models.ForeignKey(AssumptionSet, models.CASCADE, related_name="tier_charges", editable=False)
    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("underlying"))
    first_from = _month(_("first tier, from month"))
    first_to = _month(_("first tier, to month"))
    second_from = _month(_("second tier, from month"))
    second_to = _month(_("second tier, to month"))
    unit = models.PositiveIntegerField(_("trading unit"), validators=[MinValueValidator(1)])
    charge = models.DecimalField(
        _("dollars a spread"), max_digits=12, decimal_places=2, validators=[MinValueValidator(Decimal(0))]
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("charge between tiers")
        verbose_name_plural = _("charges between tiers")

    def __str__(self) -> str:
        return f"{self.underlying} {self.first_from}–{self.first_to} / {self.second_from}–{self.second_to}"

    def clean(self) -> None:
        for tier in "first", "second":
            first, last = getattr(self, f"{tier}_from"), getattr(self, f"{tier}_to")
            if first is not None and last is not None and last < first:
                raise ValidationError({f"{tier}_to": _("A tier cannot end before it starts.")})


class ProductGroup(models.Model):
    assumption_set = models.ForeignKey(AssumptionSet, models.CASCADE, related_name="product_groups", editable=False)
    name = models.CharField(_("name"), max_length=60)
    members = models.ManyToManyField(Underlying, related_name="+", verbose_name=_("underlyings"))
    offset_rate = _per_cent(_("share of gains that offsets losses"))

    class Meta:
        ordering = ["pk"]
        verbose_name = _("product group")
        verbose_name_plural = _("product groups")

    def __str__(self) -> str:
        return self.name
