from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from margin.ratewatch.models import ReclassificationRequest
from rates.models import GroupMembership, GroupReview, MarginRate, TrackingRate
from rates.schemes import RULEBOOK_CHOICES

EARLIEST, LATEST = date(1901, 1, 1), date(2199, 12, 31)


def _day(label: Any) -> forms.DateField:
    return forms.DateField(
        label=label, required=False, validators=[MinValueValidator(EARLIEST), MaxValueValidator(LATEST)]
    )


class RulebookForm(forms.Form):
    rulebook = forms.ChoiceField(
        label=_("Rulebook"), required=False, choices=[("", _("The one in force")), *RULEBOOK_CHOICES]
    )


class PeriodForm(forms.Form):
    first = _day(_("From"))
    last = _day(_("To"))

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", _("The last day comes before the first."))
        return self.cleaned_data


class HistoryForm(RulebookForm, PeriodForm):
    pass


class SummaryForm(HistoryForm):
    daily_rates = forms.BooleanField(label=_("Judge each day at its own rate"), required=False)


class ComparisonForm(PeriodForm):
    without_floors = forms.BooleanField(label=_("Floating rate without its floors"), required=False)


class MarginRateForm(forms.ModelForm[MarginRate]):
    class Meta:
        model = MarginRate
        fields = ["underlying", "rate", "effective_from", "effective_to", "note"]


class TrackingRateForm(forms.ModelForm[TrackingRate]):
    class Meta:
        model = TrackingRate
        fields = ["pair", "rate", "effective_from", "effective_to", "note"]


class ReviewForm(forms.ModelForm[GroupReview]):
    class Meta:
        model = GroupReview
        fields = [
            "currency",
            "date",
            "is_intervention_currency",
            "has_bank_quote",
            "has_european_quote",
            "has_listed_future",
            "has_article_viii_status",
            "has_capital_restrictions",
            "note",
        ]


class MembershipForm(forms.ModelForm[GroupMembership]):
    class Meta:
        model = GroupMembership
        fields = ["currency", "group", "effective_from", "reason"]


class RequestForm(forms.ModelForm[ReclassificationRequest]):
    class Meta:
        model = ReclassificationRequest
        fields = ["participant", "currency", "group", "evidence"]


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(
        label=_("Decision"), choices=[("approve", _("Approve")), ("refuse", _("Refuse"))], widget=forms.RadioSelect
    )
    effective_from = forms.DateField(
        label=_("In force from"), required=False, initial=timezone.localdate, help_text=_("For an approval only.")
    )
    answer = forms.CharField(
        label=_("Answer"),
        max_length=2000,
        widget=forms.Textarea,
        help_text=_("If you approve, every participant reads it in the notice of the change."),
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if (
            values.get("decision") == "approve"
            and not values.get("effective_from")
            and "effective_from" not in self.errors
        ):
            self.add_error("effective_from", _("An approval needs the day from which it applies."))
        return values
