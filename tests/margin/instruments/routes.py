from rates.models import Underlying
from rates.products.models import ExchangeMargin
from rates.securities.models import Bond, ForeignIndex, ReducedMargin, ShareTerms, Split, TakeOverBid
from tests.desk import DAY, DECEMBER
from tests.securities import index_with_units, members, product, security
from tests.walk import ALL, Route, resource

TABLES = (
    *("reduced-margins", "take-over-bids", "bonds", "index-units", "index-members", "foreign-indices"),
    *("share-terms", "splits", "futures-margins"),
)
ONE_INDEX = Route(ALL, arguments=lambda desk: [Underlying.objects.get(symbol="IDX").pk], shared=True)

ROUTES = {
    **{f"instruments:{name}": Route(ALL) for name in ("securities", *TABLES)},
    **{name: route for table in TABLES for name, route in resource(table, ALL, write={"clerk"}).items()},
    "instruments:index": ONE_INDEX,
    "api:index-tests-detail": ONE_INDEX,
    "api:basket-tests-detail": Route(ALL),
}


def furnish(desk):
    desk.account("BASKET")
    index, _ = index_with_units()
    (share,) = members(index, 1)
    ForeignIndex.objects.create(index=index)
    ReducedMargin.objects.create(underlying=share, effective_from=DAY)
    ShareTerms.objects.create(underlying=share, effective_from=DAY, eligibility="guaranteed")
    TakeOverBid.objects.create(underlying=share, effective_from=DAY, price=35, sought=100)
    Split.objects.create(underlying=share, effective_from=DAY, new_shares=2, old_shares=1)
    Bond.objects.create(underlying=security("B05", "bond"), maturity=DECEMBER)
    ExchangeMargin.objects.create(product=product("IDF", index, kind="future"), effective_from=DAY, speculator=1)
