"""Boréal has a margin call in each state, and a case under way about its capital. Chenal's case is overdue."""

from datetime import date, datetime, time

from django.core.files.base import ContentFile
from django.utils import timezone

from accounts.scoping import across_firms
from margin.cases import service
from margin.cases.calls import service as calls
from margin.cases.models import CallTerms, CaseEntry
from margin.cases.tasks import follow_up
from margin.demo.desk import Demo
from margin.findings.models import Finding
from margin.runs.findings import CAPITAL_KINDS, CLIENT_DEFICIENCY
from rates.calendar.service import desk_calendar

AMPLE = 40_000
# By client: the language, how many days ago the call was issued, and the cash on each of the last six days.
CALLS = {
    "Odile Marchand": ("fr", 5, [1500, 1500, AMPLE, AMPLE, AMPLE, AMPLE]),  # met by a deposit
    "Peter Lindqvist": ("en", 5, [1000] * 6),  # restricted
    "Rosalie Thibault": ("fr", 4, [AMPLE, *[1200] * 5]),  # extended
    "Amrit Dhillon": ("en", 3, [AMPLE, AMPLE, *[1400] * 4]),  # due
    "Mathis Gaudreau": ("fr", 1, [*[AMPLE] * 4, -4000, 1500]),  # partly met
}


def after_book(demo: Demo) -> None:
    CallTerms.unscoped.create(participant=demo.participants["BOREAL"], contact="Service du crédit, 514 555-0142")
    put, days = demo.options.series("USX", "put", 2, -2), demo.days[-6:]
    for name, (language, _age, balances) in CALLS.items():
        account = demo.account("BOREAL", name=name, language=language)
        demo.hold(account, -20, put, days)
        for day, cash in zip(days, balances, strict=True):
            demo.cash(account, cash, [day])


@across_firms()
def after_runs(demo: Demo) -> None:
    _work_calls(demo)
    _work_cases(demo)
    follow_up()
    for entry in CaseEntry.scoped.filter(day__lt=demo.today):
        entry.created_at = datetime.combine(entry.day, time(17, 30), timezone.get_current_timezone())
        entry.save()


def _work_calls(demo: Demo) -> None:
    officer, issued = demo.users["officer"], {}
    for name, (_language, age, _balances) in CALLS.items():
        found = Finding.scoped.filter(kind=CLIENT_DEFICIENCY.code, account__client__name=name)
        issued[name] = calls.issue(found.latest("opened_on"), officer, demo.days[-1 - age]).finding
    calls.note(issued["Peter Lindqvist"], officer, "Telephoned twice. No answer.")
    calls.extend(issued["Rosalie Thibault"], officer, _in(demo, 2), "A wire is on its way, as her bank has confirmed.")


def _work_cases(demo: Demo) -> None:
    regulator = demo.users["regulator"]
    alarms = Finding.scoped.filter(kind__in=[kind.code for kind in CAPITAL_KINDS], closed_on=None)
    if finding := alarms.filter(participant=demo.participants["BOREAL"]).first():
        service.assign(finding, regulator, regulator, _in(demo, 2))
        service.write(finding, regulator, "Tell us how you will restore your capital, and by when.")
        service.note_privately(finding, regulator, "The inventory has grown every day. Consider an examination.")
        plan = ContentFile(b"step,amount\nSubordinated loan,400000\nBuy back EUX options,250000\n", "plan.csv")
        service.write(finding, demo.users["officer"], "Our plan is attached. The loan is signed tomorrow.", [plan])
    if finding := alarms.filter(participant=demo.participants["CHENAL"]).first():
        service.assign(finding, regulator, regulator, demo.days[-2], today=demo.days[-3])


def _in(demo: Demo, days: int) -> date:
    return desk_calendar().add(demo.today, days)
