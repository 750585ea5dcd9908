"""Pages for reviewing, filing and correcting weekly reports."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from margin.limits import clock
from margin.limits.keys import FIRM, Party
from margin.limits.reports import filing
from margin.limits.reports.badges import badge
from margin.limits.reports.exports import WEEKLY_FORMATS, weekly_file
from margin.limits.reports.filters import WeeklyFilters
from margin.limits.reports.lines import ClassTotal, Difference, Line, read_lines, read_totals
from margin.limits.reports.models import ReportVersion, WeeklyReport
from margin.limits.reports.oversight import FILE, OVERSEE, Week, latest_report_day, week_of
from margin.limits.reports.tables import ClassTotalTable, DifferenceTable, LineTable, WeeklyTable
from margin.limits.reports.weeks import monday_of
from tabular.web import formats
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import Dated, FormPage, Page

_MOST_SHOWN = 20


def _list_link() -> Link:
    return Link(_("Position reports"), reverse("reports:weeklies"))


class WeeklyList(ListPage):
    model = WeeklyReport
    table_class = WeeklyTable
    filterset_class = WeeklyFilters
    title = _("Position reports")
    description = _(
        "Each is owed even with nothing to report. A weekly one is due on the third business day (6654 a), and a "
        "daily one at 9:00 on the next."
    )
    empty_text = _("The first report is drafted once the positions of a week's last business day are in.")

    def get_queryset(self) -> QuerySet[WeeklyReport]:
        return super().get_queryset().select_related("participant")

    def get_actions(self) -> list[Link]:
        links = {
            OVERSEE: Link(_("Who has filed"), reverse("reports:week")),
            "reports.change_reportingregime": Link(
                _("Weekly or daily"), reverse("admin:reports_reportingregime_changelist")
            ),
        }
        return [link for permission, link in links.items() if self.user.has_perm(permission)]


class WeekPage(Dated, ListPage):
    permission_required = OVERSEE
    table_class = ClassTotalTable
    template_name = "reports/week.html"
    empty_text = _("No filed report of this week has a line.")

    def default_date(self) -> date:
        return latest_report_day() or super().default_date()

    def neighbours(self) -> tuple[date | None, date | None]:
        days, week = WeeklyReport.unscoped.order_by("date").values_list("date", flat=True), monday_of(self.date)
        before = Q(week__lt=week) | Q(is_daily=True, date__lt=self.date)
        after = Q(week__gt=week) | Q(is_daily=True, date__gt=self.date)
        return days.filter(before).last(), days.filter(after).first()

    @cached_property
    def week(self) -> Week:
        return week_of(self.date)

    def get_title(self) -> Any:
        day = self.week.reports[0][0].date if self.week.reports else self.date
        return _("Position reports of %(day)s") % {"day": formats.day(day)}

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link()]

    def get_rows(self) -> list[ClassTotal]:
        return self.week.totals

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        today = clock.today()
        rows = [(report, version, *badge(report, today)) for report, version in self.week.reports]
        late = sum(report.is_late(today) for report, _version in self.week.reports)
        return super().get_context_data(week=self.week, rows=rows, late=late, **kwargs)


class _VersionPage(ListPage):
    """A page about one version of a report.

    With no version number, those who file see the draft, and everyone else sees the last filed version.
    """

    model = WeeklyReport

    @cached_property
    def version(self) -> ReportVersion | None:
        versions: QuerySet[ReportVersion] = self.object.versions.all()
        if "number" not in self.kwargs:
            filed = None if self.user.has_perm(FILE) else versions.exclude(filed_at=None).last()
            return filed or versions.last()
        if version := versions.filter(number=self.kwargs["number"]).first():
            return version
        raise Http404

    @cached_property
    def changes(self) -> list[Difference]:
        return self.version.differences() if self.version else []


class ReportPage(_VersionPage):
    table_class = LineTable
    template_name = "reports/weekly.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        extension = request.GET.get("export")
        if extension not in WEEKLY_FORMATS:
            return super().get(request, *args, **kwargs)
        if self.version is None:
            raise Http404
        return weekly_file(request, self.version, extension)

    def get_title(self) -> str:
        return str(self.object)

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link()]

    def get_rows(self) -> list[Line]:
        return read_lines(self.version.lines) if self.version else []

    def _unaddressed(self) -> list[tuple[int, str]]:
        lines = self.get_rows() if self.version and self.version.blocks else []
        names = {Party.from_key(line.party).client_id: line.name for line in lines if not line.address}
        return [(client, name) for client, name in names.items() if client != FIRM][:_MOST_SHOWN]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        report, version = self.object, self.version
        return super().get_context_data(
            report=report,
            version=version,
            badge=badge(report, clock.today()),
            versions=report.versions.defer("lines"),
            may_file=self.user.has_perm(FILE) and self.user.participant_id == report.participant_id,
            totals=ClassTotalTable(read_totals(version.totals) if version else []),
            changes=DifferenceTable(self.changes[:_MOST_SHOWN], empty_text=_("No line differs.")),
            change_count=len(self.changes),
            unaddressed=self._unaddressed(),
            **kwargs,
        )


class DifferencesPage(_VersionPage):
    table_class = DifferenceTable
    empty_text = _("No line differs.")

    def get_title(self) -> Any:
        return _("What differs in version %(number)s") % {"number": self.kwargs["number"]}

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link(), Link(str(self.object), self.object.get_absolute_url())]

    def get_rows(self) -> list[Difference]:
        return self.changes


class FilingForm(forms.Form):
    digest = forms.CharField(max_length=64, widget=forms.HiddenInput)
    note = forms.CharField(label=_("Note to the Bourse"), max_length=2000, required=False, widget=forms.Textarea)
    confirmed = forms.BooleanField(label=_("I have reviewed this report, and it is complete and accurate."))


class FilePage(FormPage):
    """The page that files a draft. The link to it carries the fingerprint of the draft that was reviewed."""

    model = WeeklyReport
    permission_required = FILE
    form_class = FilingForm
    template_name = "reports/file.html"
    title = _("File the report")
    description = _("A filed report never changes. A correction is a new version.")
    submit_label = _("File the report")
    success_message = _("The report is filed.")

    @cached_property
    def draft(self) -> ReportVersion | None:
        draft: ReportVersion | None = self.object.versions.filter(filed_at=None).defer("lines").first()
        return draft

    def get_breadcrumbs(self) -> list[Link]:
        return [_list_link(), Link(str(self.object), self.object.get_absolute_url())]

    def get_form_kwargs(self) -> dict[str, Any]:
        digest = self.request.GET.get("digest") or (self.draft and self.draft.digest)
        return super().get_form_kwargs() | {"initial": {"digest": digest}}

    def get_form(self) -> Any:
        form: Any = super().get_form()
        if self.draft and self.draft.number > 1:
            form.fields["note"].required, form.fields["note"].help_text = True, _("Say why the report is corrected.")
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(report=self.object, draft=self.draft, **kwargs)

    def save(self, form: Any) -> str:
        sent = form.cleaned_data
        return filing.file_report(self.object, sent["digest"], sent["note"], self.user, clock.now()).get_absolute_url()


class CorrectPage(Page):
    model = WeeklyReport
    permission_required = FILE

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return HttpResponseRedirect(self.object.get_absolute_url())

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        try:
            filing.start_correction(self.object)
        except ValidationError as error:
            messages.warning(request, error.message)
        return self.get(request)
