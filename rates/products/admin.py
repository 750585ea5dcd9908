from contextlib import suppress
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from rates.products.models import ExchangeMargin, Price, Product, Series
from rates.products.quoting import quoted
from tabular.problems import BadValue
from tabular.symbols import option_symbol
from tabular.web import formats
from tabular.web.admin import Admin


class SymbolSearchAdmin(Admin):
    """Also finds a series by its whole symbol, which no one field holds."""

    path_to_series = ""

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], text: str) -> tuple[QuerySet[Any], bool]:
        with suppress(BadValue):
            if (found := option_symbol(text)) and found.root.isprintable():
                terms = {
                    "product__symbol": found.root,
                    "expiry": found.expiry,
                    "kind": found.kind,
                    "strike": found.strike,
                }
                return rows.filter(**{self.path_to_series + name: value for name, value in terms.items()}), False
        return super().get_search_results(request, rows, text)


@admin.register(Product)
class ProductAdmin(Admin):
    list_display = ["symbol", "kind", "underlying", "unit", "style", "clearing_house", "is_sponsored"]
    list_filter = ["kind", "underlying__asset_class", "clearing_house"]
    list_select_related = ["underlying"]
    autocomplete_fields = ["underlying", "against", "futures"]
    search_fields = ["symbol", "underlying__symbol"]


@admin.register(Series)
class SeriesAdmin(SymbolSearchAdmin):
    list_display = ["__str__", "product", "kind", "expiry", "strike_figure"]
    list_filter = ["product", "kind"]
    autocomplete_fields = ["product", "future"]
    search_fields = ["product__symbol", "kind", "expiry", "strike"]
    date_hierarchy = "expiry"

    def choice_label(self, row: Series) -> str:
        return f"{row} · {row.owner.code}" if row.owner else str(row)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Series]:
        return super().get_queryset(request).select_related("product__underlying")

    @admin.display(description=Series._meta.get_field("strike").verbose_name, ordering="strike")
    def strike_figure(self, row: Series) -> str | None:
        return None if row.strike is None else quoted(row.strike, row.product)


@admin.register(Price)
class PriceAdmin(SymbolSearchAdmin):
    path_to_series = "series__"
    list_display = ["date", "series", "value_figure", "volatility"]
    shown_as = {"volatility": formats.percent}
    list_filter = ["series__product"]
    list_select_related = ["series__product__underlying"]
    autocomplete_fields = ["series"]
    search_fields = ["series__product__symbol", "series__expiry", "series__strike"]
    date_hierarchy = "date"

    @admin.display(description=Price._meta.get_field("value").verbose_name, ordering="value")
    def value_figure(self, row: Price) -> str:
        return quoted(row.value, row.series.product)


@admin.register(ExchangeMargin)
class ExchangeMarginAdmin(Admin):
    list_display = ["effective_from", "product", "expiry", "speculator", "hedger", "spread"]
    list_select_related = ["product"]
    autocomplete_fields = ["product"]
    search_fields = ["product__symbol"]
    date_hierarchy = "effective_from"
