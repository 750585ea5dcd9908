from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models.ownership import OF_A_FIRM, OF_THE_DESK, Ownable


class AssetClass(models.TextChoices):
    CURRENCY = "currency", _("Currency")
    EQUITY = "equity", pgettext_lazy("class of underlying", "Equity")
    INDEX = "index", _("Index")
    INDEX_UNIT = "index_unit", _("Index unit")
    BOND = "bond", _("Bond")
    TREASURY_BILL = "treasury_bill", _("Treasury bill")
    INTEREST_RATE = "interest_rate", _("Short-term interest rate")
    # The settlement prices of a contract's nearest month: a series for rates, which no account holds.
    FUTURE = "future", _("Futures price series")


# The other classes have fixed rates.
FLOATING_CLASSES = (AssetClass.CURRENCY, AssetClass.INDEX, AssetClass.INDEX_UNIT, AssetClass.FUTURE)
CURRENCIES_ONLY = {"asset_class": AssetClass.CURRENCY}


class Underlying(Ownable):
    """Anything that has a closing price and a margin rate: a currency, a share, an index."""

    symbol = models.CharField(_("symbol"), max_length=24, help_text=_("A currency code or a ticker."))
    asset_class = models.CharField(_("class"), max_length=16, choices=AssetClass)
    name_en = models.CharField(_("name in English"), max_length=120)
    name_fr = models.CharField(_("name in French"), max_length=120, blank=True)
    currency = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        limit_choices_to=CURRENCIES_ONLY,
        related_name="+",
        verbose_name=_("priced in"),
        help_text=_("Leave empty for Canadian dollars."),
    )
    is_sector = models.BooleanField(_("sector index"), default=False, help_text=_("Also for its units and futures."))

    history = HistoricalRecords()

    class Meta:
        ordering = ["symbol"]
        constraints = [
            models.UniqueConstraint(fields=["symbol"], condition=OF_THE_DESK, name="one_underlying_a_symbol"),
            # A ticker can be listed in two currencies.
            models.UniqueConstraint(
                fields=["owner", "symbol", "asset_class", "currency"], condition=OF_A_FIRM, name="one_own_underlying"
            ),
            models.UniqueConstraint(
                fields=["owner", "symbol", "asset_class"],
                condition=OF_A_FIRM & models.Q(currency__isnull=True),
                name="one_own_underlying_in_dollars",
            ),
        ]
        verbose_name = _("underlying")
        verbose_name_plural = _("underlyings")

    def __str__(self) -> str:
        return self.symbol

    def clean(self) -> None:
        # Files name a series in any case, and are read in capitals.
        self.symbol = self.symbol.upper()
        if self.is_currency and self.currency_id:
            raise ValidationError({"currency": _("A currency is priced in Canadian dollars.")})
        if self.is_currency and self.symbol == "CAD":
            raise ValidationError({"symbol": _("The Canadian dollar is the desk's own currency.")})

    @property
    def is_currency(self) -> bool:
        return self.asset_class == AssetClass.CURRENCY

    @property
    def name(self) -> str:
        return self.name_fr if self.name_fr and get_language() == "fr" else self.name_en
