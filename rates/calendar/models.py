from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.calendar.days import FIRST_YEAR, LAST_YEAR


class Holiday(models.Model):
    """A day on which the exchange or the Bank of Canada is closed.

    It overrides the shipped calendars, so it is switched off and never deleted.
    """

    date = models.DateField(_("date"), unique=True)
    name_en = models.CharField(_("name in English"), max_length=120)
    name_fr = models.CharField(_("name in French"), max_length=120, blank=True)
    exchange_closed = models.BooleanField(
        _("the exchange is closed"), default=True, help_text=_("Clear both boxes to make it an ordinary day.")
    )
    bank_closed = models.BooleanField(_("the Bank of Canada is closed"), default=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["date"]
        default_permissions = ["add", "change", "view"]
        verbose_name = _("holiday")
        verbose_name_plural = _("holidays")

    def __str__(self) -> str:
        return f"{self.date} {self.name}"

    def clean(self) -> None:
        if not self.date:
            return
        if not FIRST_YEAR <= self.date.year <= LAST_YEAR:
            message = _("The calendar covers the years %(first)s to %(last)s.")
            raise ValidationError({"date": message % {"first": FIRST_YEAR, "last": LAST_YEAR}})
        if Holiday.objects.filter(pk=self.pk).exclude(date=self.date).exists():
            raise ValidationError(
                {"date": _("A holiday keeps its date. Clear both boxes here, and add the other day.")}
            )

    @property
    def name(self) -> str:
        return self.name_fr if self.name_fr and get_language() == "fr" else self.name_en
