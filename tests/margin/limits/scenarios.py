"""Short ways to set up limits, groups and reports on the test desk. Each leaves the totals up to date."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from margin.findings.models import Finding
from margin.limits.exemptions import service
from margin.limits.exemptions.models import Decision, Exemption
from margin.limits.holders.models import HolderGroup, Member
from margin.limits.models import Total
from margin.limits.recount import recount_everything_due
from margin.limits.reports import filing
from margin.limits.reports.drafting import draft_stale_reports
from margin.limits.reports.models import WeeklyReport
from tests.desk import DAY

MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (date(2005, 10, day) for day in (24, 25, 26, 27))


def settle():
    """What the workers would do, without the margin runs."""
    recount_everything_due()
    draft_stale_reports()


def noon(day):
    return datetime(day.year, day.month, day.day, 12, tzinfo=ZoneInfo("America/Toronto"))


def calls(desk, number, contracts, day=DAY, participant=None, **client):
    account = desk.account(number, participant=participant, **client)
    desk.hold(account, contracts, desk.series("call", "120"), day)
    settle()
    return account


def group(name, *accounts, participant=None, **dates):
    made = HolderGroup.unscoped.create(name=name, participant=participant)
    for account in accounts:
        Member.unscoped.create(group=made, participant=account.participant, client=account.client, **dates)
    settle()
    return made


def totals(*fields, day=DAY, **filters):
    settle()
    rows = Total.unscoped.filter(date=day, **filters).order_by("holder_name", "side")
    return list(rows.values_list(*fields, flat=len(fields) == 1))


def open_kinds(user=None):
    settle()
    findings = Finding.visible_to(user) if user else Finding.unscoped
    return sorted(findings.filter(closed_on=None).values_list("kind", flat=True))


def request(desk, account, today=DAY, user=None, **fields):
    fields = {"underlying": desk.usd, "side": "bullish", "contracts": 90_000, "justification": "Payables"} | fields
    exemption = Exemption(participant=account.participant, client=account.client, **fields)
    return service.request_exemption(exemption, user or desk.user("officer", account.participant), today)


def grant(desk, exemption, contracts=90_000, effective_from=DAY, **fields):
    decision = Decision(contracts=contracts, effective_from=effective_from, **fields)
    return service.grant(exemption, decision, desk.user("regulator"))


def report_of(participant, day=DAY):
    settle()
    return WeeklyReport.unscoped.get(participant=participant, date=day)


def file(desk, participant=None, on=MONDAY, note=""):
    report = report_of(participant or desk.alpha)
    officer = desk.user("officer", report.participant)
    return filing.file_report(report, report.versions.last().digest, note, officer, noon(on))
