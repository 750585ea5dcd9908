"""One box that finds a participant, a client, an account or a series."""

from dataclasses import dataclass
from typing import Any

from django.db.models import CharField, QuerySet, Value
from django.db.models.functions import Cast, Concat, Replace, Substr, Upper
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Client, Participant
from margin.dashboard.links import address
from rates.products.models import Series
from tabular.web.navigation import Link
from tabular.web.pages import Page
from tabular.web.queries import search

_MOST = 10


@dataclass(frozen=True)
class Found:
    title: Any
    rows: list[tuple[Link, Any]]  # each with what tells it from its namesakes
    more: str = ""

    @property
    def first_rows(self) -> list[tuple[Link, Any]]:
        return self.rows[:_MOST]

    @property
    def has_more(self) -> bool:
        return len(self.rows) > _MOST


def _series_with_codes() -> QuerySet[Any]:
    """Each with the second half of its symbol, such as 051216C120.0000."""
    expiry = Substr(Replace(Cast("expiry", CharField()), Value("-")), 3)
    code = Concat(expiry, Upper(Substr("kind", 1, 1)), Cast("strike", CharField()), output_field=CharField())
    return Series.objects.alias(code=code).select_related("product__underlying").order_by("-expiry", "strike")


def _without_idle_zeros(word: str) -> str:
    """Databases write 120.50 as 120.5 or 120.5000."""
    return word.rstrip("0").rstrip(".") if "." in word else word


class Search(Page):
    permission_required = ("accounts.view_participant", "accounts.view_client", "accounts.view_account")
    title = _("Search")
    template_name = "dashboard/search.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        text = self.request.GET.get("q", "").strip()
        found = [each for each in self._find(text) if each.rows] if text else []
        return super().get_context_data(text=text, found=found, **kwargs)

    def _find(self, text: str) -> list[Found]:
        def first(rows: QuerySet[Any], *fields: str, words: str = text) -> QuerySet[Any]:
            return search(rows, fields, words)[: _MOST + 1]

        firms = first(Participant.visible_to(self.user), "code", "name")
        clients = first(Client.visible_to(self.user).select_related("participant"), "name", "reference", "identifier")
        accounts = first(Account.visible_to(self.user).select_related("participant"), "number")
        symbol = " ".join(map(_without_idle_zeros, text.split()))
        series = first(_series_with_codes(), "product__symbol", "product__underlying__symbol", "code", words=symbol)
        return [
            Found(
                _("Participants"),
                [(Link(each.name, address("participant", each.pk)), each.code) for each in firms],
                address("participants", q=text),
            ),
            Found(
                _("Clients"),
                [(Link(str(each), address("client", each.pk)), each.participant) for each in clients],
                address("clients", q=text),
            ),
            Found(
                _("Accounts"),
                [(Link(each.number, address("account", each.pk)), each.participant) for each in accounts],
                address("accounts", q=text),
            ),
            Found(
                _("Option and futures series"),
                [(Link(str(each), address("prices", series=each.pk)), each.product.underlying) for each in series],
                address("series"),
            ),
        ]
