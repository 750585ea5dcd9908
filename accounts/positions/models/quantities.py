"""A quantity has up to six decimals, for fractions of a share."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

PLACES = 6
# SQLite keeps a decimal as a float, which gives back only so many digits.
MOST_DIGITS = 15

_CENT = Decimal("0.01")
_Base = models.DecimalField[Any, Decimal] if TYPE_CHECKING else models.DecimalField


def trimmed(quantity: Decimal) -> Decimal:
    """Return a quantity with two decimals, or as many more as it needs."""
    short = quantity.quantize(_CENT)
    return short if short == quantity else quantity.normalize()


def is_storable(quantity: Decimal) -> bool:
    """Whether every database gives this quantity back exactly."""
    _sign, digits, exponent = quantity.normalize().as_tuple()
    return len(digits) <= MOST_DIGITS and int(exponent) >= -PLACES


def validate_digits(quantity: Decimal) -> None:
    if len(quantity.normalize().as_tuple().digits) > MOST_DIGITS:
        raise ValidationError(_("A quantity has at most 15 digits, counting its decimals."))


class QuantityField(_Base):  # type: ignore[misc,valid-type]
    def from_db_value(self, value: Decimal | None, *_context: Any) -> Decimal | None:
        return None if value is None else trimmed(value)
