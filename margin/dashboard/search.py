"""One box that finds a participant, a client, an account or a series."""

from dataclasses import dataclass
from typing import Any

from django.db.models import CharField, QuerySet, Value
from django.db.models.functions import Cast, Concat, Replace, Substr, Upper
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account, Client, Participant, User
from margin.pages.links import address
from rates.products.models import Series
from tabular.web.queries import search

_MOST = 10


@dataclass(frozen=True)
class Match:
    id: int
    name: str
    detail: str  # what tells it from its namesakes
    url: str


@dataclass(frozen=True)
class Found:
    title: str
    matches: list[Match]
    more: str  # the list that shows the others

    @property
    def first_matches(self) -> list[Match]:
        return self.matches[:_MOST]

    @property
    def has_more(self) -> bool:
        return len(self.matches) > _MOST


def find(user: User, text: str) -> dict[str, Found]:
    def first(rows: QuerySet[Any], *fields: str, words: str = text) -> QuerySet[Any]:
        return search(rows, fields, words)[: _MOST + 1]

    firms = first(Participant.visible_to(user), "code", "name")
    clients = first(Client.visible_to(user).select_related("participant"), "name", "reference", "identifier")
    accounts = first(Account.visible_to(user).select_related("participant"), "number")
    symbol = " ".join(map(_without_idle_zeros, text.split()))
    series = first(_series_with_codes(user), "product__symbol", "product__underlying__symbol", "code", words=symbol)
    return {
        "participants": Found(
            _("Participants"),
            [Match(each.pk, each.name, each.code, address("participant", each.pk)) for each in firms],
            address("participants", q=text),
        ),
        "clients": Found(
            _("Clients"),
            [Match(each.pk, str(each), each.participant.name, address("client", each.pk)) for each in clients],
            address("clients", q=text),
        ),
        "accounts": Found(
            _("Accounts"),
            [Match(each.pk, each.number, each.participant.name, address("account", each.pk)) for each in accounts],
            address("accounts", q=text),
        ),
        "series": Found(
            _("Option and futures series"),
            [Match(each.pk, str(each), _what_it_is_on(each), _prices_of(each)) for each in series],
            address("series"),
        ),
    }


def _what_it_is_on(series: Series) -> str:
    underlying = series.product.underlying
    return f"{underlying} · {series.owner.code}" if series.owner else str(underlying)


def _prices_of(series: Series) -> str:
    if series.owner_id:
        return reverse("own_market:prices", query={"series": series.pk})
    return address("prices", series=series.pk)


def _series_with_codes(user: User) -> QuerySet[Any]:
    """Return the series that the user may name, each with the second half of its symbol, such as 051216C120.0000."""
    expiry = Substr(Replace(Cast("expiry", CharField()), Value("-")), 3)
    code = Concat(expiry, Upper(Substr("kind", 1, 1)), Cast("strike", CharField()), output_field=CharField())
    return (
        Series.usable_by(user)
        .alias(code=code)
        .select_related("product__underlying", "owner")
        .order_by("-expiry", "strike")
    )


def _without_idle_zeros(word: str) -> str:
    """Strip a number's trailing zeros, since databases write 120.50 as 120.5 or 120.5000."""
    return word.rstrip("0").rstrip(".") if "." in word else word
