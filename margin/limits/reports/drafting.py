"""Drafting a weekly report from the day's stored totals."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from decimal import Decimal
from hashlib import sha256
from typing import Any

from django.db import transaction

from accounts.positions.snapshots import current_snapshot
from accounts.scoping import scope
from margin.doubts.doubt import cautions
from margin.limits import clock
from margin.limits.caveats import caveats_on
from margin.limits.holders.directory import Identity, identities
from margin.limits.keys import Party
from margin.limits.models import Total
from margin.limits.recount import is_up_to_date
from margin.limits.reports import corrections
from margin.limits.reports.gross import gross_lines, gross_totals
from margin.limits.reports.lines import COUNTS, ClassTotal, Line, naming, read_lines, same_figures
from margin.limits.reports.models import ReportVersion, WeeklyReport
from margin.rules.limits.standing import tidy
from tabular.cells import fold
from tabular.wording import Message

_MOST_NAMED = 20


def draft_stale_reports() -> None:
    """Draft each stale report again, except those whose totals are still to be recounted."""
    for pk, participant, day in WeeklyReport.unscoped.filter(is_stale=True).values_list("pk", "participant", "date"):
        if is_up_to_date(participant, day):
            draft(pk)


@transaction.atomic
def draft(report_id: int, *, correcting: bool = False) -> ReportVersion | None:
    """Bring a report's draft up to date. Once it is filed, it has a draft only if the figures differ or on request.

    A client who moves house does not make last year's reports wrong, so a new address alone starts no correction.
    """
    report = WeeklyReport.unscoped.select_for_update(of=["self"]).select_related("participant").get(pk=report_id)
    with scope(report.participant_id):
        return _draft(report, correcting)


def _draft(report: WeeklyReport, correcting: bool) -> ReportVersion | None:
    filed = report.versions.exclude(filed_at=None).last()
    earlier = report.versions.filter(filed_at=None).first()
    version = _compose(report)
    version.pk = earlier.pk if earlier else None
    version.number = filed.number + 1 if filed else 1
    version.is_requested = correcting or bool(earlier and earlier.is_requested)

    is_needed = filed is None or not same_figures(read_lines(filed.lines), read_lines(version.lines))
    if filed and not is_needed and not (version.is_requested and version.digest != filed.digest):
        report.versions.filter(filed_at=None).delete()
        _set_status(report, WeeklyReport.Status.FILED)
        corrections.end_correction(report, clock.today())
        return None
    version.save()
    if filed:
        corrections.await_correction(report, clock.today())
        lines = read_lines(version.lines)
        if is_needed and not (earlier and same_figures(read_lines(earlier.lines), lines)):
            corrections.note_restatement(report, read_lines(filed.lines), lines)
    unfiled = WeeklyReport.Status.BLOCKED if version.blocks else WeeklyReport.Status.READY
    _set_status(report, WeeklyReport.Status.TO_CORRECT if filed else unfiled)
    return version


def _set_status(report: WeeklyReport, status: WeeklyReport.Status) -> None:
    WeeklyReport.scoped.filter(pk=report.pk).update(status=status, is_stale=False)


def _compose(report: WeeklyReport) -> ReportVersion:
    participant = report.participant
    snapshot = current_snapshot(report.date)
    if report.is_daily:
        lines = gross_lines(snapshot) if snapshot else []
        by_class = gross_totals(lines)
    else:
        totals = list(Total.scoped.filter(date=report.date, is_reportable=True).select_related("underlying"))
        parties = (Party.from_key(key) for total in totals for part in total.members for key in part["parties"])
        known = identities(parties, report.date)
        lines, by_class = [line for total in totals for line in _lines(total, known)], _class_totals(totals)
    lines.sort(key=lambda line: (fold(line.group or line.name), fold(line.name), line.key))

    blocks = list(_missing_addresses(lines))
    if snapshot is None:
        blocks = [
            Message("No positions have been received for {day}. Upload them, even if there are none.", day=report.date)
        ]
    text = {
        "participant_name": participant.name,
        "participant_address": participant.address,
        "lines": [asdict(line) for line in lines],
        "totals": [asdict(total) for total in by_class],
        "blocks": [block.to_json() for block in blocks],
    }
    if caveats := caveats_on(report.participant_id, report.date):
        text["caveats"] = [caveat.to_json() for caveat in cautions(caveats)]
    digest = sha256(json.dumps([participant.code, str(report.date), text], sort_keys=True).encode()).hexdigest()
    return ReportVersion(report=report, snapshot=snapshot, line_count=len(lines), digest=digest, **text)


def _lines(total: Total, known: dict[Party, Identity]) -> Iterator[Line]:
    """Yield a report line for each member of a total, however little it holds: the threshold applies to the group."""
    parts = defaultdict(list)
    for part in total.members:
        for key in part["parties"]:
            parts[Party.from_key(key)].append(part)
    for party, own in parts.items():
        yield Line(
            **naming(party, known[party]),
            group=total.holder_name if total.is_group else "",
            underlying=total.underlying.symbol,
            on_future=total.on_future,
            side=total.side,
            equivalent=f"{tidy(sum(Decimal(part['equivalent']) for part in own)):f}",
            **_added(own),
        )


def _class_totals(totals: Sequence[Total]) -> Iterator[ClassTotal]:
    by_class = defaultdict(list)
    for total in totals:
        by_class[total.underlying.symbol, total.on_future, total.side].append(total)
    for (underlying, on_future, side), own in sorted(by_class.items()):
        parts = {part["source"]: part for total in own for part in total.members}
        added = _added(list(parts.values()))
        yield ClassTotal(underlying=underlying, on_future=on_future, side=side, holders=len(own), **added)


def _added(parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
    return {name: sum(part[name] for part in parts) for name in COUNTS}


def _missing_addresses(lines: Sequence[Line]) -> Iterator[Message]:
    missing = sorted({(line.name, line.reference) for line in lines if not line.address})
    for name, reference in missing[:_MOST_NAMED]:
        yield Message("{name} ({reference}) must be reported, and has no address.", name=name, reference=reference)
    if len(missing) > _MOST_NAMED:
        yield Message("Other holders with no address: {count}.", count=len(missing) - _MOST_NAMED)
