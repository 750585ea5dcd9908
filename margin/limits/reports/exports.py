"""A report as a file, in either language. Pages and the API send the same bytes."""

from django.http import FileResponse, HttpRequest
from django.utils.translation import gettext as _

from margin.limits.reports.documents import immediate_document, weekly_document
from margin.limits.reports.lines import read_lines
from margin.limits.reports.models import ImmediateReport, ReportVersion
from margin.limits.reports.tables import LineTable
from tabular.web.downloads import FORMATS, language_asked, pdf_response, table_response
from tabular.web.formats import worded
from tabular.web.tables import Column

WEEKLY_FORMATS = ("pdf", *FORMATS)


class _Constant(Column):
    def __init__(self, heading: str, constant: object) -> None:
        super().__init__(heading, empty_values=())
        self.constant = constant

    def value(self, value: object) -> object:
        return self.constant


def weekly_file(request: HttpRequest, version: ReportVersion, extension: str) -> FileResponse:
    with language_asked(request):
        report = version.report
        state = _("Filed") if version.filed_at else _("Draft")
        title = _("Daily position report") if report.is_daily else _("Weekly position report")
        name = f"{title} {report.participant.code} {report.date} v{version.number}"
        name = name if version.filed_at else f"{name} {state}"
        if extension == "pdf":
            return pdf_response(request, weekly_document(version), name)
        # A spreadsheet has no heading, so each row says which report it is from.
        heading = [
            ("participant", _Constant(_("Participant"), version.participant_name)),
            ("date", _Constant(_("Positions of"), report.date)),
            ("version", _Constant(_("Version"), version.number)),
            ("state", _Constant(_("Status"), state)),
        ]
        if version.caveats:
            heading.append(("caveats", _Constant(_("Provisional"), " ".join(map(worded, version.caveats)))))
        table = LineTable(
            read_lines(version.lines), extra_columns=heading, sequence=[*dict(heading), *LineTable.Meta.sequence]
        )
        return table_response(request, table, name, extension)


def immediate_file(request: HttpRequest, report: ImmediateReport) -> FileResponse:
    with language_asked(request):
        name = f"{_('Immediate report')} {report.participant.code} {report.pk}"
        return pdf_response(request, immediate_document(report), name)
