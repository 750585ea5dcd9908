from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.own_market import adoption, filters
from accounts.own_market.models import OwnQuote
from rates.models import Underlying
from rates.products.models import Product, Series
from tabular.web.rest.serializers import ModelSerializer, Serializer, validated
from tabular.web.rest.views import ReadViewSet


class OwnUnderlyingSerializer(ModelSerializer):
    class Meta:
        model = Underlying
        fields = ["id", "owner", "symbol", "asset_class", "name_en", "name_fr", "currency"]


class OwnProductSerializer(ModelSerializer):
    class Meta:
        model = Product
        fields = "__all__"


class OwnSeriesSerializer(ModelSerializer):
    symbol = serializers.CharField(source="__str__", read_only=True)

    class Meta:
        model = Series
        fields = "__all__"


class OwnQuoteSerializer(ModelSerializer):
    facts = serializers.DictField(help_text="By the column of a portfolio file. Rates are in per cent.")

    class Meta:
        model = OwnQuote
        fields = "__all__"


class AdoptionSerializer(Serializer):
    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1), min_length=1, max_length=adoption.MOST_AT_ONCE
    )


class RefusedAdoptionSerializer(Serializer):
    name = serializers.CharField()
    cause = serializers.CharField()


class AdoptionOutcomeSerializer(Serializer):
    adopted = serializers.IntegerField()
    refused = RefusedAdoptionSerializer(many=True)


class _OwnViewSet(ReadViewSet):
    permission_required = "own_market.view_ownquote"

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return filters.own_rows(self.model, self.request.user)

    @extend_schema(request=AdoptionSerializer, responses=AdoptionOutcomeSerializer)
    @action(detail=False, methods=["post"], permission_required=adoption.PERMISSION)
    def adopt(self, request: Request) -> Response:
        """Make these rows the desk's, with the records that they rest on, their prices and their terms."""
        ids = set(validated(AdoptionSerializer(data=request.data))["ids"])
        rows = list(self.get_queryset().filter(pk__in=ids))
        if len(rows) < len(ids):
            raise serializers.ValidationError({"ids": _("One of these is not a firm's own row, or is no longer.")})
        user: Any = request.user
        outcome = adoption.adopt(rows, user)
        refused = [{"name": name, "cause": cause} for name, cause in outcome.refused]
        return Response({"adopted": outcome.adopted, "refused": refused})


class OwnUnderlyingViewSet(_OwnViewSet):
    """Securities and currencies that a firm sent and the desk lacks. An officer sees only the firm's."""

    model, serializer_class, filterset_class = Underlying, OwnUnderlyingSerializer, filters.OwnUnderlyingFilters


class OwnProductViewSet(_OwnViewSet):
    """Classes of contracts that a firm sent and the desk lacks."""

    model, serializer_class, filterset_class = Product, OwnProductSerializer, filters.OwnProductFilters


class OwnSeriesViewSet(_OwnViewSet):
    """Series that a firm sent and the desk lacks. That firm's positions, covers and orders may name them by id."""

    model, serializer_class, filterset_class = Series, OwnSeriesSerializer, filters.OwnSeriesFilters


class OwnQuoteViewSet(_OwnViewSet):
    """The prices, rates and terms that a firm gave. They count only where the desk has none."""

    model, serializer_class, filterset_class = OwnQuote, OwnQuoteSerializer, filters.OwnQuoteFilters


ROUTES = {
    "own-underlyings": OwnUnderlyingViewSet,
    "own-products": OwnProductViewSet,
    "own-series": OwnSeriesViewSet,
    "own-prices": OwnQuoteViewSet,
}
