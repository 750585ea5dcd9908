from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from margin.house.figures import house_figure, under_house_margin
from margin.house.filters import HouseRateFilters
from margin.house.models import HouseRate
from margin.runs.models import AccountResult
from tabular.web.rest.serializers import MoneyField, Serializer, serializer_of
from tabular.web.rest.views import ViewSet, WriteViewSet


class HouseRateViewSet(WriteViewSet):
    """A participant's own rates, in per cent, each on an underlying or in place of one of the rulebook's."""

    model, serializer_class, filterset_class = HouseRate, serializer_of(HouseRate), HouseRateFilters


class HouseFigureSerializer(Serializer):
    regulatory_requirement, surcharge, requirement = MoneyField(), MoneyField(), MoneyField()
    call = MoneyField(allow_null=True)
    rates = serializers.DictField()
    lines = serializers.ListField(child=serializers.DictField())


class HouseFigureViewSet(ViewSet):
    model, serializer_class, permission_required = AccountResult, HouseFigureSerializer, "house.view_houserate"

    def retrieve(self, request: Request, pk: str) -> Response:
        """The house figure of the account result that has this id. Not found if no house rate concerned it."""
        if (figure := house_figure(self.get_object())) is None:
            raise Http404
        return Response(HouseFigureSerializer(figure).data)


class HouseCallSerializer(Serializer):
    result = serializers.IntegerField(source="pk")
    date = serializers.DateField()
    participant = serializers.IntegerField(source="participant_id")
    account = serializers.IntegerField(source="account_id")
    regulatory_requirement = MoneyField(source="requirement")
    requirement = MoneyField(source="house_requirement")
    equity = MoneyField()
    call = MoneyField(source="house_call")
    is_provisional = serializers.BooleanField()


class HouseCallViewSet(mixins.ListModelMixin, ViewSet):
    """The client accounts whose equity is under their house requirement, on current results."""

    model, serializer_class, permission_required = AccountResult, HouseCallSerializer, "house.view_houserate"
    filterset_fields = ["date", "participant"]

    def get_queryset(self) -> QuerySet[Any]:
        return under_house_margin(super().get_queryset().filter(is_current=True)).order_by("-pk")


ROUTES = {"house-rates": HouseRateViewSet, "house-figures": HouseFigureViewSet, "house-calls": HouseCallViewSet}
