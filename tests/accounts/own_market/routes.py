from tests.accounts.own_market.records import own_product, own_security, own_series, quote
from tests.walk import ALL, Route

_KINDS = ("underlyings", "products", "series", "prices")

ROUTES = {
    **{f"own_market:{kind}": Route(ALL, write={"clerk"}) for kind in _KINDS},
    **{f"api:own-{kind}-list": Route(ALL) for kind in _KINDS},
    **{f"api:own-{kind}-adopt": Route((), write={"clerk"}) for kind in _KINDS},
    **{f"api:own-{kind}-detail": Route(ALL, arguments=lambda desk, k=kind: [desk.own[k].pk]) for kind in _KINDS},
}


def furnish(desk):
    share = own_security(desk.alpha, "ALPHAOWN")
    product = own_product(desk.alpha, "ALPHAOWN", share)
    series = own_series(desk.alpha, product, "call", 20)
    desk.own = dict(zip(_KINDS, [share, product, series, quote(desk.alpha, share, price="20")], strict=True))
