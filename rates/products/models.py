from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass, Underlying
from rates.products import plausibility


class ClearingHouse(models.TextChoices):
    CDCC = "cdcc", _("CDCC")
    OCC = "occ", _("OCC")


class Style(models.TextChoices):
    EUROPEAN = "european", _("European")
    AMERICAN = "american", _("American")


class Product(models.Model):
    """A class of contracts on one underlying, such as USX."""

    symbol = models.CharField(_("symbol"), max_length=24, unique=True)
    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="products", verbose_name=_("underlying"))
    unit = models.PositiveIntegerField(
        _("trading unit"), validators=[MinValueValidator(1)], help_text=_("Units of the underlying in one contract.")
    )
    style = models.CharField(_("style"), max_length=8, choices=Style, default=Style.EUROPEAN)
    clearing_house = models.CharField(
        _("clearing house"), max_length=8, choices=ClearingHouse, default=ClearingHouse.CDCC
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["symbol"]
        verbose_name = _("product")
        verbose_name_plural = _("products")

    def __str__(self) -> str:
        return self.symbol

    @property
    def quote_scale(self) -> Decimal:
        """Dollars in one quoted unit of a strike or a premium: currency options are quoted in cents."""
        return Decimal("0.01") if self.underlying.asset_class == AssetClass.CURRENCY else Decimal(1)


class Series(models.Model):
    class Kind(models.TextChoices):
        CALL = "call", _("Call")
        PUT = "put", _("Put")

    product = models.ForeignKey(Product, models.PROTECT, related_name="series", verbose_name=_("product"))
    kind = models.CharField(_("kind"), max_length=8, choices=Kind)
    expiry = models.DateField(_("expiry"))
    strike = models.DecimalField(
        _("strike"),
        max_digits=12,
        decimal_places=4,
        validators=[MinValueValidator(Decimal("0.0001"))],
        help_text=_("For a currency, Canadian cents per unit (120.50). Otherwise dollars or points."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["product_id", "expiry", "kind", "strike"]
        constraints = [models.UniqueConstraint(fields=["product", "expiry", "kind", "strike"], name="one_series")]
        verbose_name = _("series")
        verbose_name_plural = _("option and futures series")

    def __str__(self) -> str:
        """The Bourse's symbol, such as `USX 051216C120.00`."""
        places = 2 if self.strike == round(self.strike, 2) else 4
        return f"{self.product} {self.expiry:%y%m%d}{self.kind[0].upper()}{self.strike:.{places}f}"

    def clean(self) -> None:
        if self.product_id and self.strike and self.expiry:
            spot = plausibility.nearest_close(self.product.underlying_id, self.expiry)
            if fault := plausibility.strike_fault(self, spot):
                raise ValidationError({"strike": fault})


class Price(models.Model):
    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", verbose_name=_("series"))
    date = models.DateField(_("date"), db_index=True)
    value = models.DecimalField(
        _("price"),
        max_digits=14,
        decimal_places=6,
        validators=[MinValueValidator(0)],
        help_text=_("For a currency option, Canadian cents per unit (0.75). Otherwise dollars or points."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "series_id"]
        constraints = [models.UniqueConstraint(fields=["series", "date"], name="one_price_a_day")]
        verbose_name = _("price")
        verbose_name_plural = _("prices")

    def __str__(self) -> str:
        return f"{self.series} {self.date}"

    def clean(self) -> None:
        if self.series_id and self.value and self.date:
            spot = plausibility.nearest_close(self.series.product.underlying_id, self.date)
            if fault := plausibility.price_fault(self.series, self.value, spot):
                raise ValidationError({"value": fault})
