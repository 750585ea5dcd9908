"""What a limit, an exemption or a report is about: a party, a class of options and a side of the market."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Client, Participant
from accounts.scoping import Scoped
from margin.limits.keys import FIRM, ClassKey, Party
from margin.rules.limits.positions import Side
from rates.models import AssetClass, Underlying
from tabular.wording import N_, Message

MOST_CONTRACTS = 1_000_000_000
SIDE_LABELS = {Side.BULLISH: N_("Bullish"), Side.BEARISH: N_("Bearish")}
SIDE_CHOICES = [(side.value, _(label)) for side, label in SIDE_LABELS.items()]
SIDE_HELP = _("Bullish: long calls and short puts. Bearish: short calls and long puts.")
HOLDABLE = ~models.Q(asset_class=AssetClass.FUTURE)


def class_name(symbol: str, on_future: bool) -> Message:
    return Message("{symbol} futures", symbol=symbol) if on_future else Message("{symbol}", symbol=symbol)


def side_name(side: str) -> Message:
    """Return "bullish" or "bearish", for the middle of a sentence."""
    return Message("bullish") if side == Side.BULLISH else Message("bearish")


def on_future_field() -> "models.BooleanField[Any, Any]":
    return models.BooleanField(
        _("futures"), default=False, help_text=_("The futures on this underlying, and the options on those futures.")
    )


class OnParty(Scoped):
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("participant"))
    client = models.ForeignKey(
        Client,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("client"),
        help_text=_("Leave it empty for the participant's own accounts."),
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.client and self.participant_id and self.client.participant_id != self.participant_id:
            raise ValidationError({"client": _("This client belongs to another participant.")})

    @property
    def party(self) -> Party:
        return Party(self.participant_id, self.client_id or FIRM)

    @property
    def party_name(self) -> str:
        return (self.client or self.participant).name


class OnSide(models.Model):
    underlying = models.ForeignKey(
        Underlying, models.PROTECT, related_name="+", limit_choices_to=HOLDABLE, verbose_name=_("underlying")
    )
    on_future = on_future_field()
    side = models.CharField(_("side of the market"), max_length=8, choices=SIDE_CHOICES, help_text=SIDE_HELP)

    class Meta:
        abstract = True

    @property
    def class_key(self) -> ClassKey:
        return ClassKey(self.underlying_id, self.on_future)

    @property
    def class_name(self) -> Message:
        return class_name(self.underlying.symbol, self.on_future)
