from decimal import ROUND_HALF_UP
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Account
from margin.dashboard.rulebooks.api import DateQuerySerializer, date_asked
from margin.instruments.reports import basket_reports, index_report
from margin.instruments.views.securities import READ_SECURITIES
from margin.runs.indices import Indices
from rates.models import AssetClass, Underlying
from tabular.web.rest.serializers import MessageField, MoneyField, Serializer
from tabular.web.rest.views import ViewSet


def _figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, 6, rounding=ROUND_HALF_UP, **options)


class _VerdictSerializer(Serializer):
    symbol = serializers.CharField()
    qualifies = serializers.BooleanField(allow_null=True, help_text="Null if it cannot be tested.")
    faults = serializers.ListField(child=MessageField())


class IndexWeightSerializer(Serializer):
    symbol = serializers.CharField()
    weight = _figure()
    capitalization = MoneyField()


class IndexTestSerializer(_VerdictSerializer):
    since = serializers.DateField(allow_null=True)
    average_capitalization = MoneyField(allow_null=True)
    members = IndexWeightSerializer(many=True)


class BasketWeightSerializer(Serializer):
    symbol = serializers.CharField()
    index_weight, basket_weight, margin_rate = _figure(), _figure(), _figure(allow_null=True)


class BasketTestSerializer(_VerdictSerializer):
    value, incremental_margin = MoneyField(allow_null=True), MoneyField(allow_null=True)
    cumulative_weight, least_weight = _figure(allow_null=True), _figure(allow_null=True)
    members = BasketWeightSerializer(many=True)


class AccountBasketsSerializer(Serializer):
    baskets = BasketTestSerializer(many=True)


class IndexTestViewSet(ViewSet):
    model, serializer_class, permission_required = Underlying, IndexTestSerializer, READ_SECURITIES

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().filter(asset_class=AssetClass.INDEX)

    @extend_schema(parameters=[DateQuerySerializer])
    def retrieve(self, request: Request, pk: str) -> Response:
        """Article 9001's tests of the index that has this underlying's id. Weights are in per cent."""
        index = self.get_object()
        return Response(IndexTestSerializer(index_report(Indices.on(date_asked(request)), index.pk)).data)


class BasketTestViewSet(ViewSet):
    model, serializer_class, permission_required = Account, AccountBasketsSerializer, "positions.view_position"

    @extend_schema(parameters=[DateQuerySerializer])
    def retrieve(self, request: Request, pk: str) -> Response:
        """Whether each basket of the account that has this id qualifies. Weights and rates are in per cent."""
        baskets = list(basket_reports(self.get_object(), date_asked(request)))
        return Response(AccountBasketsSerializer({"baskets": baskets}).data)


ROUTES = {"index-tests": IndexTestViewSet, "basket-tests": BasketTestViewSet}
