from django.core.files.base import ContentFile

from accounts.positions.models import Position
from accounts.uploads import processing, service
from accounts.uploads.catalogue import kinds
from accounts.uploads.reports import worded_report
from tabular.conventions import Conventions
from tabular.web.formats import worded

POSITIONS = "account,symbol,quantity\nA1,USX 051216C120.00,-3\n"


def keep(kind, content, user=None, *, participant=None, date=None, nil=False, apply=True, **conventions):
    file = ContentFile(content.encode() if isinstance(content, str) else content, name="table.csv")
    statement = service.Statement(participant, date, nil, Conventions(**conventions))
    return service.keep(kinds()[kind], file, statement, user, apply=apply)


def worked(upload):
    processing.process(upload.pk)
    upload.refresh_from_db()
    return upload


def send(*arguments, **options):
    return worked(keep(*arguments, **options))


def errors(upload):
    return [(each.row, each.column, worded(each.cause)) for each in upload.problems.all()]


def counts(upload):
    return {
        each.pop("records"): {outcome: n for outcome, n in each.items() if n and outcome != "title"}
        for each in worded_report(upload)["counts"]
    }


def held():
    return sorted(map(str, Position.unscoped.filter(snapshot__is_current=True)))
