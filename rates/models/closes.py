from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models.underlyings import Underlying


class Close(models.Model):
    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="closes", verbose_name=_("underlying"))
    date = models.DateField(_("date"), db_index=True)
    # Fifteen digits are the most that SQLite keeps exactly.
    value = models.DecimalField(
        _("closing price"),
        max_digits=15,
        decimal_places=9,
        validators=[MinValueValidator(Decimal("1e-9"))],
        help_text=_("Dollars per unit, such as 1.2050 Canadian dollars for one US dollar."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "date"], name="one_close_a_day")]
        verbose_name = _("close")
        verbose_name_plural = _("closes")

    def __str__(self) -> str:
        return f"{self.underlying} {self.date}"
