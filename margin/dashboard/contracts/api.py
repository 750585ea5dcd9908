import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Account
from margin.contracts.models import ContractTerms, Eligibility, Fixing
from margin.contracts.specification import Specification, bourse_options, specifications
from margin.contracts.statements import SettlementStatement
from margin.contracts.uploads import ELIGIBILITY_FIELDS, TERMS_FIELDS
from margin.dashboard.contracts.filters import HolderFilters
from margin.dashboard.contracts.views.products import ProductList
from rates.products.models import Product
from tabular.web.rest.serializers import MessageField, ModelSerializer, MoneyField, Serializer, validated
from tabular.web.rest.views import ViewSet, WriteViewSet


class ContractTermsSerializer(ModelSerializer):
    class Meta:
        model = ContractTerms
        fields = ["id", *TERMS_FIELDS]
        validators: list[Any] = []  # The model's own constraints are checked, and they leave `product` optional.
        extra_kwargs = {"product": {"required": False}}


class ContractTermsViewSet(WriteViewSet):
    """Ticks, strike intervals, listed months and expiry, by class of options or by product."""

    model = ContractTerms
    serializer_class = ContractTermsSerializer
    filterset_fields = ["option_class", "product"]


class EligibilitySerializer(ModelSerializer):
    class Meta:
        model = Eligibility
        fields = ["id", *ELIGIBILITY_FIELDS]


class EligibilityViewSet(WriteViewSet):
    """The facts on which article 6602 judges a product's underlying."""

    model = Eligibility
    serializer_class = EligibilitySerializer
    filterset_fields = ["product"]


class FixingSerializer(ModelSerializer):
    class Meta:
        model = Fixing
        fields = ["id", "underlying", "date", "value", "exchange_rate", "note"]


class FixingViewSet(WriteViewSet):
    """The prices at which expiries settle in cash."""

    model = Fixing
    serializer_class = FixingSerializer
    filterset_fields = ["underlying", "date"]


class ContractDaySerializer(Serializer):
    date = serializers.DateField(default=timezone.localdate, help_text="Today by default.")


class OrderQuerySerializer(ContractDaySerializer):
    expiry = serializers.DateField()
    strike = serializers.DecimalField(14, 6, min_value=0, default=None)
    premium = serializers.DecimalField(14, 6, min_value=0, default=None)
    at = serializers.TimeField(default=None, help_text="Eastern time, to check the trading hours.")


class ConditionSerializer(Serializer):
    article = serializers.CharField()
    text = MessageField()
    is_met = serializers.BooleanField(allow_null=True)


class ContractMonthSerializer(Serializer):
    expiry = serializers.DateField(source="day")
    last_trading_day = serializers.DateField()


class SpecificationSerializer(Serializer):
    product = serializers.IntegerField(source="product.pk")
    symbol = serializers.CharField(source="product.symbol")
    date = serializers.DateField(source="day")
    terms = ContractTermsSerializer()
    tick_value = serializers.DecimalField(None, None)
    is_eligible = serializers.BooleanField(allow_null=True)
    conditions = ConditionSerializer(many=True)
    listed_months = ContractMonthSerializer(many=True, allow_null=True)


class FaultSerializer(Serializer):
    rule = serializers.CharField()
    article = serializers.CharField()
    message = MessageField()


class OrderCheckSerializer(Serializer):
    conforms = serializers.BooleanField()
    faults = FaultSerializer(many=True)


def _asked(query: type[Serializer], request: Request) -> dict[str, Any]:
    return validated(query(data=request.query_params))


class SpecificationViewSet(ViewSet):
    """The Bourse's option products, by the product's id: terms in force, eligibility and listed months."""

    model = Product
    permission_required = "contracts.view_contractterms"
    serializer_class = SpecificationSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return bourse_options()

    def _specification(self, day: datetime.date) -> Specification:
        for specification in specifications(day, bourse_options().filter(pk=self.get_object().pk)):
            return specification
        raise NotFound(ProductList.empty_text)

    @extend_schema(parameters=[ContractDaySerializer])
    def list(self, request: Request) -> Response:
        found: Any = specifications(_asked(ContractDaySerializer, request)["date"], bourse_options())
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(found), many=True).data)

    @extend_schema(parameters=[ContractDaySerializer])
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(self._specification(_asked(ContractDaySerializer, request)["date"])).data)

    @extend_schema(parameters=[OrderQuerySerializer], responses=OrderCheckSerializer)
    @action(detail=True)
    def check(self, request: Request, pk: str) -> Response:
        """Whether a series may trade on a day, at a premium. Strike and premium are as quoted."""
        order = _asked(OrderQuerySerializer, request)
        faults = self._specification(order.pop("date")).order_faults(**order)
        return Response(OrderCheckSerializer({"conforms": not faults, "faults": faults}).data)


class ExpiryQuerySerializer(Serializer):
    date = serializers.DateField(help_text="The expiry day.")


class SettlementLineSerializer(Serializer):
    series = serializers.IntegerField(source="series.pk")
    symbol = serializers.CharField(source="series")
    quantity = serializers.IntegerField()
    fixing = serializers.DecimalField(None, None, source="fixing.value", allow_null=True)
    contract_value = MoneyField(allow_null=True)
    amount = MoneyField(allow_null=True)


class AccountSettlementSerializer(Serializer):
    participant = serializers.IntegerField(source="account.participant_id")
    account = serializers.IntegerField(source="account.pk")
    number = serializers.CharField(source="account.number")
    net = MoneyField(allow_null=True)
    lines = SettlementLineSerializer(many=True)


class SettlementStatementSerializer(Serializer):
    date = serializers.DateField(source="day")
    warnings = serializers.ListField(child=MessageField())
    accounts = AccountSettlementSerializer(many=True)


class SettlementViewSet(ViewSet):
    model = Account
    permission_required = "contracts.view_fixing"
    serializer_class = SettlementStatementSerializer
    filterset_class = HolderFilters

    @extend_schema(parameters=[ExpiryQuerySerializer], filters=True)
    @action(detail=False)
    def statement(self, request: Request) -> Response:
        """What each account receives on an expiry day, or pays when below zero. Null while the fixing is missing."""
        day = _asked(ExpiryQuerySerializer, request)["date"]
        return Response(self.get_serializer(SettlementStatement(day, self.filter_queryset(self.get_queryset()))).data)


ROUTES = {
    "contract-terms": ContractTermsViewSet,
    "eligibility": EligibilityViewSet,
    "fixings": FixingViewSet,
    "contracts": SpecificationViewSet,
    "settlement": SettlementViewSet,
}
