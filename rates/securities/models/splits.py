from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from math import prod

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.models import AssetClass
from rates.securities.models.base import Fact, of_class


class Split(Fact):
    """A split or a consolidation. The closes before it stay as they were, and are adjusted only to measure a move."""

    underlying = models.ForeignKey(verbose_name=_("underlying"), **of_class(AssetClass.EQUITY, AssetClass.INDEX_UNIT))
    effective_from = models.DateField(_("in force from"), help_text=_("The first day of trading at the new price."))
    new_shares = models.PositiveIntegerField(
        _("new shares"), validators=[MinValueValidator(1)], help_text=_("In a three-for-two split, 3.")
    )
    old_shares = models.PositiveIntegerField(
        _("old shares"), validators=[MinValueValidator(1)], help_text=_("In a three-for-two split, 2.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "underlying_id"]
        constraints = [models.UniqueConstraint(fields=["underlying", "effective_from"], name="one_split_a_day")]
        verbose_name = _("split or consolidation")
        verbose_name_plural = _("splits and consolidations")

    def __str__(self) -> str:
        return f"{self.underlying} {self.effective_from}"

    def clean(self) -> None:
        super().clean()
        if self.new_shares and self.new_shares == self.old_shares:
            raise ValidationError({"new_shares": _("A split or a consolidation changes the number of shares.")})

    @classmethod
    def by_underlying(cls) -> defaultdict[int, list["Split"]]:
        found = defaultdict(list)
        for split in cls._default_manager.all():
            found[split.underlying_id].append(split)
        return found

    @staticmethod
    def shares_for_one(splits: Iterable["Split"], held_on: date, day: date) -> Decimal:
        """Return how many shares, on `day`, stand for one that was held at the close of `held_on`."""
        between = [split for split in splits if held_on < split.effective_from <= day]
        return Decimal(prod(split.new_shares for split in between)) / prod(split.old_shares for split in between)
