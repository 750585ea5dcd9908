from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models.ownership import OF_A_FIRM, OF_THE_DESK, Ownable
from rates.products import plausibility
from rates.products.models.products import ClearingHouse, Product
from rates.signals import series_held


class Series(Ownable):
    """One option, one month of futures, or one issue of warrants."""

    class Kind(models.TextChoices):
        CALL = "call", _("Call")
        PUT = "put", _("Put")
        FUTURE = "future", _("Futures contract")
        WARRANT = "warrant", _("Warrant")

    KINDS_OF: dict[str, tuple[Kind, ...]] = {
        Product.Kind.OPTION: (Kind.CALL, Kind.PUT),
        Product.Kind.FUTURE_OPTION: (Kind.CALL, Kind.PUT),
        Product.Kind.FUTURE: (Kind.FUTURE,),
        Product.Kind.WARRANT: (Kind.WARRANT,),
    }

    named_by = ("product", "expiry", "kind", "strike")

    product = models.ForeignKey(Product, models.PROTECT, related_name="series", verbose_name=_("product"))
    kind = models.CharField(_("kind"), max_length=8, choices=Kind)
    expiry = models.DateField(_("expiry"))
    strike = models.DecimalField(
        _("strike"),
        max_digits=12,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.0001"))],
        help_text=_(
            "For a currency option, Canadian cents per unit (120.50). Otherwise dollars or points. Futures have none."
        ),
    )
    future = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        limit_choices_to={"kind": Kind.FUTURE},
        related_name="+",
        verbose_name=_("underlying futures"),
        help_text=_("For an option on futures, unless it is on the first month that expires with it or after it."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["product_id", "expiry", "kind", "strike"]
        constraints = [
            models.UniqueConstraint(
                fields=["product", "expiry", "kind", "strike"], condition=OF_THE_DESK, name="one_series"
            ),
            models.UniqueConstraint(
                fields=["product", "expiry"],
                condition=OF_THE_DESK & models.Q(kind="future"),
                name="one_future_an_expiry",
                violation_error_message=_("These futures are already on record."),
            ),
            models.UniqueConstraint(
                fields=["owner", "product", "expiry", "kind", "strike"], condition=OF_A_FIRM, name="one_own_series"
            ),
            models.UniqueConstraint(
                fields=["owner", "product", "expiry"],
                condition=OF_A_FIRM & models.Q(kind="future"),
                name="one_own_future_an_expiry",
            ),
        ]
        verbose_name = _("series")
        verbose_name_plural = _("option and futures series")

    def __str__(self) -> str:
        """The Bourse's symbol, such as `USX 051216C120.00`. Futures end in F, and warrants have a W."""
        symbol = f"{self.product} {self.expiry:%y%m%d}{self.kind[0].upper()}"
        if self.strike is None:
            return symbol
        places = 2 if self.strike == round(self.strike, 2) else 4
        return f"{symbol}{self.strike:.{places}f}"

    def clean(self) -> None:
        if not (self.product_id and self.kind and self.expiry):
            return
        self.check_terms()
        spot = plausibility.nearest_close(self.product.underlying_id, self.expiry)
        if fault := plausibility.strike_fault(self, spot):
            raise ValidationError({"strike": fault})

    def unique_error_message(self, model_class: Any, unique_check: Any) -> ValidationError:
        if self.kind == self.Kind.FUTURE:
            return ValidationError(_("These futures are already on record."), code="unique_together")
        return super().unique_error_message(model_class, unique_check)

    @classmethod
    def visible_to(cls, user: Any) -> "models.QuerySet[Series]":
        """Return the series that the user may see. A firm sees an over-the-counter one only if it has held it."""
        rows = cls._default_manager.all()
        if getattr(user, "participant_id", None) is None:
            return rows
        private = models.Q(product__clearing_house=ClearingHouse.OVER_THE_COUNTER)
        known = ~private
        for _receiver, held in series_held.send(None, participant_id=user.participant_id, among=rows.filter(private)):
            known |= models.Q(pk__in=held)
        return rows.filter(known)

    def check_terms(self) -> None:
        """The part of `clean` that reads no market data."""
        if self.kind not in self.KINDS_OF[self.product.kind]:
            raise ValidationError({"kind": _("This product has no series of that kind.")})
        if (self.strike is None) != (self.kind == self.Kind.FUTURE):
            raise ValidationError({"strike": _("An option or a warrant has a strike, and futures have none.")})
        if self.future and (self.future.product_id != self.product.futures_id or self.future.expiry < self.expiry):
            raise ValidationError({"future": _("Choose a month of the product's futures that outlasts the option.")})

    @property
    def is_option(self) -> bool:
        return self.kind in (self.Kind.CALL, self.Kind.PUT)

    @property
    def strike_in_dollars(self) -> Decimal:
        assert self.strike is not None
        return self.strike * self.product.quote_scale


class Price(models.Model):
    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", verbose_name=_("series"))
    date = models.DateField(_("date"), db_index=True)
    value = models.DecimalField(
        _("price"),
        max_digits=14,
        decimal_places=6,
        help_text=_("For a currency option, Canadian cents per unit (0.75). Otherwise dollars or points."),
    )
    volatility = models.DecimalField(
        _("volatility"),
        max_digits=8,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.5")), MaxValueValidator(1000)],
        help_text=_("An option's, in per cent a year, for SPAN and TIMS. If left empty, it is implied from the price."),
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
        if not (self.series_id and self.value is not None and self.date):
            return
        if self.date > timezone.localdate():
            raise ValidationError({"date": _("A price cannot be dated in the future.")})
        if self.volatility is not None and not self.series.is_option:
            raise ValidationError({"volatility": _("Only an option has a volatility.")})
        spot = plausibility.nearest_close(self.series.product.underlying_id, self.date)
        if fault := plausibility.price_fault(self.series, self.value, spot):
            raise ValidationError({"value": fault})

    @classmethod
    def visible_to(cls, user: Any) -> "models.QuerySet[Price]":
        rows = cls._default_manager.all()
        return rows.filter(series__in=Series.visible_to(user)) if getattr(user, "participant_id", None) else rows
