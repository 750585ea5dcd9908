"""Each form's `cleaned_data` is the arguments of its function in `requests`."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from margin.rulebooks.models.editions import parameter_choices, rulebook_choices
from margin.studies.replays import EPISODES
from margin.studies.requests import GREATEST_MOVE, LEAST_MOVE
from rates.models import AssetClass, Underlying

_ROWS = 4


def _move(label: Any, help_text: Any = "") -> forms.DecimalField:
    bounds: dict[str, Any] = {"min_value": LEAST_MOVE, "max_value": GREATEST_MOVE, "decimal_places": 4}
    return forms.DecimalField(label=label, help_text=help_text, required=False, **bounds)


def _held() -> Any:
    return Underlying.everyones.exclude(asset_class=AssetClass.FUTURE)


class StudyForm(forms.Form):
    date = forms.DateField(label=_("Date of the book"))
    participant = forms.ModelChoiceField(
        Participant.unscoped.all(), label=_("Participant"), required=False, empty_label=_("The whole book")
    )
    title = forms.CharField(
        label=_("Title"), max_length=120, required=False, help_text=_("Optional: its name in the list.")
    )


class RowsForm(StudyForm):
    """A form with a few extra rows that each give a value to something, gathered under the name `gathered`."""

    gathered: str
    rows_heading: Any
    headings: dict[str, Any]
    """By the name of the field that opens each section."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for row in range(_ROWS):
            self.fields[f"key_{row}"], self.fields[f"value_{row}"] = self.row_fields()

    def row_fields(self) -> tuple[forms.Field, forms.Field]:
        raise NotImplementedError

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith(("key_", "value_"))]

    def sections(self) -> list[tuple[Any, list[forms.BoundField]]]:
        sections: list[tuple[Any, list[forms.BoundField]]] = [("", [])]
        for field in self.main_fields():
            if field.name in self.headings:
                sections.append((self.headings[field.name], []))
            sections[-1][1].append(field)
        return sections

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"key_{row}"], self[f"value_{row}"]) for row in range(_ROWS)]

    def clean(self) -> dict[str, Any]:
        gathered = {}
        for row in range(_ROWS):
            key, value = self.cleaned_data.pop(f"key_{row}", None), self.cleaned_data.pop(f"value_{row}", None)
            if key and value is not None and str(key) not in gathered:
                gathered[str(key)] = value
            elif (key or value is not None) and not self.has_error(f"value_{row}"):
                self.add_error(f"value_{row}", _("Fill in both boxes of a row, and name each thing once."))
        return self.cleaned_data | {self.gathered: gathered}


class StressForm(RowsForm):
    gathered, rows_heading = "moves", _("Moves by underlying")
    headings = {"episode": _("A move of the past"), "currency_move": _("Moves of the whole market")}

    episode = forms.ChoiceField(
        label=_("Replay an episode"),
        required=False,
        choices=lambda: [("", "—"), *((code, gettext(episode.title)) for code, episode in EPISODES.items())],
    )
    replay_from = forms.DateField(label=_("Or replay the move from"), required=False)
    replay_to = forms.DateField(label=_("Until"), required=False)
    currency_move = _move(_("Currencies"), _("Per cent, against the Canadian dollar: -10 is a fall of a tenth."))
    price_move = _move(_("Shares and indices"), _("Per cent of today's price."))
    volatility_move = _move(_("Volatility"), _("Per cent of each option's volatility: 50 takes it from 10 to 15."))
    margin_rate_move = _move(_("Margin rates"), _("Per cent of each rate: 50 takes it from 3 to 4.5."))

    def row_fields(self) -> tuple[forms.Field, forms.Field]:
        return forms.ModelChoiceField(_held(), label=_("Underlying"), required=False), _move(
            _("Its own move, in per cent")
        )


class ImpactForm(RowsForm):
    gathered, rows_heading = "parameters", _("Parameters to change")
    headings = {"before": _("Rulebooks to compare")}

    before = forms.ChoiceField(
        label=_("Rulebook before"), required=False, choices=lambda: [("", _("The one in force")), *rulebook_choices()]
    )
    after = forms.ChoiceField(
        label=_("Rulebook after"), required=False, choices=lambda: [("", _("The same")), *rulebook_choices()]
    )

    def row_fields(self) -> tuple[forms.Field, forms.Field]:
        choices = [("", "—"), *sorted(parameter_choices(), key=lambda choice: choice[1])]
        value: dict[str, Any] = {"min_value": Decimal(0), "max_digits": 15, "decimal_places": 4, "required": False}
        return (
            forms.ChoiceField(label=_("Parameter"), choices=choices, required=False),
            forms.DecimalField(label=_("New value (a rate in per cent)"), **value),
        )


class BreakingPointForm(StudyForm):
    field_order = ["date", "participant", "account", "underlying"]

    participant = forms.ModelChoiceField(Participant.unscoped.all(), label=_("Participant"))
    account = forms.CharField(
        label=_("Account number"), required=False, help_text=_("Leave it blank for the participant's whole book.")
    )
    underlying = forms.ModelChoiceField(_held(), label=_("Underlying"))

    def clean_account(self) -> Account | None:
        number, participant = self.cleaned_data["account"], self.cleaned_data.get("participant")
        if not number or not participant:
            return None
        if account := Account.unscoped.filter(participant=participant, number=number).first():
            return account
        raise ValidationError(_("This participant has no account with that number."))
