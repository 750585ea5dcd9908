"""Currency groups: their dated rates, their members, and the reviews of their criteria."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from rates.groups import criteria
from rates.groups.tables import RESIDUAL_GROUP, GroupRates
from rates.models.underlyings import CURRENCIES_ONLY, Underlying
from rates.schemes import RULEBOOK_CHOICES


class CurrencyGroup(models.IntegerChoices):
    ONE = 1, _("Group 1")
    TWO = 2, _("Group 2")
    THREE = 3, _("Group 3")
    FOUR = 4, _("Group 4")


def _percent_field(name: Any) -> "models.DecimalField[Decimal, Decimal]":
    validators = [MinValueValidator(Decimal("0.5")), MaxValueValidator(100)]
    return models.DecimalField(name, max_digits=5, decimal_places=2, validators=validators, help_text=_("In per cent."))


class GroupTable(models.Model):
    """One group's rates under one rulebook, until the next row. The first also serves the days before it."""

    rulebook = models.CharField(_("rulebook"), max_length=24, choices=RULEBOOK_CHOICES)
    group = models.PositiveSmallIntegerField(_("group"), choices=CurrencyGroup)
    effective_from = models.DateField(_("in force from"))
    spot = _percent_field(_("spot risk rate"))
    term = _percent_field(_("term risk rate"))
    maximum_term = _percent_field(_("maximum term rate"))
    offset_cap = _percent_field(_("offset cap"))

    history = HistoricalRecords()

    class Meta:
        ordering = ["rulebook", "group", "effective_from"]
        constraints = [models.UniqueConstraint(fields=["rulebook", "group", "effective_from"], name="one_group_table")]
        verbose_name = _("group table")
        verbose_name_plural = _("group tables")

    def __str__(self) -> str:
        return f"{self.rulebook}, {self.get_group_display()}, {self.effective_from}"

    @property
    def rates(self) -> GroupRates:
        return GroupRates(self.spot, self.term, self.maximum_term, self.offset_cap)


class GroupReview(models.Model):
    """What the regulator found of a currency's qualitative criteria: article 7210, 5 B) ii)."""

    currency = models.ForeignKey(
        Underlying, models.PROTECT, limit_choices_to=CURRENCIES_ONLY, related_name="reviews", verbose_name=_("currency")
    )
    date = models.DateField(_("reviewed on"))
    is_intervention_currency = models.BooleanField(_("main intervention currency of the Canadian dollar"))
    has_bank_quote = models.BooleanField(_("daily spot rate from a Schedule I bank"))
    has_european_quote = models.BooleanField(_("daily spot rate from the European Monetary System"))
    has_listed_future = models.BooleanField(_("future listed on a recognized exchange"))
    has_article_viii_status = models.BooleanField(_("country with Article VIII status at the IMF"))
    has_capital_restrictions = models.BooleanField(_("restrictions on capital payments for securities"))
    note = models.TextField(_("note"), max_length=2000, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "currency_id"]
        constraints = [models.UniqueConstraint(fields=["currency", "date"], name="one_review_a_day")]
        verbose_name = _("currency review")
        verbose_name_plural = _("currency reviews")

    def __str__(self) -> str:
        return f"{self.currency} {self.date}"

    def clean(self) -> None:
        if self.date and self.date > timezone.localdate():
            raise ValidationError({"date": _("A review cannot be dated in the future.")})

    @property
    def best_group(self) -> int:
        return criteria.best_group(self)


class GroupMembership(models.Model):
    """A currency's group until its next row. Before the first, it is in group 4."""

    currency = models.ForeignKey(
        Underlying,
        models.PROTECT,
        limit_choices_to=CURRENCIES_ONLY,
        related_name="memberships",
        verbose_name=_("currency"),
    )
    group = models.PositiveSmallIntegerField(_("group"), choices=CurrencyGroup)
    effective_from = models.DateField(_("in force from"))
    reason = models.TextField(_("reason"), max_length=2000, help_text=_("Every participant can read it."))
    recorded_on = models.DateField(_("recorded on"), default=timezone.localdate, editable=False)
    is_shipped = models.BooleanField(_("from the circular"), default=False, editable=False)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "currency_id"]
        constraints = [models.UniqueConstraint(fields=["currency", "effective_from"], name="one_group_a_day")]
        verbose_name = _("group membership")
        verbose_name_plural = _("group memberships")

    def __str__(self) -> str:
        return f"{self.currency}, {self.get_group_display()}, {self.effective_from}"

    def clean(self) -> None:
        """A currency enters a group only once a review has verified its criteria: article 7210, 5 C)."""
        unchanged = GroupMembership.objects.filter(pk=self.pk, currency=self.currency_id, group=self.group)
        if not self.currency_id or self.group not in criteria.CRITERIA or unchanged.exists():
            return
        self.is_shipped = False
        if self.group == RESIDUAL_GROUP:
            return
        review = self.currency.reviews.order_by("date").last()
        if review is None:
            raise ValidationError({"group": _("Record a review of this currency's criteria first.")})
        if unmet := criteria.unmet(review, self.group):
            wording = "; ".join(gettext(criterion.wording) for criterion in unmet)
            raise ValidationError(
                {"group": _("The latest review does not show: %(criteria)s.") % {"criteria": wording}}
            )
