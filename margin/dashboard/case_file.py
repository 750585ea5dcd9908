"""A case as one ZIP file: its record, its attachments, and every version of the figures that it was about."""

import json
from collections.abc import Sequence
from datetime import date
from pathlib import PurePath
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Case as Either
from django.db.models import F, When
from django.forms import model_to_dict
from django.http import FileResponse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from accounts.models import User
from margin.cases import thread
from margin.cases.attachments import extension_of
from margin.cases.listing import cases_of
from margin.cases.models import Attachment, Case, CaseEntry
from margin.dashboard.documents import capital_statement
from margin.findings.models import Finding, Observation
from margin.runs.models import AccountResult, ParticipantResult
from margin.runs.models.results import as_left_by
from tabular.web.downloads import file_response
from tabular.web.formats import money, worded
from tabular.web.pdf import Document


def case_file(request: Any, finding: Finding) -> FileResponse:
    """Return the file. It has private notes only with `?private=1`, so that by default a firm may be given it."""
    user, entries = request.user, thread.entries_of(finding, request.user)
    with_private = request.GET.get("private") == "1" and user.has_perm("cases.view_private_notes")
    kept = list(entries if with_private else entries.exclude(kind=CaseEntry.Kind.PRIVATE_NOTE))
    results = _results(finding, user)
    file = TemporaryFile()  # noqa: SIM115  The response closes it.
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        record = _record(finding, user, kept, results, with_private)
        archive.writestr("case.pdf", record.render())
        archive.writestr("figures.json", json.dumps(list(map(_stored, results)), cls=DjangoJSONEncoder, indent=1))
        for result in _at_alarm_and_last(finding, results):
            statement = capital_statement(result, _charged(result, user))
            archive.writestr(f"capital-{result.date}-run-{result.run_id}.pdf", statement.render())
        for attachment in (each for entry in kept for each in entry.attachments.all()):
            with attachment.file.open("rb") as source, archive.open(_path_of(attachment), "w") as target:
                copyfileobj(source, target)
    file.seek(0)
    return file_response(request, file, record.title, "zip")


def _results(finding: Finding, user: User) -> list[Any]:
    """Return the account's results, or else the firm's capital, while the finding was open. Replaced ones count."""
    days = {"date__range": (finding.opened_on, max(finding.closed_on or date.max, finding.last_seen_on))}
    rows: Any = ParticipantResult.visible_to(user).filter(participant=finding.participant_id, **days)
    if finding.account_id:
        rows = AccountResult.visible_to(user).filter(account=finding.account_id, **days).select_related("explanation")
    return list(rows.select_related("run").order_by("date", "run_id"))


def _at_alarm_and_last(finding: Finding, results: Sequence[Any]) -> list[ParticipantResult]:
    capital = [each for each in results if isinstance(each, ParticipantResult)]
    # The run that raises a finding finishes just after it.
    since = [each for each in capital if (each.run.finished_at or finding.created_at) >= finding.created_at] or capital
    return list(dict.fromkeys([*since[:1], *capital[-1:]]))


def _charged(capital: ParticipantResult, user: User) -> Any:
    results = as_left_by(AccountResult.visible_to(user).filter(participant=capital.participant_id), capital.run)
    results = results.annotate(charge=Either(When(is_client=True, then=F("deficiency")), default=F("requirement")))
    return results.filter(is_complete=True, charge__gt=0).select_related("account__client").order_by("-charge")


def _stored(result: Any) -> dict[str, Any]:
    run, explanation = result.run, getattr(result, "explanation", None)
    return {
        **model_to_dict(result, exclude=["fingerprint", "remarks"]),
        "computed_at": run.finished_at,
        "rulebook": run.rulebook,
        **{key: explanation.content[key] for key in ("inputs", "lines") if explanation},
    }


def _path_of(attachment: Attachment) -> str:
    name = attachment.name
    return f"attachments/{attachment.pk}-{slugify(PurePath(name).stem)[:80]}.{extension_of(name)}"


def _record(
    finding: Finding, user: User, entries: Sequence[CaseEntry], results: Sequence[Any], with_private: bool
) -> Document:
    case = cases_of(user).filter(finding=finding).first()
    document = Document(_("Case %(number)s") % {"number": finding.pk}, finding.title)
    if with_private:
        document.heading(_("This copy includes the regulator’s private notes."))
    document.paragraph(worded(finding.message))
    facts = [
        (_("Participant"), finding.participant),
        (_("Account"), finding.account),
        (_("Article"), finding.article),
        (_("Opened on"), finding.opened_on),
        (_("Cause ended on"), finding.closed_on),
        (_("Note"), finding.note),
        (_("Case owner"), case and case.owner and thread.name_of(case.owner)),
        (_("Deadline"), case and case.due_on),
        (_("Status"), case and Case.State(case.state).label),
    ]
    document.facts((label, value) for label, value in facts if value)
    if entries:
        document.heading(_("Thread"))
        document.table([_("When"), _("Who"), _("Detail"), _("Amount at the time")], map(_entry, entries), figures=[3])
    document.heading(_("Day by day"))
    document.table(
        [_("Date"), _("Detail")],
        [
            (seen.date, worded(seen.message) if seen.holds else _("Its cause has ended"))
            for seen in Observation.visible_to(user).filter(finding=finding)
        ],
    )
    if results:
        document.heading(_("The figures as they stood"))
        names = (
            [_("Requirement"), _("Deficiency")]
            if finding.account_id
            else [_("Total margin required"), _("Excess capital")]
        )
        document.table([_("Date"), _("Computed"), _("Status"), *names], map(_version, results), figures=[3, 4])
    return document


def _entry(entry: CaseEntry) -> tuple[Any, ...]:
    files = (f"{_path_of(each)} (SHA-256 {each.sha256})" for each in entry.attachments.all())
    said = filter(None, (entry.get_kind_display(), entry.event and worded(entry.event), entry.text, *files))
    return entry.created_at, entry.author and thread.name_of(entry.author), "\n".join(said), money(entry.amount)


def _version(result: Any) -> tuple[Any, ...]:
    is_account = isinstance(result, AccountResult)
    figures = (result.requirement, result.deficiency) if is_account else (result.total_margin, result.excess)
    return result.date, result.run.finished_at, "" if result.is_current else _("Replaced"), *map(money, figures)
