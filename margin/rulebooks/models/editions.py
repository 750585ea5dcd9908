"""The dates of rulebooks, and the amendments to their numbers."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from margin.rules.parameters import Unit
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.unhedged import group_parameters
from rates.groups.tables import AFTER_AMENDMENT
from rates.schemes import DEFAULT_RULEBOOK

_DIVISORS = ("escrow_value_multiple",)


def rulebook_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in RULEBOOKS]


def parameter_choices() -> list[tuple[str, str]]:
    """Return the parameters that may be amended here. Currency groups' rates are amended in their own tables."""
    of_groups = group_parameters(AFTER_AMENDMENT)
    # Last, so that a parameter of several rulebooks is cited by the Bourse's article.
    books = [*RULEBOOKS.values(), RULEBOOKS[DEFAULT_RULEBOOK]]
    every = {name: parameter for book in books for name, parameter in book.parameters.items()}
    return [
        (name, f"{gettext(parameter.title)} · {parameter.article}")
        for name, parameter in every.items()
        if name not in of_groups
    ]


class RulebookPeriod(models.Model):
    """The day from which a rulebook is in force. The circulars leave it blank, so the administrator enters it."""

    rulebook = models.CharField(_("rulebook"), max_length=24, choices=rulebook_choices)
    effective_from = models.DateField(_("in force from"), unique=True)
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from"]
        verbose_name = _("rulebook in force")
        verbose_name_plural = _("rulebooks in force")

    def __str__(self) -> str:
        return f"{self.rulebook} {self.effective_from}"


class ParameterValue(models.Model):
    """An amendment to one of a rulebook's numbers, in force until the next one."""

    rulebook = models.CharField(_("rulebook"), max_length=24, choices=rulebook_choices)
    parameter = models.CharField(_("parameter"), max_length=60, choices=parameter_choices)
    effective_from = models.DateField(_("in force from"))
    value = models.DecimalField(
        _("value"),
        max_digits=15,
        decimal_places=4,
        validators=[MinValueValidator(0)],
        help_text=_("A rate in per cent (0.75), an amount in dollars, or a whole number of days, months or years."),
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "rulebook", "parameter"]
        constraints = [
            models.UniqueConstraint(fields=["rulebook", "parameter", "effective_from"], name="one_value_a_day")
        ]
        verbose_name = _("amended parameter")
        verbose_name_plural = _("amended parameters")

    def __str__(self) -> str:
        return f"{self.rulebook} {self.parameter} {self.effective_from}"

    def clean(self) -> None:
        if self.rulebook not in RULEBOOKS or not self.parameter or self.value is None:
            return
        if self.parameter not in RULEBOOKS[self.rulebook].parameters:
            raise ValidationError({"parameter": _("This rulebook has no such parameter.")})
        if self.unit in (Unit.DAYS, Unit.MONTHS, Unit.YEARS) and (self.value % 1 or self.value > 1000):
            raise ValidationError({"value": _("Enter a whole number, up to 1,000.")})
        if self.parameter in _DIVISORS and not self.value:
            raise ValidationError({"value": _("This number cannot be zero.")})
        original = RULEBOOKS[self.rulebook][self.parameter]
        if self.unit is Unit.RATE and 0 < self.engine_value < original / 20:
            raise ValidationError({"value": _("This looks like a fraction. Enter a rate in per cent: 25, not 0.25.")})

    @property
    def unit(self) -> Unit:
        return RULEBOOKS[self.rulebook].parameters[self.parameter].unit

    @property
    def engine_value(self) -> Decimal:
        """Return the value as formulas take it: a rate, which is entered in per cent, becomes a fraction."""
        return self.value / 100 if self.unit is Unit.RATE else self.value
