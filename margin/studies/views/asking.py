from collections.abc import Callable
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.pages.standings import latest_day
from margin.studies import requests
from margin.studies.forms import BreakingPointForm, ImpactForm, StressForm
from margin.studies.models import Study
from tabular.web.navigation import Link
from tabular.web.pages import FormPage


class NewStudy(FormPage):
    model = Study
    submit_label = _("Run the study")
    success_message = _("The study has been requested. It changes no official result.")
    ask: Callable[..., Study]

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Stress and impact"), reverse("studies:list"))]

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"date": latest_day(self.user), "participant": self.user.participant_id, **self.request.GET.dict()}
        return super().get_form_kwargs() | {"initial": initial}

    def save(self, form: forms.Form) -> str:
        return type(self).ask(self.user, **form.cleaned_data).get_absolute_url()


class NewStress(NewStudy):
    form_class = StressForm
    template_name = "studies/form.html"
    ask = requests.request_stress
    title = _("Stress test")
    description = _("Move the market at once, reprice every position, and see who becomes deficient.")


class NewBreakingPoint(NewStudy):
    form_class = BreakingPointForm
    ask = requests.request_breaking_point
    title = _("Breaking point")
    description = _("The smallest move in one underlying that exhausts a client's margin or a participant's capital.")


class NewImpact(NewStudy):
    form_class = ImpactForm
    template_name = "studies/form.html"
    ask = requests.request_impact
    title = _("Impact study")
    description = _("Compute the real book under two rulebooks, or under one with changed parameters.")
