"""The records that are no participant's: products, series, prices and issuers."""

from django.utils.translation import gettext_lazy as _

from accounts.positions.models import Issuer
from margin.dashboard import filters
from margin.dashboard.links import address
from margin.dashboard.views.records import RecordList
from rates.products.models import Price, Product, Series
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


class Products(RecordList):
    model, table_class = Product, ProductTable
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
