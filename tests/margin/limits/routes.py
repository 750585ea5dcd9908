from margin.limits.holders.models import JointHolder
from margin.limits.models import LimitNotice, TradingVolume
from margin.limits.reports.filing import file_immediate_report
from margin.limits.reports.models import ImmediateReport, ReportingRegime
from rates.models import Underlying
from tests.desk import DAY
from tests.margin.limits.scenarios import calls, file, group, noon, report_of, request
from tests.walk import ALL, Route, resource

REGULATOR, OFFICER = {"regulator"}, {"officer"}
BOTH = REGULATOR | OFFICER
READERS = ALL - {"clerk"}
EDITORS = ALL - {"auditor"}


def the_firm(desk):
    return [desk.alpha.pk, 0]


def first_version(desk):
    return [report_of(desk.alpha).pk, 1]


ROUTES = {
    "limits:totals": Route(ALL),
    "limits:schedule": Route(ALL),
    "limits:holder": Route(ALL, arguments=the_firm),
    "limits:market-holder": Route(REGULATOR, arguments=the_firm),
    **resource("limit-notices", ALL, write={"regulator", "clerk"}),
    **resource("trading-volumes", ALL, write={"regulator", "clerk"}),
    **resource("large-positions", ALL),
    "api:position-limits-list": Route(ALL),
    "api:holder-positions-list": Route(ALL),
    "holders:groups": Route(ALL),
    "holders:group": Route(ALL),
    **{f"holders:{name}": Route(EDITORS, EDITORS) for name in ("new-group", "edit-group", "new-member", "member")},
    "holders:joint-holders": Route(ALL),
    **{f"holders:{name}": Route(EDITORS, EDITORS) for name in ("new-joint-holder", "joint-holder")},
    **resource("joint-holders", ALL, write=EDITORS),
    "holders:suggestions": Route(REGULATOR, REGULATOR),
    **resource("holder-groups", ALL, write=EDITORS),
    **resource("holder-group-members", ALL, write=EDITORS),
    **{f"api:suggested-links-{name}": Route(REGULATOR, REGULATOR) for name in ("list", "link", "dismiss")},
    "exemptions:list": Route(READERS),
    "exemptions:detail": Route(READERS),
    "exemptions:request": Route(BOTH, BOTH),
    **{f"exemptions:{name}": Route(REGULATOR, REGULATOR) for name in ("grant", "refuse")},
    **resource("exemptions", READERS, write=BOTH),
    **{f"api:exemptions-{name}": Route(REGULATOR, REGULATOR) for name in ("grant", "refuse")},
    **{f"reports:{name}": Route(READERS) for name in ("weeklies", "weekly", "immediates", "immediate")},
    **{f"reports:{name}": Route(READERS, arguments=first_version) for name in ("version", "differences")},
    **{f"reports:{name}": Route(OFFICER, OFFICER) for name in ("file", "correct", "new-immediate")},
    "reports:week": Route(REGULATOR),
    **resource("weekly-reports", READERS),
    **resource("reporting-regimes", READERS),
    **{f"api:weekly-reports-{name}": Route(OFFICER, OFFICER) for name in ("file", "correct")},
    "api:weekly-reports-market-totals": Route(REGULATOR),
    **resource("weekly-report-versions", READERS),
    **{f"api:weekly-report-versions-{name}": Route(READERS) for name in ("pdf", "csv", "xlsx")},
    **resource("immediate-reports", READERS, write=OFFICER),
    "api:immediate-reports-pdf": Route(READERS),
    "pretrade:check": Route(BOTH),
    "api:order-checks-list": Route(BOTH, BOTH),
}


def furnish(desk):
    ReportingRegime.objects.create(effective_from="2005-01-03", is_daily=False)
    account = calls(desk, "LIMITS-1", 80_000)
    group("Alpha family", account, participant=desk.alpha)
    JointHolder.unscoped.create(account=account, client=desk.account("LIMITS-2").client)
    request(desk, account)
    file(desk)
    report = ImmediateReport(participant=desk.alpha, underlying=desk.usd, side="bullish", reason="exceeded")
    file_immediate_report(report, desk.user("officer"), noon(DAY))
    share = Underlying.objects.create(symbol="LIMITED", asset_class="equity", name_en="Limited")
    TradingVolume.objects.create(underlying=share, effective_from=DAY, six_month_volume=1)
    LimitNotice.objects.create(underlying=share, effective_from=DAY, limit=100)
