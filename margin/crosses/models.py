"""Crosses, market makers' requests in them, and the table of delays and minimum quantities."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.scoping import Scoped
from rates.calendar.days import FIRST_YEAR

MOST_CONTRACTS = 10**9


class CrossProduct(models.TextChoices):
    BAX = "bax", _("Bankers' acceptance futures (BAX)")
    ONX = "onx", _("Overnight repo rate futures (ONX)")
    BOND_FUTURE = "bond_future", _("Government of Canada bond futures")
    SXF = "sxf", _("S&P Canada 60 index futures (SXF)")
    OBX = "obx", _("Options on BAX futures (OBX)")
    EQUITY_OPTION = "equity_option", _("Equity options")
    INDEX_OPTION = "index_option", _("Index options")
    BOND_OPTION = "bond_option", _("Bond options")
    CURRENCY_OPTION = "currency_option", _("Currency options")
    SPONSORED_OPTION = "sponsored_option", _("Sponsored options")
    OTHER = "other", _("Another product")


# Note (1) of the procedure.
WITH_MARKET_MAKERS = {
    CrossProduct.EQUITY_OPTION,
    CrossProduct.INDEX_OPTION,
    CrossProduct.BOND_OPTION,
    CrossProduct.CURRENCY_OPTION,
}
WITH_FRONT_MONTHS = {CrossProduct.BAX, CrossProduct.ONX}


def _contracts(name: Any, least: int = 1, **options: Any) -> "models.PositiveIntegerField[Any, Any]":
    bounds = [MinValueValidator(least), MaxValueValidator(MOST_CONTRACTS)]
    return models.PositiveIntegerField(name, validators=bounds, **options)


class CrossRule(models.Model):
    """A line of the procedure's table, in force until the next one for the same product and months."""

    class Months(models.TextChoices):
        ALL = "all", _("All months and strategies")
        OUTRIGHT = "outright", _("All months, but no strategy")
        FRONT = "front", _("Front months")
        BACK = "back", _("Other months and strategies")

    product = models.CharField(_("product"), max_length=20, choices=CrossProduct)
    months = models.CharField(
        _("months"),
        max_length=10,
        choices=Months,
        help_text=_("The front months are the first four quarterly ones for BAX, and the current one for ONX."),
    )
    effective_from = models.DateField(_("in force from"))
    delay = models.PositiveSmallIntegerField(_("delay, in seconds"), validators=[MaxValueValidator(3600)])
    minimum_quantity = _contracts(_("minimum quantity"))
    is_withdrawn = models.BooleanField(_("withdrawn"), default=False, help_text=_("The line ends on that date."))
    circular = models.CharField(_("circular"), max_length=40, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["product", "months", "-effective_from"]
        constraints = [
            models.UniqueConstraint(fields=["product", "months", "effective_from"], name="one_cross_rule_a_day")
        ]
        verbose_name = _("rule for crosses")
        verbose_name_plural = _("rules for crosses")

    def __str__(self) -> str:
        return f"{self.get_product_display()}, {self.get_months_display()}, {self.effective_from}"

    def clean(self) -> None:
        if self.months in (self.Months.FRONT, self.Months.BACK) and self.product not in WITH_FRONT_MONTHS:
            raise ValidationError({"months": _("Only BAX and ONX have front months.")})


class Cross(Scoped):
    """A cross or a pre-arranged trade, as it was executed. What breaks the procedure is recorded, not refused."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("participant"))
    reference = models.CharField(_("reference"), max_length=40, help_text=_("The firm's own, never used twice."))
    date = models.DateField(_("date"), db_index=True)
    product = models.CharField(_("product"), max_length=20, choices=CrossProduct)
    symbol = models.CharField(_("symbol"), max_length=40, blank=True)
    expiry = models.DateField(_("expiry"), null=True, blank=True, help_text=_("Any day of the contract month."))
    is_strategy = models.BooleanField(_("strategy"), default=False)
    quantity = _contracts(_("quantity"))
    price = models.DecimalField(
        _("price"),
        max_digits=14,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(-(10**7)))],
        help_text=_("As quoted: cents for a currency option."),
    )
    initial_order_at = models.TimeField(_("initial order entered at"))
    opposite_order_at = models.TimeField(_("opposite order entered at"))
    largest_order = _contracts(
        _("largest single order"), null=True, blank=True, help_text=_("Only if several orders were added together.")
    )
    book_quantity = _contracts(
        _("contracts in the book"), 0, default=0, help_text=_("Disclosed orders at the same price or a better one.")
    )
    book_filled = _contracts(_("contracts filled from the book"), 0, default=0)
    official_contacted = models.BooleanField(_("market official contacted"), default=False)
    quote_requested_at = models.TimeField(_("quote requested at"), null=True, blank=True)
    quote_quantity = _contracts(_("quantity of the request for quote"), null=True, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "participant_id", "initial_order_at"]
        constraints = [models.UniqueConstraint(fields=["participant", "reference"], name="one_cross_a_reference")]
        verbose_name = _("cross")
        verbose_name_plural = _("crosses")

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("crosses:cross", args=[self.pk])

    def clean(self) -> None:
        if self.date and not (self.date.year >= FIRST_YEAR and self.date <= timezone.localdate()):
            raise ValidationError({"date": _("Enter a day from %(year)s up to today.") % {"year": FIRST_YEAR}})
        if self.product in WITH_FRONT_MONTHS and not (self.is_strategy or self.expiry):
            raise ValidationError({"expiry": _("The delay for this product depends on its month: enter it.")})
        if (self.quote_requested_at is None) != (self.quote_quantity is None):
            raise ValidationError({"quote_quantity": _("Enter the time and the quantity of the request together.")})
        for name in ("book_filled", "largest_order"):
            if self.quantity and (getattr(self, name) or 0) > self.quantity:
                raise ValidationError({name: _("This cannot be more than the quantity.")})

    @property
    def residual_quantity(self) -> int:
        residual: int = self.quantity - self.book_filled
        return residual


class MarketMakerRequest(Scoped):
    """What a market maker asked for when the official disclosed a cross, and what it was given."""

    participant_path = "cross__participant"

    cross = models.ForeignKey(Cross, models.CASCADE, related_name="requests", verbose_name=_("cross"))
    market_maker = models.CharField(_("market maker"), max_length=80)
    requested = _contracts(_("contracts requested"))
    allocated = _contracts(_("contracts allocated"), 0, null=True, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["cross_id", "market_maker"]
        constraints = [models.UniqueConstraint(fields=["cross", "market_maker"], name="one_request_a_market_maker")]
        verbose_name = _("market maker's request")
        verbose_name_plural = _("market makers' requests")

    def __str__(self) -> str:
        return f"{self.cross}: {self.market_maker}"
