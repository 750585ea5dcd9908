"""The clearing house's daily risk files."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from tabular.web import formats


class RiskFile(models.Model):
    """The arrays and parameters with which SPAN is computed on one business day, for every participant."""

    date = models.DateField(_("date"), unique=True)
    house = models.CharField(_("clearing house"), max_length=80)
    file_name = models.CharField(_("file name"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64)
    contract_count = models.PositiveIntegerField(_("contracts"))
    sent_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("sent by"))
    sent_at = models.DateTimeField(_("sent at"), auto_now=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date"]
        verbose_name = _("risk file")
        verbose_name_plural = _("risk files")

    def __str__(self) -> str:
        return gettext("Risk file of %(date)s") % {"date": formats.day(self.date)}


class RiskFilePart(models.Model):
    """One product of a file, so that a run reads only what is held. The part with no product has what they share."""

    file = models.ForeignKey(RiskFile, models.CASCADE, related_name="parts")
    product = models.TextField(blank=True)
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["file", "product"], name="one_part_a_product")]
        default_permissions = ()
        verbose_name = _("part of a risk file")
        verbose_name_plural = _("parts of risk files")

    def __str__(self) -> str:
        return self.product
