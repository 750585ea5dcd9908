"""The reports as PDF documents, in the active language."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models.clients import client_label
from margin.limits.reports.lines import Contracts, Line, read_lines, read_totals
from margin.limits.reports.models import ImmediateReport, ReportVersion
from margin.rules.documents import rule_six_warning
from tabular.web import formats
from tabular.web.pdf import Document


def weekly_document(version: ReportVersion) -> Document:
    report, lines = version.report, read_lines(version.lines)
    title = _("Weekly position report") if version.filed_at else _("Weekly position report: draft, not filed")
    source = _("Bourse de Montréal, Rule Six, article 6654 a)")
    if report.is_daily:
        title = _("Daily position report") if version.filed_at else _("Daily position report: draft, not filed")
        source = _("Gross positions by owner. This is not the Bourse's own file layout.")
    document = Document(title, source, wide=True)
    # From here on, the title is only the heading that runs on every page.
    state = _("Version %(number)s") % {"number": version.number} if version.filed_at else _("Draft")
    document.title = f"{version.participant_name[:48]} · {formats.day(report.date)} · {state}"
    document.facts(_facts(version))
    if not report.is_daily and (warning := rule_six_warning(report.date)):
        document.paragraph(formats.worded(warning))
    for block in (*version.blocks, *(version.caveats or ())):
        document.paragraph(formats.worded(block))
    if version.number > 1:
        _add_differences(document, version)
    if version.is_nil:
        document.heading(_("Nil report"))
        document.paragraph(_("No client, nor the participant or its insiders, held a position above a threshold."))
    if lines and report.is_daily:
        _add_gross_positions(document, lines)
    elif lines:
        _add_positions(document, version, lines)
    return document


def immediate_document(report: ImmediateReport) -> Document:
    document = Document(_("Immediate report"), _("Bourse de Montréal, Rule Six, article 6654 b)"))
    if warning := rule_six_warning(timezone.localdate(report.filed_at)):
        document.paragraph(formats.worded(warning))
    document.facts(
        [
            (_("Participant"), report.participant_name),
            (_("Position holder"), report.holder_name),
            (_("Address"), report.holder_address or None),
            (_("Option class"), report.class_name),
            (_("Side"), report.get_side_display()),
            (_("Reason"), report.get_reason_display()),
            (_("Contracts held or sought"), report.contracts),
            (_("Position on the desk"), formats.worded(report.position)),
            (_("Filed"), _signature(report)),
        ]
    )
    document.heading(_("Details"))
    document.paragraph(report.details)
    return document


def _facts(version: ReportVersion) -> list[tuple[str, Any]]:
    report = version.report
    dates = {"day": formats.day(report.date), "due": formats.day(report.due_on)}
    facts = [
        (
            _("Participant"),
            ", ".join(filter(None, [version.participant_name, *version.participant_address.splitlines()])),
        ),
        (_("Positions of"), _("%(day)s (report due on %(due)s)") % dates),
        (
            _("Version"),
            _("%(number)s (fingerprint %(digest)s)") % {"number": version.number, "digest": version.digest[:16]},
        ),
    ]
    if version.filed_at:
        facts.append((_("Filed"), _signature(version)))
    if version.note:
        facts.append((_("Note"), version.note))
    return facts


def _signature(filed: ReportVersion | ImmediateReport) -> str:
    return _("%(moment)s, by %(name)s") % {"moment": formats.moment(filed.filed_at), "name": filed.signatory}


def _add_differences(document: Document, version: ReportVersion) -> None:
    document.heading(_("What differs from version %(number)s") % {"number": version.number - 1})
    changes = [
        (each.line.name, each.line.class_name, _(each.line.side_label), _(each.change), each.before, each.after)
        for each in version.differences()
    ]
    if changes:
        document.table(
            [_("Position holder"), _("Option class"), _("Side"), _("Difference"), _("Before"), _("After")], changes
        )
    else:
        document.paragraph(_("No line differs."))


def _add_positions(document: Document, version: ReportVersion, lines: Sequence[Line]) -> None:
    has_futures = any(line.on_future for line in lines)
    counts = [
        _("Long contracts"),
        _("Short, covered"),
        _("Short, uncovered"),
        *([_("Futures")] * has_futures),
        _("Total"),
    ]

    def cells(row: Contracts) -> list[Any]:
        figures = [row.long, row.covered, row.uncovered, *([row.futures] * has_futures), row.contracts]
        return [row.class_name, _(row.side_label), *figures]

    document.heading(_("Positions above the reporting thresholds, in contracts"))
    header = [_("Position holder"), _("Address"), _("Option class"), _("Side"), *counts]
    rows = [[_holder(line), ", ".join(line.address.splitlines()) or None, *cells(line)] for line in lines]
    document.table(header, rows, figures=range(4, len(header)))

    document.heading(_("Totals by class"))
    # Headings that cannot wrap share the width evenly.
    titles = (_("Option class"), _("Side"), *counts, pgettext("of positions", "Holders"))
    header = [each.replace(" ", "\N{NO-BREAK SPACE}") for each in titles]
    document.table(header, [[*cells(each), each.holders] for each in read_totals(version.totals)], figures=range(2, 9))
    if version.has_shared_accounts:
        document.paragraph(_("An account that has several holders is on the line of each, and in these totals once."))
    document.paragraph(_("Bullish: long calls and short puts. Bearish: short calls and long puts."))


def _add_gross_positions(document: Document, lines: Sequence[Line]) -> None:
    document.heading(_("Positions above the reporting thresholds, in contracts"))
    header = [_("Position holder"), _("Address"), _("Option class"), _("Contracts")]
    rows = [
        [
            *(_holder(line), ", ".join(line.address.splitlines()) or None),
            *(line.class_name, _(line.side_label), line.long, line.uncovered),
        ]
        for line in lines
    ]
    document.table([*header, _("Long contracts"), _("Short contracts")], rows, figures=range(4, 6))


def _holder(line: Line) -> str:
    remarks = [client_label(line.name, line.reference)]
    if line.capacity != "client":
        remarks.append(_(line.capacity_label))
    if line.group:
        remarks.append(_("Added with: %(group)s") % {"group": line.group})
    if line.equivalent_count != line.contracts:
        remarks.append(_("Equivalent contracts: %(count)s") % {"count": formats.number(line.equivalent)})
    return "\n".join(remarks)
