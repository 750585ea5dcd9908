"""A finding's owner, deadline and thread, and who may see them."""

import io
import json
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from accounts.mail.models import Mail
from accounts.models import CapitalFigure, User
from margin.cases import service
from margin.cases.listing import cases_of
from margin.cases.models import Attachment, CaseEntry
from margin.cases.tasks import follow_up
from margin.findings.kinds import Detection
from margin.findings.service import report
from margin.limits.findings import MARKET_BREACH
from margin.limits.reports.findings import FILED_LATE
from margin.ratewatch.findings import VIOLATION
from tabular.wording import Message
from tests.desk import DAY
from tests.margin.cases.conftest import FRIDAY, MONDAY, THURSDAY, TUESDAY, WEDNESDAY, close_of, finding_of
from tests.margin.dashboard.test_pages import words
from tests.walk import text_of


@pytest.fixture
def alarm(desk, short_calls):
    for role in ("regulator", "officer"):
        desk.user(role)
    desk.user("officer", desk.beta)
    return finding_of("capital_deficiency")


def mails():
    """Who was written to about a case, and why, since the last look."""
    sent = Mail.unscoped.filter(key__startswith="case entry").order_by("pk")
    found = sorted((each.recipient.username, each.subject.partition(" (")[0]) for each in sent)
    sent.delete()
    return found


def state(desk):
    return cases_of(desk.user("regulator")).get().state


def file(name, content=b"a,b\n"):
    return SimpleUploadedFile(name, content)


def test_a_message_takes_up_the_case_and_each_side_hears_from_the_other(desk, alarm, signed_in):
    signed_in("regulator").post(f"/findings/{alarm.pk}/write/", {"text": "Explain <b>this</b>."})
    assert (alarm.case.owner, alarm.case.due_on, state(desk)) == (desk.user("regulator"), TUESDAY, "with_firm")
    assert mails() == [("officer-alpha", "New message"), ("officer-alpha", "Owner and deadline")]

    officer = signed_in("officer")
    assert "The regulator awaits your reply by Oct 25, 2005." in words(officer.get("/"))
    assert "Explain &lt;b&gt;this&lt;/b&gt;." in officer.get(f"/findings/{alarm.pk}/").text
    officer.post(f"/findings/{alarm.pk}/write/", {"text": "A loan.", "files": [file("a.csv"), file("b.pdf")]})
    assert (state(desk), mails()) == ("with_desk", [("regulator", "New message")])
    assert [each.name for each in Attachment.visible_to(desk.user("regulator"))] == ["a.csv", "b.pdf"]


def test_a_case_is_recalled_then_escalated_once_for_each_deadline(desk, alarm, today):
    regulator = desk.user("regulator")
    User.objects.create(username="chief", email="chief@example.org", role="regulator")
    service.assign(alarm, regulator, regulator, WEDNESDAY)
    mails()

    def on(day):
        today(day)
        follow_up()
        follow_up()
        return mails()

    assert on(MONDAY) == []
    assert on(TUESDAY) == [("officer-alpha", "Reminder"), ("regulator", "Reminder")]
    assert on(WEDNESDAY) == []
    assert on(THURSDAY) == [(name, "Overdue case") for name in ("chief", "officer-alpha", "regulator")]
    assert state(desk) == "overdue"
    service.assign(alarm, regulator, regulator, FRIDAY)
    assert ("regulator", "Reminder") in on(THURSDAY)
    assert state(desk) == "with_desk"


def test_a_case_closes_only_after_its_cause_and_reopens_with_it(desk, alarm, short_calls):
    regulator = desk.user("regulator")
    with pytest.raises(ValidationError, match="while its cause lasts"):
        service.close(alarm, regulator, "Done.")
    close_of(desk, short_calls, MONDAY, cash="9000")
    service.close(alarm, regulator, "Done.")
    assert state(desk) == "closed"
    with pytest.raises(ValidationError, match="is closed"):
        service.write(alarm, desk.user("officer"), "One more thing.")


def test_closing_the_case_of_an_event_ends_its_finding(desk):
    report(desk.alpha.pk, DAY, Detection(FILED_LATE, Message("Seen.")))
    service.close(finding_of(FILED_LATE.code), desk.user("regulator"), "A first lapse.")
    assert state(desk) == "closed"


def everything_shown(client, finding):
    pages = ["/", "/cases/", "/cases/?export=csv", f"/findings/{finding.pk}/", "/api/v1/case-entries/"]
    pages += [f"/cases/attachments/{pk}/" for pk in Attachment.unscoped.values_list("pk", flat=True)]
    pages += [f"/api/v1/case-attachments/{pk}/" for pk in Attachment.unscoped.values_list("pk", flat=True)]
    pages += [f"/api/v1/case-entries/{pk}/" for pk in CaseEntry.unscoped.values_list("pk", flat=True)]
    shown = [text_of(client.get(page)) for page in pages]
    for page in (f"/findings/{finding.pk}/export/?private=1", f"/api/v1/findings/{finding.pk}/export/?private=1"):
        if (response := client.get(page)).status_code == 200:
            shown += exported(response).values()
    return " ".join(shown)


