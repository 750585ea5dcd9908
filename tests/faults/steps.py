"""What the tests of faults do to a desk, and what they expect of it.

Six inventory accounts are each short 400 calls at the money: 6 × 400 × 360 = 864,000, against 750,000 to spare.
"""

from django.core.files.base import ContentFile

from accounts.mail.models import Mail
from accounts.mail.tasks import deliver
from accounts.uploads import service as uploads
from accounts.uploads.catalogue import kinds
from accounts.uploads.models import Upload
from accounts.uploads.tasks import sweep_uploads
from margin.findings.models import Finding
from margin.findings.tasks import announce
from margin.runs import tasks
from margin.runs.models import AccountResult, Chunk, ParticipantResult, RunRequest
from tests.desk import DAY
from tests.machine import wait_for


def upload(desk, contracts=400):
    rows = "".join(f"A{number},USX 051216C120.00,-{contracts}\n" for number in range(1, 7))
    file = ContentFile(f"account,symbol,quantity\n{rows}".encode(), name="positions.csv")
    return uploads.receive(
        kinds()["positions"], file, uploads.Statement(desk.alpha, DAY), desk.user("clerk"), apply=True
    )


def beat():
    """What the schedule sends each minute."""
    for task in (tasks.sweep, sweep_uploads, announce, deliver):
        task.delay()


def is_settled():
    return not (
        Upload.unscoped.filter(state__in=Upload.WORKING).exists()
        or RunRequest.unscoped.exclude(run__status__in=["done", "failed"]).exists()
        or Finding.unscoped.filter(is_announced=False).exists()
    )


def capital(desk, day=DAY):
    return ParticipantResult.unscoped.get(participant=desk.alpha, date=day, is_current=True)


def assert_clean(desk, cluster, excess=-114_000, meanwhile=lambda: None):
    wait_for(lambda: is_settled() and not Mail.unscoped.filter(sent_at=None).exists(), meanwhile)
    wait_for(cluster.is_idle)
    assert capital(desk).excess == excess
    assert AccountResult.unscoped.filter(participant=desk.alpha, is_current=True).count() == 6
    assert Finding.unscoped.filter(kind="capital_deficiency").count() == 1
    subjects = [letter["Subject"] for letter in cluster.inbox.letters if letter["To"] == desk.regulator.email]
    assert len([subject for subject in subjects if subject.startswith("Capital deficiency")]) == 1


def hold_in_mid_run(desk, cluster):
    cluster.switch("hold")
    upload(desk)
    process = cluster.held_process()
    wait_for(lambda: Chunk.unscoped.filter(done_at__isnull=False).exists())
    assert not AccountResult.visible_to(desk.regulator).exists()
    return process
