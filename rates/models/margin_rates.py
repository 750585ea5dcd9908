from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models.underlyings import Underlying


class MarginRate(models.Model):
    """A published margin rate (articles 9601 f and 9651 f), in force until the next one."""

    underlying = models.ForeignKey(
        Underlying, models.PROTECT, related_name="margin_rates", verbose_name=_("underlying")
    )
    effective_from = models.DateField(_("in force from"))
    rate = models.DecimalField(
        _("rate"),
        max_digits=7,
        decimal_places=4,
        validators=[MinValueValidator(Decimal("0.5")), MaxValueValidator(100)],
        help_text=_("In per cent: enter 2.9 for a rate of 2.9 per cent."),
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "effective_from"], name="one_rate_a_day")]
        verbose_name = _("published margin rate")
        verbose_name_plural = _("published margin rates")

    def __str__(self) -> str:
        return f"{self.underlying} {self.effective_from}"
