from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass, Underlying
from rates.models.ownership import OF_A_FIRM, OF_THE_DESK, Ownable

_NO_OPTIONS = _("The desk has no rule for options on futures between two foreign currencies.")


class ClearingHouse(models.TextChoices):
    CDCC = "cdcc", _("CDCC")
    OCC = "occ", _("OCC")
    OVER_THE_COUNTER = "otc", _("Over the counter")


class Exchange(models.TextChoices):
    """A futures exchange. Article 7210 1) H) deems the two American ones recognized."""

    BOURSE = "bourse", _("Bourse de Montréal")
    CME = "cme", _("Chicago Mercantile Exchange")
    PBOT = "pbot", _("Philadelphia Board of Trade")
    RECOGNIZED = "recognized", _("Another recognized exchange")
    UNRECOGNIZED = "unrecognized", _("An exchange that is not recognized")


class Style(models.TextChoices):
    EUROPEAN = "european", _("European")
    AMERICAN = "american", _("American")


class Settlement(models.TextChoices):
    CASH = "cash", _("In cash")
    DELIVERY = "delivery", _("By delivery")


class Product(Ownable):
    """A class of contracts on one underlying, such as USX."""

    class Kind(models.TextChoices):
        OPTION = "option", _("Options")
        FUTURE = "future", _("Futures")
        FUTURE_OPTION = "future_option", _("Options on futures")
        WARRANT = "warrant", _("Warrants")

    symbol = models.CharField(_("symbol"), max_length=24)
    kind = models.CharField(_("kind"), max_length=16, choices=Kind, default=Kind.OPTION)
    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="products", verbose_name=_("underlying"))
    unit = models.PositiveIntegerField(
        _("trading unit"),
        validators=[MinValueValidator(1)],
        help_text=_(
            "Units of the underlying in one contract: what one point of its price is worth. "
            "A contract on $100,000 of bonds priced per $100 has 1,000."
        ),
    )
    style = models.CharField(
        _("style"),
        max_length=8,
        choices=Style,
        blank=True,
        help_text=_("If left empty: European on a currency or an index, otherwise American."),
    )
    settlement = models.CharField(
        _("settlement"),
        max_length=8,
        choices=Settlement,
        blank=True,
        help_text=_("If left empty: in cash on a currency or an index, otherwise by delivery."),
    )
    clearing_house = models.CharField(
        _("clearing house"), max_length=8, choices=ClearingHouse, default=ClearingHouse.CDCC
    )
    futures_exchange = models.CharField(
        _("futures exchange"),
        max_length=12,
        choices=Exchange,
        default=Exchange.BOURSE,
        db_default=Exchange.BOURSE,
        help_text=_("Where futures are listed. It bears on a firm's currency futures, and on SPAN and TIMS."),
    )
    against = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        limit_choices_to={"asset_class": AssetClass.CURRENCY},
        related_name="+",
        verbose_name=_("other currency"),
        help_text=_("For futures between two foreign currencies: the one in which they are priced and margined."),
    )
    is_sponsored = models.BooleanField(
        _("sponsored"), default=False, help_text=_("A client may not be short a sponsored option.")
    )
    futures = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        limit_choices_to={"kind": Kind.FUTURE},
        related_name="options",
        verbose_name=_("underlying futures"),
        help_text=_("For options on futures."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["symbol"]
        constraints = [
            models.UniqueConstraint(fields=["symbol"], condition=OF_THE_DESK, name="one_product_a_symbol"),
            models.UniqueConstraint(fields=["owner", "symbol"], condition=OF_A_FIRM, name="one_own_product"),
        ]
        verbose_name = _("product")
        verbose_name_plural = _("products")

    def __str__(self) -> str:
        return self.symbol

    def save(self, *args: Any, **kwargs: Any) -> None:
        undeliverable = self.underlying.asset_class in (AssetClass.CURRENCY, AssetClass.INDEX)
        self.style = self.style or (Style.EUROPEAN if undeliverable else Style.AMERICAN)
        self.settlement = self.settlement or (Settlement.CASH if undeliverable else Settlement.DELIVERY)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        # Files name a product in any case, and are read in capitals.
        self.symbol = self.symbol.upper()
        if self.pk and Product.objects.filter(pk=self.pk, series__isnull=False).exclude(kind=self.kind).exists():
            raise ValidationError({"kind": _("A product that has series keeps its kind.")})
        if self.underlying_id:
            self._check_underlying()
        self._check_futures()
        if self.against_id and self.underlying_id:
            self._check_other_currency()
        private = self.clearing_house == ClearingHouse.OVER_THE_COUNTER
        if private and self.kind != self.Kind.OPTION:
            raise ValidationError({"clearing_house": _("Only options are recorded as over the counter.")})
        if self.is_sponsored and (private or self.kind != self.Kind.OPTION):
            raise ValidationError({"is_sponsored": _("Only listed options can be sponsored.")})

    def _check_underlying(self) -> None:
        asset_class = self.underlying.asset_class
        if asset_class == AssetClass.FUTURE:
            raise ValidationError({"underlying": _("Choose what the futures are on, not their price series.")})
        if self.kind == self.Kind.WARRANT and asset_class != AssetClass.EQUITY:
            raise ValidationError({"underlying": _("A warrant is on a share.")})
        if self.kind == self.Kind.OPTION and asset_class == AssetClass.INTEREST_RATE:
            raise ValidationError({"kind": _("An interest rate has only futures, and options on them.")})

    def _check_futures(self) -> None:
        if self.futures_exchange != Exchange.BOURSE and self.kind != self.Kind.FUTURE:
            raise ValidationError({"futures_exchange": _("Only futures name their exchange.")})
        futures = self.futures
        if (futures is not None) != (self.kind == self.Kind.FUTURE_OPTION):
            raise ValidationError({"futures": _("Options on futures name their futures, and nothing else does.")})
        if futures is None:
            return
        if futures.kind != self.Kind.FUTURE or futures.pk == self.pk:
            raise ValidationError({"futures": _("This product is not a futures contract.")})
        if (futures.underlying_id, futures.unit) != (self.underlying_id, self.unit):
            raise ValidationError({"futures": _("The options have the underlying and the unit of their futures.")})
        if futures.against_id:
            raise ValidationError({"futures": _NO_OPTIONS})

    def _check_other_currency(self) -> None:
        if (self.kind, self.underlying.asset_class) != (self.Kind.FUTURE, AssetClass.CURRENCY):
            raise ValidationError({"against": _("Only currency futures name another currency.")})
        if self.against_id == self.underlying_id:
            raise ValidationError({"against": _("The futures are between two different currencies.")})
        if self.pk and Product.objects.filter(futures=self.pk).exists():
            raise ValidationError({"against": _NO_OPTIONS})

    @property
    def quote_scale(self) -> Decimal:
        """Dollars in one quoted unit of a strike or a premium: currency options are quoted in cents."""
        in_cents = self.kind == self.Kind.OPTION and self.underlying.asset_class == AssetClass.CURRENCY
        return Decimal("0.01") if in_cents else Decimal(1)
