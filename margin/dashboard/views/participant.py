"""One participant's capital on a day, and what weighs on it."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.positions.validation import validate_snapshot_day
from margin.dashboard import documents, freshness, own_records
from margin.dashboard.agenda import agenda
from margin.dashboard.tables import AccountResultTable
from margin.pages import standings
from margin.pages.base import SHORT_LIST, DayPage
from margin.pages.links import address, book_upload
from margin.rules.early_warning import charging_article
from margin.runs.models import ParticipantResult
from margin.runs.requests import request_run
from tabular.web.downloads import language_asked, pdf_response
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage, FormPage


class _CapitalPage(DayPage, DetailPage):
    model = Participant
    permission_required = "runs.view_participantresult"

    def charged(self) -> QuerySet[Any]:
        return standings.charged_accounts(self.user, self.date, self.object.pk)

    def versions(self) -> QuerySet[ParticipantResult]:
        results = ParticipantResult.visible_to(self.user).filter(participant=self.object, date=self.date)
        return results.select_related("run")


class ParticipantPage(_CapitalPage):
    template_name = "dashboard/participant.html"

    def get_breadcrumbs(self) -> list[Link]:
        return [] if self.user.participant_id else [self.home()]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user, day, firm = self.user, self.date, self.object
        (place,) = standings.ranking(user, day, self.get_queryset().filter(pk=firm.pk))
        findings = self.open_findings().filter(participant=firm)
        incomplete = standings.account_results(user, day).filter(participant=firm, is_complete=False)
        return super().get_context_data(
            place=place,
            book_url=book_upload(user, day=day if self.request.GET.get("date") else None, participant=firm.pk),
            result=place.result,
            own_counts=place.result and own_records.counts(place.result),
            cautions=freshness.cautions(user, day, firm.pk),
            agenda=user.participant_id and agenda(user, day, place.result),
            capital_lines=place.result and self._linked(documents.capital_lines(place.result)),
            excess=place.result and standings.excess_line(place.result),
            term=place.result and standings.excess_term(place.result.run.rules()),
            charging_article=place.result and charging_article(place.result.run.rules()),
            warning_tests=place.result and standings.warning_tests(place.result),
            excess_chart=standings.excess_chart(user, day, firm),
            chart=standings.capital_chart(user, day, [firm]),
            charged=AccountResultTable(
                list(self.charged()[:SHORT_LIST]),
                exclude=["participant"],
                empty_text=_("No account is charged to capital."),
            ),
            incomplete=incomplete.select_related("account")[:SHORT_LIST],
            findings=findings[:SHORT_LIST],
            finding_count=findings.count(),
            versions=self.versions()[:20],
            **kwargs,
        )

    def _linked(self, lines: list[tuple[str, Any]]) -> list[tuple[str, Any, str | None]]:
        """Add to each computed charge the address of the page that breaks it down."""
        firm, day = self.object.pk, self.date
        unhedged = f"{reverse('unhedged:overview')}?date={day}&participant={firm}"
        sources = {
            "inventory_requirement": address("requirements", day=day, participant=firm, state="firm", sort="-charge"),
            "client_deficiencies": address("margin-calls", day=day, participant=firm),
            "concentration_charge": unhedged,
            "currency_netting": unhedged,
        }
        urls = {standings.label_of(name): url for name, url in sources.items()}
        urls[str(_("Inventory, account by account"))] = sources["inventory_requirement"]
        return [(label, amount, urls.get(label)) for label, amount in lines]


class CapitalStatement(_CapitalPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        result = get_object_or_404(self.versions(), is_current=True)
        with language_asked(request):
            document = documents.capital_statement(result, self.charged())
            return pdf_response(request, document, f"{document.title} {self.object.code} {self.date}")


class RunForm(forms.Form):
    date = forms.DateField(label=_("Date"), validators=[validate_snapshot_day])
    participant = forms.ModelChoiceField(
        Participant.unscoped.all(), label=_("Participant"), required=False, empty_label=_("Every participant")
    )


class Recompute(FormPage):
    permission_required = "runs.add_runrequest"
    form_class = RunForm
    title = submit_label = _("Compute again")
    description = _("The desk does this by itself after each change and each evening. Earlier figures stay on record.")
    success_message = _("The run has been requested.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"initial": self.request.GET.dict()}

    def get_form(self) -> forms.BaseForm:
        form = super().get_form()
        if self.user.participant_id:
            del form.fields["participant"]
        return form

    def save(self, form: RunForm) -> str:
        day, chosen = form.cleaned_data["date"], form.cleaned_data.get("participant")
        participant_id = chosen.pk if chosen else self.user.participant_id
        request_run(day, participant_id, self.user)
        return address("participant", participant_id, day=day) if participant_id else address("home", day=day)
