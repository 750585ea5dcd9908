"""Contract terms, the facts of eligibility, and the fixings at which expiries settle."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass, Underlying
from rates.products.models import Product
from rates.products.plausibility import nearest_close
from tabular.web.formats import number

# Wide enough for any day's move, and narrow enough to catch cents for dollars, or the US dollar upside down.
LARGEST_FIXING_GAP = Decimal("0.25")


class OptionClass(models.TextChoices):
    """The classes of options, as the paragraphs of article 6624 list them."""

    EQUITY = "equity", _("Equity options")
    INDEX_UNIT = "index_unit", _("Index unit options")
    INDEX = "index", _("Index options")
    BOND = "bond", _("Bond options")
    FUTURE = "future", _("Options on futures")
    SPONSORED = "sponsored", _("Sponsored options")
    CURRENCY = "currency", _("Currency options")


def class_of(product: Product) -> str:
    if product.is_sponsored:
        return OptionClass.SPONSORED
    return OptionClass.FUTURE if product.kind == Product.Kind.FUTURE_OPTION else product.underlying.asset_class


class ExpiryRule(models.TextChoices):
    SATURDAY = "saturday", _("The Saturday after the third Friday")
    FRIDAY = "friday", _("The third Friday, or the business day before it")
    WEEKLY = "weekly", _("The third Friday, or any Friday for a weekly series; or the business day before it")
    OPENING = "opening", _("The third Friday, or the business day before it, at the opening")
    FIXING = "fixing", _("The third Friday, or the last trading day before it with a Bank of Canada rate")
    OWN = "own", _("Set for each series")


def _step(name: Any, *, optional: bool = True, help_text: Any = "") -> "models.DecimalField[Any, Any]":
    smallest = MinValueValidator(Decimal("0.0001"))
    return models.DecimalField(
        name, max_digits=10, decimal_places=4, null=optional, blank=optional, validators=[smallest], help_text=help_text
    )


def _months(name: Any) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(name, null=True, blank=True, validators=[MaxValueValidator(36)])


class ContractTerms(models.Model):
    """The terms of a class of options, or of a product, in force until the next ones. An empty term is not checked."""

    option_class = models.CharField(_("class of options"), max_length=12, choices=OptionClass)
    product = models.ForeignKey(
        Product,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("product"),
        help_text=_("Where the Bourse decides otherwise for one product. Leave it empty for the whole class."),
    )
    effective_from = models.DateField(_("in force from"))
    article = models.CharField(_("article of the tick"), max_length=40)
    tick = _step(_("tick"), optional=False, help_text=_("As premiums are quoted: cents for a currency."))
    low_premium = _step(_("low premium"), help_text=_("A premium under this one has the smaller tick."))
    low_tick = _step(_("tick of a low premium"))
    strike_interval = _step(_("strike interval"))
    unit_multiple = models.PositiveIntegerField(
        _("trading unit, or a multiple"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    near_months = _months(_("nearest months listed"))
    quarterly_months = _months(_("quarterly months listed after them"))
    expiry_rule = models.CharField(_("expiry"), max_length=12, choices=ExpiryRule)
    opens_at = models.TimeField(_("trading opens at"), null=True, blank=True, help_text=_("Eastern time."))
    closes_at = models.TimeField(_("trading closes at"), null=True, blank=True, help_text=_("Eastern time."))
    last_trading_time = models.TimeField(
        _("trading ends at"), null=True, blank=True, help_text=_("On the last trading day, if before the close.")
    )
    minimum_outstanding = models.PositiveBigIntegerField(
        _("least par value outstanding"), null=True, blank=True, help_text=_("Dollars, for an issue of bonds.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["option_class", "product_id", "-effective_from"]
        constraints = [
            models.UniqueConstraint(fields=["product", "effective_from"], name="one_product_terms_a_day"),
            models.UniqueConstraint(
                fields=["option_class", "effective_from"],
                condition=models.Q(product=None),
                name="one_class_terms_a_day",
                violation_error_message=_("This class already has terms from that date."),
            ),
        ]
        verbose_name = _("set of contract terms")
        verbose_name_plural = _("contract terms")

    def __str__(self) -> str:
        return f"{self.product or self.get_option_class_display()} {self.effective_from}"

    def clean(self) -> None:
        if self.product and self.option_class != class_of(self.product):
            raise ValidationError({"option_class": _("The product is not of this class.")})
        if (self.low_premium is None) != (self.low_tick is None):
            raise ValidationError({"low_tick": _("Enter the low premium and its tick together.")})
        if (self.near_months is None) != (self.quarterly_months is None):
            raise ValidationError({"quarterly_months": _("Enter both counts of months, or neither.")})
        if (self.opens_at is None) != (self.closes_at is None):
            raise ValidationError({"closes_at": _("Enter the opening and the close together.")})
        if self.opens_at and self.closes_at and self.closes_at <= self.opens_at:
            raise ValidationError({"closes_at": _("Trading closes after it opens.")})

    def tick_at(self, premium: Decimal) -> Decimal:
        tick: Decimal = self.low_tick if self.low_premium and premium < self.low_premium else self.tick
        return tick


def _fact(name: Any, help_text: Any) -> "models.BooleanField[bool | None, bool | None]":
    return models.BooleanField(name, null=True, blank=True, help_text=help_text)


class Eligibility(models.Model):
    """What article 6602 asks about a product's underlying. A fact left unknown is never taken as met."""

    product = models.OneToOneField(Product, models.PROTECT, related_name="+", verbose_name=_("product"))
    approved_on = models.DateField(
        _("approved by the Bourse on"), null=True, blank=True, help_text=_("For a currency.")
    )
    listed_in_canada = _fact(_("listed on a Canadian exchange"), _("For a share."))
    meets_clearing_criteria = _fact(_("meets CDCC's criteria"), _("For a share, or a Canadian sponsored option."))
    recommended = _fact(_("recommended for approval by the Bourse"), _("For a share."))
    amount_outstanding = models.PositiveBigIntegerField(
        _("par value outstanding"), null=True, blank=True, help_text=_("Dollars, for an issue of bonds.")
    )
    future_listed = _fact(_("the future is listed on the Bourse"), _("For an option on a future."))
    is_international = models.BooleanField(_("international"), default=False, help_text=_("For a sponsored option."))
    on_recognized_exchange = _fact(_("traded on a recognized exchange"), _("For an international sponsored option."))
    has_listed_derivative = _fact(
        _("has an option or a future on a recognized exchange"), _("For an international sponsored option.")
    )
    licence_filed_on = models.DateField(
        _("index licence filed on"), null=True, blank=True, help_text=_("For a sponsored option on an index.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["product_id"]
        verbose_name = _("eligibility record")
        verbose_name_plural = _("eligibility records")

    def __str__(self) -> str:
        return str(self.product)


class Fixing(models.Model):
    """The price at which an expiry settles in cash (article 6676). It overrides a rate imported from the Bank."""

    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("underlying"))
    date = models.DateField(_("expiry"))
    value = models.DecimalField(
        _("fixing"),
        max_digits=15,
        decimal_places=9,
        validators=[MinValueValidator(Decimal("1e-9"))],
        help_text=_(
            "The Bank of Canada's rate in dollars (1.2050), an index's official opening level, "
            "or the price that the Bourse sets for a sponsored option."
        ),
    )
    exchange_rate = models.DecimalField(
        _("spot exchange rate"),
        max_digits=15,
        decimal_places=9,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("1e-9"))],
        help_text=_("Canadian dollars a unit, when the underlying is priced in another currency."),
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "date"], name="one_fixing_a_day")]
        verbose_name = _("fixing")
        verbose_name_plural = _("fixings")

    def __str__(self) -> str:
        return f"{self.underlying} {self.date}"

    def clean(self) -> None:
        if not (self.underlying_id and self.date and self.value):
            return
        if self.underlying.currency_id and self.exchange_rate is None:
            raise ValidationError(
                {"exchange_rate": _("This underlying is priced in another currency: enter its rate.")}
            )
        if self.exchange_rate is not None and not self.underlying.currency_id:
            raise ValidationError({"exchange_rate": _("This underlying is priced in Canadian dollars.")})
        if self.underlying.asset_class == AssetClass.INDEX and self.value != round(self.value, 2):
            raise ValidationError({"value": _("An index's opening level has two decimals.")})
        close = nearest_close(self.underlying_id, self.date)
        if close and abs(self.value / close - 1) > LARGEST_FIXING_GAP:
            message = _(
                "This is far from the nearest close, %(close)s. Check its unit, or enter that day's close first."
            )
            raise ValidationError({"value": message % {"close": number(close)}})
