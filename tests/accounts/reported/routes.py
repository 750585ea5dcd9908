from accounts.reported.models import ReportedRequirement
from tests.desk import DAY
from tests.walk import ALL, Route, resource

ROUTES = {
    "reported:comparison": Route(ALL),
    "api:requirement-differences-list": Route(ALL),
    **resource("firm-requirements", ALL, write={"regulator", "officer", "clerk"}),
}


def furnish(desk):
    ReportedRequirement.unscoped.create(account=desk.account("REPORTED"), date=DAY, requirement=100)
