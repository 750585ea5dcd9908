from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords


class AssetClass(models.TextChoices):
    CURRENCY = "currency", _("Currency")
    EQUITY = "equity", _("Equity")
    INDEX = "index", _("Index")
    INDEX_UNIT = "index_unit", _("Index unit")
    BOND = "bond", _("Bond")


class Underlying(models.Model):
    """Anything that has a closing price and a margin rate: a currency, a share, an index."""

    symbol = models.CharField(_("symbol"), max_length=24, unique=True, help_text=_("A currency code or a ticker."))
    asset_class = models.CharField(_("class"), max_length=16, choices=AssetClass)
    name_en = models.CharField(_("name in English"), max_length=120)
    name_fr = models.CharField(_("name in French"), max_length=120, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["symbol"]
        verbose_name = _("underlying")
        verbose_name_plural = _("underlyings")

    def __str__(self) -> str:
        return self.symbol

    @property
    def name(self) -> str:
        return self.name_fr if self.name_fr and get_language() == "fr" else self.name_en
