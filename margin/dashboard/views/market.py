"""The records that are no participant's: products, series, prices and issuers."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts.positions.models import Issuer
from margin.dashboard import filters
from margin.pages.links import address
from margin.pages.records import RecordList
from rates.products.models import Price, Product, Series
from rates.products.quoting import quoted
from tabular.web import formats
from tabular.web.navigation import Link
from tabular.web.tables import Column, MoneyColumn, PercentColumn, PriceColumn, Table


class ProductTable(Table):
    symbol = Column(linkify=lambda record: address("series", product=record.pk))
    underlying = Column(_("Underlying"), accessor="underlying__symbol")
    futures_exchange = Column(visible=False)
    against = Column(_("Other currency"), accessor="against__symbol", visible=False)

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

    def render_underlying(self, value: str, record: Product) -> str:
        return f"{value}/{record.against.symbol}" if record.against else value

    def value_underlying(self, value: str) -> str:
        return value

    def render_style(self, value: str, record: Product) -> str:
        """Show no exercise style for futures, which are not exercised."""
        return formats.MISSING if record.kind == Product.Kind.FUTURE else value

    def value_style(self, value: str) -> str:
        return value


class Products(RecordList):
    model, table_class, filterset_class = Product, ProductTable, filters.ProductFilters
    related = ["underlying", "against", "futures"]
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

    def render_strike(self, value: Decimal, record: Series) -> str:
        return quoted(value, record.product)

    def value_strike(self, value: Decimal) -> Decimal:
        return value


class SeriesList(RecordList):
    model, table_class, filterset_class = Series, SeriesTable, filters.SeriesFilters
    related = ["product__underlying"]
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

    def render_value(self, value: Decimal, record: Price) -> str:
        return quoted(value, record.series.product)

    def value_value(self, value: Decimal) -> Decimal:
        return value


class Prices(RecordList):
    model, table_class, filterset_class = Price, PriceTable, filters.PriceFilters
    related = ["series__product__underlying"]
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
        return [Link(_("Escrow receipts and guarantees"), address("covers"))]
