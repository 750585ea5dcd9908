from margin.rulebooks.models import ParameterValue, RulebookPeriod, SpecialRequirement
from tests.desk import DAY
from tests.walk import ALL, Route, resource

ROUTES = {
    "rulebooks:choose": Route(()),
    **{f"rulebooks:{name}": Route(ALL) for name in ("articles", "parameters", "periods", "amendments", "special")},
    "rulebooks:article": Route(ALL, arguments=lambda desk: ["bourse-2006", "9603"], shared=True),
    "api:rulebooks-list": Route(ALL),
    "api:rulebooks-detail": Route(ALL, arguments=lambda desk: ["us"], shared=True),
    **resource("rulebook-periods", ALL),
    **resource("amended-parameters", ALL),
    **resource("special-requirements", ALL, write={"regulator"}),
}


def furnish(desk):
    RulebookPeriod.objects.create(rulebook="bourse-2006", effective_from=DAY)
    ParameterValue.objects.create(rulebook="ciro", parameter="index_floor", effective_from=DAY, value=3)
    SpecialRequirement.unscoped.create(reference="D-1", effective_from=DAY, account=desk.account("SPECIAL"), amount=1)