def exported(response):
    archive = ZipFile(io.BytesIO(b"".join(response.streaming_content)))

    def read(name):
        if name == "case.pdf" or name.startswith("capital"):
            pages = PdfReader(io.BytesIO(archive.read(name))).pages
            return " ".join(" ".join(page.extract_text() for page in pages).split())
        return archive.read(name).decode()

    return {name: read(name) for name in archive.namelist()}


def test_no_firm_sees_a_private_note_or_anything_of_anothers_case(desk, alarm, signed_in):
    regulator = desk.user("regulator")
    service.write(alarm, regulator, "SHARED-TEXT", [file("shared-name.txt", b"SHARED-FILE")])
    service.note_privately(alarm, regulator, "SECRET-TEXT", [file("secret-name.txt", b"SECRET-FILE")])
    shared, secret = ["SHARED-TEXT", "shared-name", "SHARED-FILE"], ["SECRET-TEXT", "secret-name", "SECRET-FILE"]

    def seen_by(*who):
        shown = everything_shown(signed_in(*who), alarm)
        return [mark for mark in (*shared, *secret) if mark in shown]

    assert seen_by("regulator") == seen_by("auditor") == shared + secret
    assert seen_by("officer") == seen_by("clerk") == shared
    assert seen_by("officer", desk.beta) == []
    assert not Mail.unscoped.filter(body__contains="SECRET").exists()
    assert not Mail.unscoped.filter(key__startswith="case", recipient__participant=desk.beta).exists()


@pytest.mark.parametrize(("kind", "is_alphas"), [(VIOLATION, False), (MARKET_BREACH, True)])
def test_a_case_about_the_market_or_kept_to_the_desk_is_hidden_from_firms(desk, signed_in, kind, is_alphas):
    regulator, officer = desk.user("regulator"), desk.user("officer")
    report(desk.alpha.pk if is_alphas else None, DAY, Detection(kind, Message("Seen.")))
    finding = finding_of(kind.code)
    service.assign(finding, regulator, regulator, FRIDAY)
    assert "follows this case" not in everything_shown(signed_in("officer"), finding)
    assert (list(cases_of(officer)), mails()) == ([], [])
    with pytest.raises(ValidationError, match="no thread"):
        service.write(finding, regulator, "To whom?")


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ([("page.html", b"<p>")], "not of a type that can be attached"),
        ([("empty.pdf", b"")], "file is empty"),
        ([("big.pdf", b"x" * 10_000_001)], "larger than 10 MB"),
        ([("a.txt", b"x")] * 6, "at most 5 files"),
    ],
    ids=["type", "empty", "size", "number"],
)
def test_a_refused_file_leaves_nothing_behind(alarm, signed_in, files, error):
    sent = {"text": "Here.", "files": [file(*each) for each in files]}
    assert error in signed_in("regulator").post(f"/findings/{alarm.pk}/write/", sent).text
    assert (CaseEntry.unscoped.count(), mails()) == (0, [])


@pytest.mark.parametrize(
    ("day", "error"), [(DAY, "in the past"), ("2005-10-29", "business day"), ("2500-01-04", "business day")]
)
def test_a_deadline_is_a_business_day_to_come(alarm, signed_in, day, error):
    answer = signed_in("regulator").post(
        f"/api/v1/cases/{alarm.pk}/assign/", {"owner": "regulator", "due_on": str(day)}, "application/json"
    )
    assert (answer.status_code, error in answer.text) == (400, True)


def test_an_export_keeps_the_figures_as_they_stood_after_a_correction(desk, alarm, short_calls, signed_in):
    regulator = signed_in("regulator")
    sent = regulator.post(f"/api/v1/cases/{alarm.pk}/message/", {"text": "Why?", "files": [file("../Plan A.csv")]})
    service.note_privately(alarm, desk.user("regulator"), "SECRET")
    with desk.working():
        desk.cash(short_calls, "700000")
    files = exported(regulator.get(f"/findings/{alarm.pk}/export/"))
    assert files[f"attachments/{sent.json()['attachments'][0]['id']}-plan-a.csv"] == "a,b\n"
    assert "Why?" in files["case.pdf"]
    assert "SECRET" not in files["case.pdf"]
    assert [each["excess"] for each in json.loads(files["figures.json"])] == ["-950000.00", "-850000.00"]
    before, after = (text for name, text in files.items() if name.startswith("capital"))
    assert ("$1,700,000.00" in before, "$1,700,000.00" in after) == (True, False)


def test_a_regulator_reads_a_firms_changes_with_their_old_values(desk, signed_in):
    figure = CapitalFigure.unscoped.get(participant=desk.alpha)
    signed_in("officer").patch(f"/api/v1/capital-figures/{figure.pk}/", {"other_margin": "75"}, "application/json")
    regulator = signed_in("regulator")
    history = words(regulator.get(f"/participants/{desk.alpha.pk}/history/"))
    assert f"officer-alpha Edit Capital figure ALPHA {figure.date} Other margin (0" in history
    assert "→ 75" in history
    assert "Sign-in" not in history
    assert "officer-alpha" not in words(regulator.get(f"/participants/{desk.beta.pk}/history/"))
