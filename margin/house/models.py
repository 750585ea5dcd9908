from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.naming import NamesOwnRecords
from accounts.scoping import Scoped
from margin.rulebooks.in_force import rulebook_on
from margin.rulebooks.models.editions import parameter_choices
from margin.rules.account import AccountType
from margin.rules.normal_rates import normal_rate
from margin.rules.rule import Setting
from margin.runs.market import Market
from rates.models import AssetClass, Underlying
from tabular.web import formats


def rate_choices() -> list[tuple[str, str]]:
    """Return the parameters that a house rate may replace: those that ask for more margin as they rise."""
    return [(name, title) for name, title in parameter_choices() if name.endswith(("_rate", "_floor"))]


class HouseRate(NamesOwnRecords, Scoped):
    """A participant's own rate on an underlying, or in place of one of the rulebook's. It holds until the next."""

    own_relations = ("underlying",)

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("participant"))
    underlying = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        limit_choices_to=~models.Q(asset_class="future"),
        related_name="+",
        verbose_name=_("underlying"),
        help_text=_("Raises its normal margin rate, and the margin on its futures to that share of their value."),
    )
    parameter = models.CharField(
        _("rate of the rulebook"),
        max_length=60,
        choices=rate_choices,
        blank=True,
        help_text=_("Instead of an underlying. Short equity options, for one, have a rate of their own here."),
    )
    rate = models.DecimalField(
        _("house rate"),
        max_digits=7,
        decimal_places=4,
        validators=[MinValueValidator(Decimal("0.0001")), MaxValueValidator(500)],
        help_text=_("In per cent. It must be above the regulatory rate, which applies again if ever it is the higher."),
    )
    effective_from = models.DateField(_("in force from"))
    effective_to = models.DateField(_("last day in force"), null=True, blank=True)
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-effective_from", "pk"]
        verbose_name = _("house rate")
        verbose_name_plural = _("house rates")
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "underlying", "effective_from"], name="one_house_rate_an_underlying"
            ),
            models.UniqueConstraint(
                fields=["participant", "parameter", "effective_from"],
                condition=~models.Q(parameter=""),
                name="one_house_rate_a_parameter",
                violation_error_message=_("This rate already has a house rate from that day."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.underlying or self.parameter} {self.effective_from}"

    def get_absolute_url(self) -> str:
        return reverse("house:rates")

    def clean(self) -> None:
        if bool(self.underlying_id) == bool(self.parameter):
            raise ValidationError(_("Choose an underlying or a rate of the rulebook, not both."))
        if self.underlying and self.underlying.asset_class == AssetClass.FUTURE:
            raise ValidationError({"underlying": _("Choose what the futures are on, not their price series.")})
        if not (self.effective_from and self.rate):
            return
        if self.effective_to and self.effective_to < self.effective_from:
            raise ValidationError({"effective_to": _("The last day comes before the first.")})
        # A rate that the rules have since overtaken can still be ended.
        terms = {name: getattr(self, name) for name in ("underlying", "parameter", "rate", "effective_from")}
        if not HouseRate.unscoped.filter(pk=self.pk, **terms).exists():
            self._check_upward()

    def _check_upward(self) -> None:
        rulebook = rulebook_on(self.effective_from)
        if self.underlying:
            market = Market(self.effective_from, rulebook.name, self.underlying.owner_id)
            underlying = market.underlying(self.underlying.pk)
            # A firm's rate is never above a client's.
            regulatory = normal_rate(underlying, AccountType.FIRM, Setting(self.effective_from, rulebook))
        elif (regulatory := rulebook.get(self.parameter)) is None:
            raise ValidationError({"parameter": _("The rulebook in force on that day has no such rate.")})
        if regulatory is not None and self.rate <= regulatory * 100:
            message = gettext("A house rate only goes upward. The regulatory rate that day is %(rate)s.")
            raise ValidationError({"rate": message % {"rate": formats.percent(round(regulatory * 100, 4))}})
