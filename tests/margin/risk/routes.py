from margin.risk.approvals import propose_assumptions, request_election
from margin.risk.in_force import rates_of
from margin.risk.models import AssumptionSet, Election, RiskFile
from tests.desk import DAY
from tests.walk import ALL, Route, resource

ASKERS = {"officer", "clerk"}


def _decisions(prefix, askers):
    deciders = {"approve": {"regulator"}, "refuse": {"regulator"}, "withdraw": askers}
    return {f"api:{prefix}-{action}": Route(roles, roles) for action, roles in deciders.items()}


ROUTES = {
    "risk:elections": Route(ALL),
    "risk:election-new": Route(ASKERS, ASKERS),
    "risk:election": Route(ALL, ASKERS | {"regulator"}),
    "risk:assumption-sets": Route(ALL),
    "risk:assumption-set-new": Route({"clerk"}, {"clerk"}),
    "risk:assumption-set": Route(ALL, {"clerk", "regulator"}),
    "risk:files": Route(ALL),
    "risk:file-new": Route({"clerk"}, {"clerk"}),
    **resource("risk-files", ALL, {"clerk"}),
    **resource("risk-elections", ALL, ASKERS),
    **resource("risk-assumptions", ALL, {"clerk"}),
    **_decisions("risk-elections", ASKERS),
    **_decisions("risk-assumptions", {"clerk"}),
}


def furnish(desk):
    RiskFile.objects.create(date=DAY.replace(day=3), house="XXX", contract_count=1, sent_by=desk.user("clerk"))
    account = desk.account("SCANNED", "inventory")
    request_election(
        Election(account=account, method="span", effective_from=DAY, reason="Hedged"), desk.user("officer")
    )
    propose_assumptions(AssumptionSet(effective_from=DAY, reason="Notice", **rates_of(None)), desk.user("clerk"))
