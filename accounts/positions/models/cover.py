"""Escrow receipts and letters of guarantee, and the institutions that issue them."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account
from accounts.naming import NamesOwnRecords
from accounts.scoping import Scoped
from rates.products.models import Product, Series


class Issuer(models.Model):
    """A financial institution that issues escrow receipts or letters of guarantee."""

    class Kind(models.TextChoices):
        BANK = "bank", _("Chartered bank or Québec savings bank")
        TRUST = "trust", _("Trust company")
        OTHER = "other", _("Other institution")

    name = models.CharField(_("name"), max_length=200, unique=True)
    kind = models.CharField(_("kind"), max_length=8, choices=Kind)
    capital_and_surplus = models.DecimalField(
        _("paid-up capital and surplus"),
        max_digits=15,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("Canadian dollars. Needed for a trust company's letters of guarantee."),
    )
    approved_on = models.DateField(_("approved by the clearing house on"), null=True, blank=True)
    approval_withdrawn_on = models.DateField(_("approval withdrawn on"), null=True, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]
        verbose_name = _("issuer")
        verbose_name_plural = _("issuers")

    def __str__(self) -> str:
        return self.name


class Cover(NamesOwnRecords, Scoped):
    """An escrow receipt or a letter of guarantee lodged for one series of short options (9604, 9654).

    It is recorded as it is. Each run tests its conditions, and margins what it does not support.
    """

    class Kind(models.TextChoices):
        ESCROW = "escrow", _("Escrow receipt")
        GUARANTEE = "guarantee", _("Letter of guarantee")

    own_relations = ("series",)
    firm_path = "account__participant"
    participant_path = "account__participant"

    account = models.ForeignKey(Account, models.PROTECT, related_name="covers", verbose_name=_("account"))
    reference = models.CharField(_("reference"), max_length=40, help_text=_("The number of the receipt or letter."))
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    issuer = models.ForeignKey(Issuer, models.PROTECT, related_name="+", verbose_name=_("issuer"))
    amount = models.DecimalField(
        _("amount"),
        max_digits=15,
        decimal_places=2,
        validators=[MinValueValidator(Decimal("0.01"))],
        help_text=_(
            "Receipt for a call: units of the underlying. Receipt for a put: par value of the government "
            "securities, in dollars. Letter of guarantee: dollars guaranteed."
        ),
    )
    deposited_on = models.DateField(_("deposited on"))
    released_on = models.DateField(
        _("released on"), null=True, blank=True, help_text=_("The first day on which it no longer covers.")
    )
    securities_mature_on = models.DateField(
        _("the government securities mature on"), null=True, blank=True, help_text=_("For a receipt that covers a put.")
    )
    market_value = models.DecimalField(
        _("market value of the government securities"),
        max_digits=15,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01"))],
        help_text=_("Dollars. Only the ciro rulebook tests it; if it is left empty, their par value is taken."),
    )
    is_accepted = models.BooleanField(
        _("accepted by the clearing house"),
        default=False,
        help_text=_("The agreements are signed and delivered, and the securities or the letter accepted as cover."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-deposited_on", "pk"]
        constraints = [models.UniqueConstraint(fields=["account", "reference"], name="one_cover_a_reference")]
        verbose_name = _("cover")
        verbose_name_plural = _("escrow receipts and guarantees")

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.reference}"

    def clean(self) -> None:
        if self.released_on and self.deposited_on and self.released_on <= self.deposited_on:
            raise ValidationError({"released_on": _("A cover is released after its deposit.")})
        if not self.series_id:
            return
        if self.series.product.kind != Product.Kind.OPTION:
            raise ValidationError({"series": _("Futures, options on them and warrants cannot be covered.")})
        if self.market_value and (self.kind, self.series.kind) != (self.Kind.ESCROW, Series.Kind.PUT):
            raise ValidationError({"market_value": _("Only a receipt that covers a put has government securities.")})
        if self.kind == self.Kind.GUARANTEE and self.series.kind != Series.Kind.PUT:
            raise ValidationError({"kind": _("A letter of guarantee covers only a put.")})
        if self.kind == self.Kind.ESCROW and self.series.kind == Series.Kind.PUT and not self.securities_mature_on:
            raise ValidationError({"securities_mature_on": _("Enter the maturity of the securities in escrow.")})
