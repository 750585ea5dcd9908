"""The records that are no participant's."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.positions.models import Issuer
from margin.dashboard import filters
from rates.products.models import Price, Product, Series
from tabular.web.rest.serializers import ModelSerializer, serializer_of
from tabular.web.rest.views import WriteViewSet


class IssuerViewSet(WriteViewSet):
    """The institutions that issue escrow receipts and letters of guarantee."""

    model, serializer_class = Issuer, serializer_of(Issuer)


class ProductViewSet(WriteViewSet):
    """Classes of contracts, such as USX."""

    model, serializer_class = Product, serializer_of(Product)
    filterset_fields = ["symbol", "underlying"]


class SeriesSerializer(ModelSerializer):
    symbol = serializers.CharField(source="__str__", read_only=True)

    class Meta:
        model = Series
        fields = "__all__"


class SeriesViewSet(WriteViewSet):
    """Series of options, futures and warrants. A currency option's strike is in Canadian cents a unit."""

    model, serializer_class, filterset_class = Series, SeriesSerializer, filters.SeriesFilters

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("product")


class PriceViewSet(WriteViewSet):
    """The daily prices of series. A currency option's price is in Canadian cents a unit."""

    model, serializer_class, filterset_class = Price, serializer_of(Price), filters.PriceFilters
