"""The own records that a person may see, and the filters that the page and the API share."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import DateFilter, ModelChoiceFilter

from accounts.models import Participant
from accounts.own_market.models import OwnQuote
from rates.models import Underlying
from rates.products.models import Product, Series
from tabular.web.filters import FilterSet, KeyFilter, SearchFilter

_RELATED = {
    Underlying: ["owner", "currency"],
    Product: ["owner", "underlying"],
    Series: ["owner", "product__underlying", "future__product"],
    OwnQuote: ["participant", "underlying", "series__product"],
}


def own_rows(model: Any, user: Any) -> QuerySet[Any]:
    if model is OwnQuote:
        rows = OwnQuote.visible_to(user)
    else:
        rows = model.everyones.filter(owner__in=Participant.visible_to(user))
    return rows.select_related(*_RELATED[model])


def _firm(path: str) -> ModelChoiceFilter:
    return ModelChoiceFilter(path, queryset=Participant.unscoped.all(), label=_("Participant"))


class OwnUnderlyingFilters(FilterSet):
    q = SearchFilter("symbol", "name_en", "name_fr")
    participant = _firm("owner")


class OwnProductFilters(FilterSet):
    q = SearchFilter("symbol", "underlying__symbol")
    participant = _firm("owner")


class OwnSeriesFilters(FilterSet):
    q = SearchFilter("product__symbol", "product__underlying__symbol")
    participant = _firm("owner")


class OwnQuoteFilters(FilterSet):
    q = SearchFilter("underlying__symbol", "series__product__symbol")
    participant = _firm("participant")
    date = DateFilter(label=_("Date"))
    underlying = KeyFilter()
    series = KeyFilter()
