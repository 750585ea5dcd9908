"""The page of firms' own records, with a tab for each kind. A clerk adopts them here."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.own_market import filters, tables
from accounts.own_market.adoption import MOST_AT_ONCE, PERMISSION, Outcome, adopt
from accounts.own_market.models import OwnQuote
from rates.models import Close, Underlying
from rates.products.models import Price, Product, Series
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.scoping import visible
from tabular.web.tables import Table

_TABS = {"underlyings": _("Underlyings"), "products": _("Products"), "series": _("Series"), "prices": _("Prices")}
_MOST_CAUSES = 10


def tell(request: HttpRequest, outcome: Outcome) -> None:
    if outcome.adopted:
        messages.success(request, gettext("Rows adopted: %(count)s.") % {"count": outcome.adopted})
    for name, cause in outcome.refused[:_MOST_CAUSES]:
        messages.warning(request, gettext("%(name)s was not adopted. %(cause)s") % {"name": name, "cause": cause})
    if others := len(outcome.refused[_MOST_CAUSES:]):
        messages.warning(request, gettext("Other rows that were not adopted: %(count)s.") % {"count": others})


class _OwnList(ListPage):
    permission_required = "own_market.view_ownquote"
    template_name = "own_market/list.html"
    title = _("Firms' own records")
    description = _(
        "What a firm's files gave and the desk lacks. Each bears on that firm's figures alone, until a clerk adopts it "
        "or the desk records the same thing."
    )

    def get_queryset(self) -> QuerySet[Any]:
        return filters.own_rows(self.model, self.user)

    def get_table(self) -> Table:
        table = super().get_table()
        if not self.user.has_perm(PERMISSION):
            table.columns.hide("choose")
        return table

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        urls = {reverse(f"own_market:{name}"): label for name, label in _TABS.items()}
        tabs = [Link(label, url, url == self.request.path) for url, label in urls.items()]
        return super().get_context_data(tabs=tabs, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.user.has_perm(PERMISSION):
            raise PermissionDenied
        rows: Any = self.get_rows()
        if "all" not in request.POST:
            ids = [text for text in request.POST.getlist("ids") if text.isascii() and text.isdigit() and len(text) < 19]
            rows = rows.filter(pk__in=ids[:MOST_AT_ONCE])
        chosen = list(rows[: MOST_AT_ONCE + 1])
        if not chosen:
            messages.warning(request, gettext("Choose at least one row."))
        elif len(chosen) > MOST_AT_ONCE:
            text = gettext("At most %(most)s rows are adopted at once. Repeat this, or narrow the filters.")
            messages.warning(request, text % {"most": MOST_AT_ONCE})
        tell(request, adopt(chosen[:MOST_AT_ONCE], self.user))
        return redirect(request.get_full_path())


class Underlyings(_OwnList):
    model, table_class, filterset_class = Underlying, tables.UnderlyingTable, filters.OwnUnderlyingFilters


class Products(_OwnList):
    model, table_class, filterset_class = Product, tables.ProductTable, filters.OwnProductFilters


class SeriesList(_OwnList):
    model, table_class, filterset_class = Series, tables.SeriesTable, filters.OwnSeriesFilters


class Prices(_OwnList):
    model, table_class, filterset_class = OwnQuote, tables.QuoteTable, filters.OwnQuoteFilters

    def get_queryset(self) -> QuerySet[Any]:
        closes = Close.objects.filter(underlying=OuterRef("underlying"), date=OuterRef("date"))
        prices = visible(Price, self.user).filter(series=OuterRef("series"), date=OuterRef("date"))
        desks = (Subquery(rows.order_by().values("value")) for rows in (closes, prices))
        quotes: QuerySet[Any] = super().get_queryset().annotate(desk_price=Coalesce(*desks))
        return quotes
