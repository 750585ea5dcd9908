"""One box that finds a participant, a client, an account, a security or a series."""

from dataclasses import dataclass
from typing import Any

from django.db.models import CharField, QuerySet, Value
from django.db.models.functions import Cast, Concat, Replace, Substr, Upper
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import Account, Client, Participant, User
from accounts.positions.models import Position, Snapshot
from margin.dashboard.filters import of_security
from margin.dashboard.guide import default_day
from margin.pages.links import address
from rates.models import Underlying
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
    securities = first(Underlying.usable_by(user), "symbol", "name_en", "name_fr")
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
        "securities": Found(
            _("Securities and currencies"),
            [_who_holds(each, user) for each in securities],
            address("positions", q=text),
        ),
        "series": Found(
            _("Option and futures series"),
            [Match(each.pk, str(each), _what_it_is_on(each), _prices_of(each)) for each in series],
            address("series"),
        ),
    }


def _who_holds(security: Underlying, user: User) -> Match:
    """Count the accounts that hold a security or a series on it, on the last day that has positions."""
    snapshots = Snapshot.visible_to(user).filter(date=default_day(user), is_current=True)
    held = of_security(Position.visible_to(user).filter(snapshot__in=snapshots), security.pk)
    count = held.order_by().values("account").distinct().count()
    holders = ngettext("held in %(count)s account", "held in %(count)s accounts", count) % {"count": count}
    return Match(
        security.pk, security.symbol, f"{security.name} · {holders}", address("positions", security=security.pk)
    )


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
