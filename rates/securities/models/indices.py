import datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass
from rates.securities.models.base import Fact, of_class

_SMALLEST = Decimal("0.000001")


class IndexUnit(Fact):
    """Ties participation units to the index that they follow. A split is a new row."""

    underlying = models.ForeignKey(verbose_name=_("index units"), **of_class(AssetClass.INDEX_UNIT))
    effective_from = models.DateField(_("in force from"))
    index = models.ForeignKey(verbose_name=_("index"), **of_class(AssetClass.INDEX))
    units_per_index = models.DecimalField(
        _("units for one index"),
        max_digits=12,
        decimal_places=6,
        validators=[MinValueValidator(_SMALLEST)],
        help_text=_("10 if a unit is worth a tenth of the index."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "effective_from"], name="one_index_a_day")]
        verbose_name = _("index of units")
        verbose_name_plural = _("indices of units")

    def __str__(self) -> str:
        return f"{self.underlying} {self.effective_from}"

    @classmethod
    def on(cls, day: datetime.date) -> "dict[int, IndexUnit]":
        rows = cls.objects.filter(effective_from__lte=day).order_by("effective_from")
        return {row.underlying_id: row for row in rows}


class IndexMember(Fact):
    """A share in an index. The members of one date are the whole index, until the next date that has any."""

    index = models.ForeignKey(verbose_name=_("index"), **of_class(AssetClass.INDEX))
    date = models.DateField(_("date"), help_text=_("List every member again on each date that the index changes."))
    member = models.ForeignKey(verbose_name=_("member"), **of_class(AssetClass.EQUITY))
    shares = models.DecimalField(
        _("shares in the index"),
        max_digits=16,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.0001"))],
        help_text=_("The member's weight then follows each day's close."),
    )
    weight = models.DecimalField(
        _("weight"),
        max_digits=9,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(_SMALLEST), MaxValueValidator(100)],
        help_text=_("Instead of the shares: a fixed weight, in per cent."),
    )
    capitalization = models.DecimalField(
        _("market capitalization"),
        max_digits=16,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("Canadian dollars. If left empty, it is the value of the shares in the index."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["index_id", "-date", "member_id"]
        constraints = [models.UniqueConstraint(fields=["index", "date", "member"], name="one_member_a_date")]
        verbose_name = _("index member")
        verbose_name_plural = _("index members")

    def __str__(self) -> str:
        return f"{self.index} {self.date} {self.member}"

    def clean(self) -> None:
        super().clean()
        if (self.shares is None) == (self.weight is None):
            raise ValidationError({"shares": _("Give the shares or the weight, not both.")})
        if self.shares is None and self.capitalization is None:
            raise ValidationError({"capitalization": _("With a weight, the capitalization is needed.")})

    @classmethod
    def on(cls, day: datetime.date, index_id: int) -> "list[IndexMember]":
        rows = cls.objects.filter(index=index_id, date__lte=day)
        return list(rows.filter(date=models.Subquery(rows.order_by("-date").values("date")[:1])))


class ForeignIndex(Fact):
    """An index of foreign shares, for which article 9001 has one more test."""

    index = models.OneToOneField(verbose_name=_("index"), **of_class(AssetClass.INDEX))
    exchange = models.CharField(_("exchange"), max_length=120, blank=True)
    is_recognized = models.BooleanField(
        _("recognized exchange"), default=False, help_text=_("The index is listed and traded on a recognized exchange.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["index_id"]
        verbose_name = _("foreign index")
        verbose_name_plural = _("foreign indices")

    def __str__(self) -> str:
        return str(self.index)
