from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.limits import clock
from margin.limits.forms import PartyForm, PartyFormPage
from margin.limits.reports.exports import immediate_file
from margin.limits.reports.filing import file_immediate_report
from margin.limits.reports.filters import ImmediateFilters
from margin.limits.reports.models import ImmediateReport
from margin.limits.reports.tables import ImmediateTable
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage


def _list_link() -> Link:
    return Link(_("Immediate reports"), reverse("reports:immediates"))


class ImmediateList(ListPage):
    model = ImmediateReport
    table_class = ImmediateTable
    filterset_class = ImmediateFilters
    description = _("Due at once when a firm believes that a client has exceeded a limit, or is trying to (6654 b).")
    empty_text = _("No immediate report has been filed.")

    def get_queryset(self) -> QuerySet[ImmediateReport]:
        return super().get_queryset().select_related("participant", "underlying")

    def get_actions(self) -> list[Link]:
        link = Link(_("Report to the Bourse at once"), reverse("reports:new-immediate"))
        return [link] if self.user.participant_id else []


class ImmediatePage(DetailPage):
    model = ImmediateReport
    template_name = "reports/immediate.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("export") == "pdf":
            return immediate_file(request, self.object)
        return super().get(request, *args, **kwargs)

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link()]

    def get_actions(self) -> list[Link]:
        return [Link(_("Positions"), reverse("limits:holder", args=self.object.party))]


class ImmediateForm(PartyForm):
    class Meta:
        model = ImmediateReport
        fields = ["participant", "client", "underlying", "on_future", "side", "reason", "contracts", "details"]


class NewImmediatePage(PartyFormPage):
    model = ImmediateReport
    form_class = ImmediateForm
    title = _("Report to the Bourse at once")
    description = _("A filed report never changes. To add to one, file another.")
    submit_label = _("File the report")
    success_message = _("The report is filed.")

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link()]

    def save(self, form: Any) -> str:
        return file_immediate_report(form.instance, self.user, clock.now()).get_absolute_url()
