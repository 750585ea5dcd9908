import hashlib
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.utils import timezone

from accounts.audit.models import Event
from accounts.models import Client
from accounts.positions.models import Snapshot
from accounts.uploads import processing, progress, service
from accounts.uploads.kinds import snapshots
from accounts.uploads.models import Upload
from tabular.kinds import load
from tests.accounts.uploads.sending import POSITIONS, errors, held, keep, send, worked
from tests.desk import DAY

CLIENTS = "reference,name\nC1,Hélène\n"


def test_a_file_is_kept_previewed_then_applied(desk):
    officer = desk.user("officer")
    upload = send("clients", CLIENTS, officer, apply=False)
    assert (upload.state, upload.participant, Client.unscoped.count()) == ("ready", desk.alpha, 0)
    assert upload.path.read_bytes() == CLIENTS.encode()
    assert upload.sha256 == hashlib.sha256(CLIENTS.encode()).hexdigest()
    upload = worked(service.confirm(upload, officer))
    assert (upload.state, upload.decided_by, Client.unscoped.count()) == ("applied", officer, 1)
    assert Event._default_manager.filter(action="uploaded", subject_key=upload.pk).count() == 1
    with pytest.raises(service.WrongState):
        service.confirm(upload, officer)


def test_a_discarded_file_cannot_be_applied(desk):
    upload = service.discard(send("clients", CLIENTS, desk.user("officer"), apply=False), desk.user("officer"))
    with pytest.raises(service.WrongState):
        service.confirm(upload, desk.user("officer"))


def test_a_file_is_checked_again_when_applied(desk):
    account = desk.account("A1")
    upload = send("positions", POSITIONS, desk.user("officer"), date=DAY, apply=False)
    account.delete()
    assert worked(service.confirm(upload, desk.user("officer"))).state == "refused"


def test_a_mapping_is_remembered_for_its_participant_alone(desk):
    content = "Dossier,name\nC1,Hélène\n"
    assert send("clients", content, desk.user("officer")).state == "refused"
    assert send("clients", content, desk.user("officer"), mapping={"Dossier": "reference"}).state == "applied"
    assert send("clients", content.replace("C1", "C2").upper(), desk.user("officer")).state == "applied"
    assert send("clients", content, desk.user("officer", desk.beta)).state == "refused"


def test_an_officer_sends_only_its_own_firms_book(desk):
    with pytest.raises(PermissionDenied):
        keep("clients", CLIENTS, desk.user("officer"), participant=desk.beta)
    for kind, role in [("prices", "officer"), ("clients", "auditor"), ("positions", "regulator")]:
        with pytest.raises(PermissionDenied):
            keep(kind, CLIENTS, desk.user(role))


def test_an_officer_sees_only_what_its_firm_sent(desk):
    own = send("clients", CLIENTS, desk.user("officer"), apply=False)
    send("clients", CLIENTS, desk.user("clerk"), participant=desk.alpha)
    send("clients", CLIENTS, desk.user("officer", desk.beta))
    assert list(Upload.visible_to(desk.user("officer"))) == [own]
    with pytest.raises(ValidationError, match="stays its own"):
        service.restate(own, service.Statement(desk.beta), desk.user("clerk"))


def test_an_empty_file_and_a_bare_header_are_refused(desk):
    with pytest.raises(ValidationError, match="empty"):
        keep("clients", "", desk.user("officer"))
    assert errors(send("clients", "reference,name\n", desk.user("officer"))) == [
        (None, "", "The table has headers and no rows.")
    ]


def test_a_crash_half_way_changes_nothing_and_can_be_tried_again(desk, monkeypatch):
    desk.account("A1")
    send("positions", POSITIONS, desk.user("officer"), date=DAY)
    with monkeypatch.context() as patch:
        patch.setattr(snapshots, "insert_rows", lambda *_: 1 / 0)
        upload = send("positions", POSITIONS.replace("-3", "-4"), desk.user("officer"), date=DAY)
    assert (upload.state, held()) == ("failed", ["A1: -3 USX 051216C120.00"])
    assert worked(service.restate(upload, service.statement_of(upload), desk.user("officer"))).state == "ready"


def test_files_are_applied_in_their_order_whichever_task_comes_first(desk):
    desk.account("A1")
    first, second = (keep("positions", POSITIONS.replace("-3", n), desk.user("officer"), date=DAY) for n in "12")
    assert [worked(each).state for each in (second, first, second)] == ["applied"] * 3
    assert (held(), Snapshot.unscoped.count()) == (["A1: +2 USX 051216C120.00"], 2)


def test_two_workers_on_two_files_of_one_participant(live_desk):
    live_desk.account("A1")
    uploads = [keep("positions", POSITIONS.replace("-3", n), live_desk.user("officer"), date=DAY) for n in "12"]

    def work(upload):
        try:
            processing.process(upload.pk)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as workers:
        list(workers.map(work, uploads * 2))
    assert list(Upload.unscoped.values_list("state", flat=True)) == ["applied"] * 2
    assert list(Snapshot.unscoped.values_list("version", "is_current")) == [(2, True), (1, False)]
    assert held() == ["A1: +2 USX 051216C120.00"]


def test_progress_is_told_while_the_file_is_read(desk, monkeypatch):
    seen, record = [], progress.record
    monkeypatch.setattr(load, "PROGRESS_STEP", 2)
    monkeypatch.setattr(
        progress, "record", lambda upload, n: (record(upload, n), seen.append(progress.rows_read(upload)))
    )
    upload = send("clients", "reference,name\n" + "".join(f"{n},N\n" for n in range(5)), desk.user("officer"))
    assert (seen, progress.rows_read(upload)) == ([0, 2, 4], 5)


def test_the_sweep_restarts_a_silent_upload_and_in_the_end_gives_up(desk):
    upload, now = keep("clients", CLIENTS, desk.user("officer")), timezone.now()
    assert processing.stalled(now) == []
    for _ in range(processing.MOST_RESTARTS):
        now += timedelta(minutes=6)
        assert processing.stalled(now) == [upload.pk]
    assert processing.stalled(now + timedelta(minutes=6)) == []
    assert worked(upload).state == "failed"
