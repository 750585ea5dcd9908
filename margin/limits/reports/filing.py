"""Filing a weekly report, a correction or an immediate report."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.mail.outbox import send_once, users_with
from accounts.models import Role, User
from margin.findings import service as findings
from margin.findings.kinds import Detection
from margin.limits.book import latest_day
from margin.limits.counter import HolderCounter
from margin.limits.holders.directory import identities
from margin.limits.listing import Listing
from margin.limits.recount import recount_now
from margin.limits.reports.corrections import end_correction
from margin.limits.reports.deadlines import note_late_filing
from margin.limits.reports.drafting import draft
from margin.limits.reports.findings import IMMEDIATE
from margin.limits.reports.models import Filed, ImmediateReport, ReportVersion, WeeklyReport
from margin.limits.subjects import side_name
from tabular.web import actions
from tabular.web.formats import worded
from tabular.wording import Message, Value


def refresh(report: WeeklyReport, *, correcting: bool = False) -> ReportVersion | None:
    """Recount and redraft a report now, without waiting for a worker, and return the draft if there is one."""
    recount_now(report.participant_id, report.date, everyone=correcting)
    return draft(report.pk, correcting=correcting)


def start_correction(report: WeeklyReport) -> ReportVersion:
    version = refresh(report, correcting=True)
    if version is None:
        raise ValidationError(_("Nothing differs from the filed report. First correct the positions or the client."))
    return version


@transaction.atomic
def file_report(report: WeeklyReport, digest: str, note: str, user: User, now: datetime) -> ReportVersion:
    """File the draft whose fingerprint is `digest`, provided that it is still what the book says."""
    _refuse_another_firm(user, report.participant_id)
    version = refresh(report)
    if version is None:
        raise ValidationError(_("This report has already been filed."))
    if version.blocks:
        raise ValidationError([worded(block) for block in version.blocks])
    if version.digest != digest:
        raise ValidationError(_("The draft has changed since you opened it. Review it again, then file it."))
    if version.number > 1 and not note.strip():
        raise ValidationError({"note": _("Say why the report is corrected.")})

    version.note = note.strip()
    _sign(version, user, now)
    today = timezone.localdate(now)
    report.refresh_from_db()
    if report.filed_on is None:
        report.filed_time = timezone.localtime(now).time()
    report.status, report.filed_on = WeeklyReport.Status.FILED, report.filed_on or today
    report.save(update_fields=["status", "filed_on", "filed_time"])
    if version.number > 1:
        end_correction(report, today)
        _announce_correction(version)
    elif report.is_late(today):
        note_late_filing(report)
    return version


@transaction.atomic
def file_immediate_report(report: ImmediateReport, user: User, now: datetime) -> ImmediateReport:
    """File an immediate report. Nothing blocks it, not even a missing address, since it is due at once."""
    _refuse_another_firm(user, report.participant_id)
    identity = identities([report.party])[report.party]
    report.participant_name = report.participant.name
    report.holder_name, report.holder_address = identity.name, identity.address
    report.position = _position(report, now).to_json()
    _sign(report, user, now)

    values: dict[str, Value] = {"holder": report.holder_name, "side": side_name(report.side), "name": report.class_name}
    if report.reason == ImmediateReport.Reason.EXCEEDED:
        text = Message("The firm believes that {holder} has exceeded the limit on the {side} side of {name}.", **values)
    else:
        text = Message(
            "The firm believes that {holder} is trying to exceed the limit on the {side} side of {name}.", **values
        )
    detection = Detection(IMMEDIATE, text, key=str(report.pk), article="6654 b)", link=report.get_absolute_url())
    findings.report(report.participant_id, timezone.localdate(now), detection)
    return report


def _refuse_another_firm(user: User, participant_id: int) -> None:
    """Refuse anyone who is not of the firm. The administrator has every permission, but cannot sign for a firm."""
    if user.participant_id != participant_id:
        raise ValidationError(_("Only an officer of the participant files its reports."))


def _sign(report: Filed, user: User, now: datetime) -> None:
    report.filed_at, report.filed_by, report.signatory = now, user, user.get_full_name() or user.get_username()
    report.save()
    actions.report(actions.Action.FILED, user, report)


def _position(report: ImmediateReport, now: datetime) -> Message:
    day = latest_day(report.participant_id, timezone.localdate(now))
    if day is None:
        return Message("No positions have been received.")
    counter = HolderCounter(report.participant_id, Listing(day))
    holder = counter.directory.holder_of(report.party)
    sides = counter.sides(holder, report.class_key, list(counter.book.accounts_of(holder.parties)))
    standing = next(each.standing for each in sides if each.standing.side == report.side)
    if standing.option_class.limit.assumed:
        return Message("On {day}, {counted} contracts counted at this firm.", day=day, counted=standing.counted)
    return Message(
        "On {day}, {counted} contracts counted at this firm, where {allowed} were allowed.",
        day=day,
        counted=standing.counted,
        allowed=standing.allowed,
    )


def _announce_correction(version: ReportVersion) -> None:
    send_once(
        f"weekly report corrected {version.pk}",
        users_with(Role.REGULATOR),
        Message("Corrected position report: {participant}", participant=version.participant_name),
        [
            Message(
                "The report on the positions of {day} is now at version {number}.",
                day=version.report.date,
                number=version.number,
            )
        ],
        version.get_absolute_url(),
    )
