from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models.underlyings import Underlying
from rates.sources import headings


class Close(models.Model):
    class Source(models.TextChoices):
        ENTERED = "entered", _("Entered on the desk")
        VALET = headings.VALET, _("Bank of Canada")
        FRED = headings.FRED, _("Federal Reserve, through FRED")
        ECB = headings.ECB, _("European Central Bank, crossed")
        TABLE = headings.TABLE, _("Uploaded table")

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
    source = models.CharField(_("source"), max_length=8, choices=Source, default=Source.ENTERED)
    is_confirmed = models.BooleanField(
        _("confirmed"), default=False, help_text=_("The jump or the gap that ends with this close is real.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "date"], name="one_close_a_day")]
        permissions = [("confirm_close", "Can confirm that a jump or a gap is real")]
        verbose_name = _("close")
        verbose_name_plural = _("closing prices")

    def __str__(self) -> str:
        return f"{self.underlying} {self.date}"

    def clean(self) -> None:
        if self.date and self.date > timezone.localdate():
            raise ValidationError({"date": _("A close cannot be dated in the future.")})


class HistoryDefect(models.Model):
    """A gap or a jump that no one has confirmed. `until` is the close at which it stops weighing, if any."""

    underlying = models.ForeignKey(Underlying, models.CASCADE, related_name="defects")
    date = models.DateField()
    until = models.DateField(null=True)
    is_gap = models.BooleanField()
    message = models.JSONField()

    class Meta:
        ordering = ["date"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.underlying} {self.date}"
