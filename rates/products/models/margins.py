from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.products.models.products import Product

IN_THE_TABLE = (Product.Kind.FUTURE, Product.Kind.FUTURE_OPTION)
_DOLLARS: dict[str, Any] = {"max_digits": 12, "decimal_places": 2, "validators": [MinValueValidator(Decimal("0.01"))]}


class ExchangeMargin(models.Model):
    """A row of the exchange's table for futures and options on them (9122, 9311 to 9325), in force until the next."""

    product = models.ForeignKey(
        Product,
        models.PROTECT,
        limit_choices_to={"kind__in": IN_THE_TABLE},
        related_name="exchange_margins",
        verbose_name=_("product"),
    )
    effective_from = models.DateField(_("in force from"))
    expiry = models.DateField(
        _("expiry"), null=True, blank=True, help_text=_("For one month only. Leave it empty for all the others.")
    )
    speculator = models.DecimalField(
        _("speculator"), help_text=_("For one contract, in the currency in which it is priced."), **_DOLLARS
    )
    hedger = models.DecimalField(
        _("hedger"), null=True, blank=True, help_text=_("If left empty, a hedger pays as a speculator."), **_DOLLARS
    )
    spread = models.DecimalField(
        _("spread"),
        null=True,
        blank=True,
        help_text=_("For one long and one short contract together. If left empty, they do not offset."),
        **_DOLLARS,
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "product_id", "expiry"]
        constraints = [
            models.UniqueConstraint(fields=["product", "effective_from", "expiry"], name="one_margin_a_month"),
            models.UniqueConstraint(
                fields=["product", "effective_from"],
                condition=models.Q(expiry=None),
                name="one_margin_a_product",
                violation_error_message=_("This product already has margins from that day."),
            ),
        ]
        verbose_name = _("futures margin")
        verbose_name_plural = _("futures margins")

    def __str__(self) -> str:
        return f"{self.product} {self.effective_from}"

    def clean(self) -> None:
        if self.product_id and self.product.kind not in IN_THE_TABLE:
            raise ValidationError({"product": _("The table is for futures and options on them.")})
        if self.hedger and self.speculator and self.hedger > self.speculator:
            raise ValidationError({"hedger": _("A hedger's margin is not above a speculator's. Are they swapped?")})
