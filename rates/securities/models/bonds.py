from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass
from rates.securities.models.base import Fact, of_class


class Bond(Fact):
    """The terms of a bond or a Treasury bill. Its close is the price of $100 of face value, which is one unit."""

    underlying = models.OneToOneField(verbose_name=_("security"), **of_class(AssetClass.BOND, AssetClass.TREASURY_BILL))
    maturity = models.DateField(_("maturity"))
    is_canada = models.BooleanField(
        _("Government of Canada"),
        default=False,
        help_text=_("Issued or guaranteed by it. Any other bond needs a published margin rate."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["maturity", "underlying_id"]
        verbose_name = _("bond or Treasury bill")
        verbose_name_plural = _("bonds and Treasury bills")

    def __str__(self) -> str:
        return str(self.underlying)
