from datetime import date

from rates.history.rebuild import update_rates
from rates.models import GroupReview, ResetPeriod, TrackingPair, TrackingRate, Underlying
from tests.walk import ALL, Route, resource

KEEPERS = {"regulator", "clerk"}

ROUTES = {
    **resource("underlyings", ALL, write={"clerk"}),
    **resource("closes", ALL, write={"clerk"}),
    "api:closes-confirm": Route((), write=KEEPERS),
    **resource("margin-rates", ALL, write=KEEPERS),
    **resource("tracking-pairs", ALL, write=KEEPERS),
    **resource("computed-rates", ALL),
    **resource("tracking-rates", ALL, write={"regulator"}),
    **resource("reset-periods", ALL, write={"regulator"}),
    **resource("group-tables", ALL, write={"regulator"}),
    **resource("group-memberships", ALL, write={"regulator"}),
    **resource("group-reviews", ALL, write={"regulator"}),
}


def furnish(desk):
    day = date(2005, 10, 3)
    pair = TrackingPair.objects.create(first=desk.usd, second=Underlying.objects.get(symbol="HKD"))
    TrackingRate.objects.create(pair=pair, effective_from=day, rate=1)
    ResetPeriod.objects.create(asset_class="index", effective_from=day, days=21)
    facts = {field.name: True for field in GroupReview._meta.fields if field.name.startswith(("is_", "has_"))}
    GroupReview.objects.create(currency=desk.usd, date=day, **facts)
    desk.close("ARS", "0.4")
    update_rates(Underlying.objects.get(symbol="ARS").pk)
