"""What changes a class's limit: the Bourse's notices, and trading volumes."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from margin.limits.subjects import MOST_CONTRACTS, class_name, on_future_field
from margin.rules.limits.schedule import TIERED, Category
from rates.models import AssetClass, Underlying
from tabular.web.formats import worded
from tabular.wording import N_, Message

USUAL_NOTICE = timedelta(days=30)
MOST_SHARES = 10**12
_CONTRACTS = [MinValueValidator(1), MaxValueValidator(MOST_CONTRACTS)]

CATEGORY_LABELS = {
    Category.SHARE: N_("Options on shares"),
    Category.INDEX_UNIT: N_("Options on index units"),
    Category.DEBT: N_("Options on debt securities"),
    Category.INDEX: N_("Options on an index"),
    Category.CURRENCY: N_("Options on currencies"),
    Category.BOND_FUTURE: N_("Options on Government of Canada bond futures"),
    Category.ACCEPTANCE_FUTURE: N_("Options on bankers' acceptance futures"),
}


class Announced(models.Model):
    effective_from = models.DateField(_("in force from"))
    announced_on = models.DateField(
        _("announced on"),
        null=True,
        blank=True,
        help_text=_("Holders whom the change would put in breach are warned from this day, or else 30 days ahead."),
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.announced_on and self.effective_from and self.announced_on > self.effective_from:
            raise ValidationError({"announced_on": _("A change is announced before it takes effect.")})

    @property
    def warns_from(self) -> date:
        return self.announced_on or max(self.effective_from, date.min + USUAL_NOTICE) - USUAL_NOTICE


class LimitNotice(Announced):
    """A limit or a reporting threshold that the Bourse sets by notice (article 6651 C 3).

    It holds until the next notice on the same subject. A notice on an underlying prevails over one on its category.
    """

    underlying = models.ForeignKey(
        Underlying, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("underlying")
    )
    on_future = on_future_field()
    category = models.CharField(
        _("category"),
        max_length=20,
        choices=[(category.value, _(label)) for category, label in CATEGORY_LABELS.items()],
        blank=True,
        help_text=_("Instead of an underlying: every class of this kind."),
    )
    limit = models.PositiveIntegerField(
        _("position limit"),
        null=True,
        blank=True,
        validators=_CONTRACTS,
        help_text=_("Contracts on one side of the market. Leave it empty for the rule's own figure."),
    )
    threshold = models.PositiveIntegerField(
        _("reporting threshold"),
        null=True,
        blank=True,
        validators=_CONTRACTS,
        help_text=_("Leave it empty for the rule's own figure."),
    )
    unit = models.PositiveIntegerField(
        _("trading unit of the limit"),
        null=True,
        blank=True,
        validators=_CONTRACTS,
        help_text=_(
            "Every option of the class then counts in this unit: for another market's limit, or larger contracts."
        ),
    )
    reference = models.CharField(_("reference"), max_length=80, blank=True, help_text=_("The number of the circular."))

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["underlying", "on_future", "effective_from"], name="one_class_notice_a_day"
            ),
            models.UniqueConstraint(
                fields=["category", "effective_from"],
                condition=models.Q(underlying=None),
                name="one_category_notice_a_day",
                violation_error_message=_("This category already has a notice from that day."),
            ),
        ]
        verbose_name = _("limit notice")
        verbose_name_plural = _("limit notices")

    def __str__(self) -> str:
        return f"{worded(self.subject)} {self.effective_from}"

    def clean(self) -> None:
        super().clean()
        if bool(self.underlying_id) == bool(self.category):
            raise ValidationError({"underlying": _("Choose an underlying or a category, not both.")})
        if self.category and (self.on_future or self.unit):
            raise ValidationError({"category": _("Futures and a trading unit are chosen for one underlying.")})
        if self.category in TIERED and self.limit:
            raise ValidationError({"limit": _("These limits depend on each security's volume. Choose an underlying.")})

    @property
    def subject(self) -> Message:
        if self.underlying is None:
            return Message(CATEGORY_LABELS[Category(self.category)])
        return class_name(self.underlying.symbol, self.on_future)


class TradingVolume(Announced):
    """What sets the tier of a share or an index unit (article 6651 B 1), until the next figures."""

    underlying = models.ForeignKey(Underlying, models.PROTECT, related_name="+", verbose_name=_("underlying"))
    six_month_volume = models.PositiveBigIntegerField(
        _("six-month volume"),
        validators=[MaxValueValidator(MOST_SHARES)],
        help_text=_("Shares traded on all markets in the last six months."),
    )
    shares_outstanding = models.PositiveBigIntegerField(
        _("shares outstanding"), null=True, blank=True, validators=[MaxValueValidator(MOST_SHARES)]
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "pk"]
        constraints = [models.UniqueConstraint(fields=["underlying", "effective_from"], name="one_volume_a_day")]
        verbose_name = _("trading volume")
        verbose_name_plural = _("trading volumes")

    def __str__(self) -> str:
        return f"{self.underlying} {self.effective_from}"

    def clean(self) -> None:
        super().clean()
        if self.underlying_id and self.underlying.asset_class not in (AssetClass.EQUITY, AssetClass.INDEX_UNIT):
            raise ValidationError({"underlying": _("Only the limits of shares and index units depend on volume.")})
