"""The rows of a snapshot: positions, cash balances, and rows that were set aside."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Account
from accounts.naming import NamesOwnRecords
from accounts.positions.models.quantities import PLACES, QuantityField, validate_digits
from accounts.positions.models.snapshots import Snapshot
from accounts.scoping import Scoped
from rates.models import AssetClass, Underlying
from rates.products import plausibility
from rates.products.models import Series

LARGEST_AMOUNT = 10**12
WITHIN_BOUNDS = [MinValueValidator(-LARGEST_AMOUNT), MaxValueValidator(LARGEST_AMOUNT)]


class SnapshotRow(Scoped):
    participant_path = "snapshot__participant"

    # Indexed with the account, in each table.
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, db_index=False, verbose_name=_("snapshot"))
    account = models.ForeignKey(Account, models.PROTECT, verbose_name=_("account"))

    class Meta:
        abstract = True


class Position(NamesOwnRecords, SnapshotRow):
    """Contracts of a series, or units of an underlying. Rows of the same thing add up."""

    own_relations = ("series", "underlying", "against", "basket")
    firm_path = "account__participant"

    series = models.ForeignKey(
        Series, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("series")
    )
    underlying = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("underlying"),
        help_text=_("Instead of a series: a sum of foreign currency, or the security itself."),
    )
    quantity = QuantityField(
        _("quantity"),
        max_digits=19,
        decimal_places=PLACES,
        validators=[*WITHIN_BOUNDS, validate_digits],
        help_text=_("Contracts, or units of an underlying (of a bond, $100 of face value). Negative when short."),
    )
    maturity = models.DateField(
        _("maturity"),
        null=True,
        blank=True,
        help_text=_("For a sum of foreign currency that is due later, or the end of an underwriting."),
    )
    contract_rate = models.DecimalField(
        _("contract rate"),
        max_digits=15,
        decimal_places=9,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("1e-9"))],
        help_text=_(
            "Makes it a forward: the agreed price of one unit, in dollars (1.2050) or in the other currency. "
            "A swap is two forwards."
        ),
    )
    against = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        limit_choices_to={"asset_class": AssetClass.CURRENCY},
        verbose_name=_("other currency"),
        help_text=_("For a forward that is not against Canadian dollars."),
    )
    non_allowable = models.BooleanField(
        _("non-allowable asset"),
        default=False,
        db_default=False,
        help_text=_("A firm may elect to leave such assets out of its currency position (article 7210 1 G)."),
    )
    is_commitment = models.BooleanField(
        _("underwriting commitment"),
        default=False,
        db_default=False,
        help_text=_("The firm is bound to take up these index units, until the maturity (article 9210)."),
    )
    basket = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        limit_choices_to={"asset_class": AssetClass.INDEX},
        verbose_name=_("basket"),
        help_text=_("The index that these shares follow, with the account's other shares that are so marked."),
    )

    history = HistoricalRecords()

    class Meta:
        default_related_name = "positions"
        ordering = ["snapshot_id", "account_id", "pk"]
        indexes = [models.Index(fields=["snapshot", "account"], name="positions_by_account")]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(series__isnull=True, underlying__isnull=False)
                | models.Q(series__isnull=False, underlying__isnull=True),
                name="a_series_or_an_underlying",
                violation_error_message=_("Choose a series or an underlying, not both."),
            )
        ]
        verbose_name = _("position")
        verbose_name_plural = _("positions")

    def __str__(self) -> str:
        return f"{self.account}: {self.quantity.normalize():+f} {self.series or self.underlying}"

    def clean(self) -> None:
        if self.series_id and self.quantity and self.quantity % 1:
            raise ValidationError({"quantity": _("Contracts are whole.")})
        held = self.underlying.asset_class if self.underlying else None
        if held in (AssetClass.FUTURE, AssetClass.INTEREST_RATE):
            raise ValidationError({"underlying": _("This is held through a series of futures.")})
        if self.basket and (held != AssetClass.EQUITY or self.basket.asset_class != AssetClass.INDEX):
            raise ValidationError({"basket": _("A basket is made of shares, and follows an index.")})
        if self.is_commitment:
            self._check_commitment(held)
        elif self.maturity and held != AssetClass.CURRENCY:
            raise ValidationError({"maturity": _("Only foreign currency and a commitment have a maturity here.")})
        self._check_currency_terms()

    def _check_commitment(self, held: str | None) -> None:
        if held != AssetClass.INDEX_UNIT or self.contract_rate is not None or self.non_allowable:
            raise ValidationError({"underlying": _("A commitment is to take up index units.")})
        if not self.maturity:
            raise ValidationError({"maturity": _("Enter the last day of the underwriting period.")})
        if (self.quantity or 0) < 0:
            raise ValidationError({"quantity": _("A commitment cannot be short.")})
        if self.account_id and self.account.is_client:
            raise ValidationError({"account": _("Only a firm underwrites.")})

    def _check_currency_terms(self) -> None:
        if self.contract_rate is not None and not self.maturity:
            raise ValidationError({"maturity": _("A forward needs its settlement date.")})
        if self.against_id and self.contract_rate is None:
            raise ValidationError({"contract_rate": _("A forward against another currency needs its contract rate.")})
        if self.against_id and self.against_id == self.underlying_id:
            raise ValidationError({"against": _("A forward is between two different currencies.")})
        if self.contract_rate and self.underlying_id and self.maturity:
            fault = plausibility.forward_fault(self.contract_rate, self.underlying_id, self.against_id, self.maturity)
            if fault:
                raise ValidationError({"contract_rate": fault})
        if self.non_allowable and (self.series_id or self.contract_rate is not None or (self.quantity or 0) < 0):
            raise ValidationError({"non_allowable": _("Only currency or a security that is held can be so marked.")})


class CashBalance(SnapshotRow):
    """An account's Canadian dollars. Foreign cash is a position in that currency."""

    amount = models.DecimalField(
        _("amount"),
        max_digits=15,
        decimal_places=2,
        validators=WITHIN_BOUNDS,
        help_text=_("Canadian dollars. Negative when the account owes them."),
    )

    history = HistoricalRecords()

    class Meta:
        default_related_name = "cash_balances"
        ordering = ["snapshot_id", "account_id"]
        constraints = [models.UniqueConstraint(fields=["snapshot", "account"], name="one_cash_balance_an_account")]
        verbose_name = _("cash balance")
        verbose_name_plural = _("cash balances")

    def __str__(self) -> str:
        return f"{self.account}: {self.amount}"


class UnusedRow(SnapshotRow):
    """A row of a file of positions that could not be used, and that its sender set aside. Its account is incomplete."""

    row = models.PositiveIntegerField(_("row"))
    cause = models.JSONField(_("cause"))  # a `Message`

    class Meta:
        default_related_name = "unused_rows"
        ordering = ["snapshot_id", "account_id", "row"]
        indexes = [models.Index(fields=["snapshot", "account"], name="unused_rows_by_account")]
        verbose_name = _("row set aside")
        verbose_name_plural = _("rows set aside")

    def __str__(self) -> str:
        return f"{self.account}: {self.row}"
