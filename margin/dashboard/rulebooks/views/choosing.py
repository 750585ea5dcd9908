"""The first step on a new desk: choosing its rules."""

from datetime import date

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from margin.rulebooks.models import RulebookPeriod
from margin.rules.rulebooks import RULEBOOKS
from margin.runs.models import Run
from tabular.web.pages import FormPage

PROPOSED = "ciro"
# The desk's calendar begins here, so the first choice covers every day that it can compute.
_FIRST_DAY = date(2002, 1, 1)


def is_to_choose() -> bool:
    """Say whether the desk is new. Once it has computed anything, other rules need a date of their own."""
    return not (RulebookPeriod.objects.exists() or Run.unscoped.exists())


def _choices() -> list[tuple[str, str]]:
    return [(name, f"{gettext(rulebook.title)} ({name})") for name, rulebook in RULEBOOKS.items()]


class FirstRulesForm(forms.Form):
    rulebook = forms.ChoiceField(label=_("Rulebook"), choices=_choices, initial=PROPOSED)


class ChooseRules(FormPage):
    model, form_class = RulebookPeriod, FirstRulesForm
    title = _("Choose the desk's rules")
    submit_label = _("Use these rules")

    def save(self, form: FirstRulesForm) -> str:
        if not is_to_choose():
            raise ValidationError(_("This desk already has its rules. To change them, date another rulebook."))
        RulebookPeriod.objects.create(rulebook=form.cleaned_data["rulebook"], effective_from=_FIRST_DAY)
        return reverse("dashboard:home")
