from collections.abc import Collection
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass
from rates.securities.models.base import Fact, of_class
from rates.securities.ratings import grades


class IssuerType(models.TextChoices):
    CANADA = "canada", _("Government of Canada")
    SOVEREIGN = "sovereign", _("Foreign national government")
    PROVINCE = "province", _("Province")
    MUNICIPALITY = "municipality", _("Municipality")
    OTHER_PUBLIC = "other_public", _("Other non-commercial issuer")
    BANK = "bank", _("Bank")
    CORPORATE = "corporate", _("Company")


class DebtForm(models.TextChoices):
    PLAIN = "plain", _("Plain")
    FLOATING = "floating", _("Floating rate")
    MORTGAGE_BACKED = "mortgage_backed", _("Mortgage-backed")
    CONVERTIBLE = "convertible", _("Convertible")
    ACCEPTANCE = "acceptance", _("Bank acceptance")
    INCOME = "income", _("Income bond")
    INCOME_PAYING = "income_paying", _("Income bond, paid in full for two years")
    IN_DEFAULT = "in_default", _("In default")


#: The fields that describe a bond. A portfolio file's columns and a firm's own facts have the same names.
DEBT_TERMS = ("issuer_type", "issuer", "rating", "strip", "debt_form")
_OF_COMPANIES = (DebtForm.CONVERTIBLE, DebtForm.ACCEPTANCE, DebtForm.INCOME, DebtForm.INCOME_PAYING)


class Bond(Fact):
    """The terms of a bond or a Treasury bill. Its close is the price of $100 of face value, which is one unit."""

    underlying = models.OneToOneField(verbose_name=_("security"), **of_class(AssetClass.BOND, AssetClass.TREASURY_BILL))
    maturity = models.DateField(_("maturity"))
    is_canada = models.BooleanField(
        _("Government of Canada"),
        default=False,
        help_text=_("The same as choosing it as the type of issuer."),
    )
    issuer_type = models.CharField(
        _("type of issuer"),
        max_length=20,
        choices=IssuerType.choices,
        blank=True,
        help_text=_("Or of its guarantor. Without one, the bond needs a published margin rate and offsets nothing."),
    )
    issuer = models.CharField(
        _("issuer"),
        max_length=100,
        blank=True,
        help_text=_("Some offsets need two bonds of one issuer. Write US, UK or IBRD for those three."),
    )
    rating = models.CharField(
        _("credit rating"), max_length=20, blank=True, help_text=_("In any agency's letters, or NR if it has none.")
    )
    strip = models.BooleanField(_("strip or residual"), default=False)
    debt_form = models.CharField(_("form of debt"), max_length=20, choices=DebtForm.choices, default=DebtForm.PLAIN)

    history = HistoricalRecords()

    _agreed_type = ""  # the type of issuer when it last agreed with `is_canada`

    class Meta:
        ordering = ["maturity", "underlying_id"]
        verbose_name = _("bond or Treasury bill")
        verbose_name_plural = _("bonds and Treasury bills")

    def __str__(self) -> str:
        return str(self.underlying)

    def save(self, *args: Any, **options: Any) -> None:
        self._reconcile()
        super().save(*args, **options)

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any) -> Self:
        bond = super().from_db(db, field_names, values, **options)
        bond._agreed_type = vars(bond).get("issuer_type", "")
        return bond

    def clean(self) -> None:
        super().clean()
        ticked = self.is_canada and self._agreed_type != IssuerType.CANADA
        if ticked and self.issuer_type not in ("", IssuerType.CANADA, self._agreed_type):
            raise ValidationError({"is_canada": _("The type of issuer says otherwise.")})
        self._reconcile()
        if grades(self.rating) is None:
            raise ValidationError({"rating": _("Write a credit rating as AA-, Baa1, A (low) or NR.")})
        if self.debt_form in _OF_COMPANIES and self.issuer_type not in ("", IssuerType.BANK, IssuerType.CORPORATE):
            raise ValidationError({"debt_form": _("Only a company or a bank issues debt of this form.")})

    def _reconcile(self) -> None:
        """Make `is_canada` and the type of issuer agree. Either may be set, and the one that changed prevails."""
        is_unchanged = self.issuer_type == self._agreed_type
        if is_unchanged and self.is_canada != (self.issuer_type == IssuerType.CANADA):
            self.issuer_type = IssuerType.CANADA if self.is_canada else ""
        elif self.is_canada and not self.issuer_type and self._agreed_type != IssuerType.CANADA:
            self.issuer_type = IssuerType.CANADA
        self.is_canada, self._agreed_type = self.issuer_type == IssuerType.CANADA, self.issuer_type

    @property
    def terms(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DEBT_TERMS}
