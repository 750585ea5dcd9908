"""The records that are no participant's: products, series, prices and issuers."""

from django.utils.translation import gettext_lazy as _

from accounts.positions.models import Issuer
from margin.dashboard import filters
from margin.dashboard.links import address
from margin.dashboard.views.records import RecordList
from rates.products.models import Price, Product, Series
from tabular.web import formats
from tabular.web.navigation import Link
from tabular.web.tables import Column, MoneyColumn, PercentColumn, PriceColumn, Table


class ProductTable(Table):
    symbol = Column(linkify=lambda record: address("series", product=record.pk))
    underlying = Column(_("Underlying"), accessor="underlying__symbol")
    futures_exchange = Column(visible=False)

    class Meta:
        model = Product
        fields = [
            "symbol",
            "kind",
            "underlying",
            "futures",
            "unit",
            "style",
            "settlement",
            "clearing_house",
            "is_sponsored",
        ]

    def render_style(self, value: str, record: Product) -> str:
        """A futures contract is not exercised."""
        return formats.MISSING if record.kind == Product.Kind.FUTURE else value

    def value_style(self, value: str) -> str:
        return value


class Products(RecordList):
    model, table_class, filterset_class = Product, ProductTable, filters.ProductFilters
    related = ["underlying", "futures"]
    upload_kind = "products"

    def get_actions(self) -> list[Link]:
        return [Link(_("All series"), address("series")), *super().get_actions()]


class SeriesTable(Table):
    symbol = Column(
        _("Symbol"),
        accessor="pk",
        orderable=False,
        exclude_from_export=True,
        linkify=lambda record: address("prices", series=record.pk),
    )
    strike = PriceColumn()

    class Meta:
        model = Series
        fields = ["symbol", "product", "kind", "expiry", "strike"]

    def render_symbol(self, record: Series) -> str:
        return str(record)


class SeriesList(RecordList):
    model, table_class, filterset_class = Series, SeriesTable, filters.SeriesFilters
    related = ["product"]
    description = _("A currency option’s strike is in Canadian cents a unit. Others are in dollars or points.")
    upload_kind = "series"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Products"), address("products"))]


class PriceTable(Table):
    series = Column(linkify=lambda record: address("positions", day=record.date, series=record.series_id))
    value = PriceColumn()
    volatility = PercentColumn()

    class Meta:
        model = Price
        fields = ["date", "series", "value", "volatility"]


class Prices(RecordList):
    model, table_class, filterset_class = Price, PriceTable, filters.PriceFilters
    related = ["series__product"]
    description = _("A currency option’s price is in Canadian cents a unit. Others are in dollars or points.")
    upload_kind = "prices"


class IssuerTable(Table):
    capital_and_surplus = MoneyColumn()

    class Meta:
        model = Issuer
        fields = ["name", "kind", "capital_and_surplus", "approved_on", "approval_withdrawn_on"]


class Issuers(RecordList):
    model, table_class = Issuer, IssuerTable
    upload_kind = "issuers"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Covers"), address("covers"))]
