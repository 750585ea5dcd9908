from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Participant
from margin.dashboard.unhedged.filters import ParticipantFilter
from margin.dashboard.unhedged.margins import currency_margins_on
from margin.dashboard.unhedged.views import ELECTION_FIELDS, SEE_RESULTS
from margin.unhedged.models import CurrencyElection
from tabular.web.rest.serializers import ModelSerializer, MoneyField, Serializer, validated
from tabular.web.rest.views import ViewSet, WriteViewSet


class CurrencyElectionSerializer(ModelSerializer):
    class Meta:
        model = CurrencyElection
        fields = ["id", *ELECTION_FIELDS]


class CurrencyElectionViewSet(WriteViewSet):
    """A participant's choices under paragraphs 1 G) and 3 of article 7210, each in force until the next."""

    model = CurrencyElection
    serializer_class = CurrencyElectionSerializer
    filterset_fields = ["participant"]


class CurrencyDaySerializer(Serializer):
    date = serializers.DateField()


class CurrencyMarginSerializer(Serializer):
    participant = serializers.IntegerField(source="participant.pk")
    date = serializers.DateField(source="capital.date")
    currency = serializers.CharField()
    group = serializers.IntegerField(source="concentration.group", allow_null=True)
    is_complete = serializers.BooleanField(source="capital.is_complete")
    is_provisional = serializers.BooleanField(source="capital.is_provisional")
    accounts = serializers.IntegerField()
    firm_margin = MoneyField()
    netted = MoneyField(help_text="What netting across the firm's own accounts has taken off `firm_margin`.")
    client_margin = MoneyField()
    margin = MoneyField()
    threshold = MoneyField(allow_null=True)
    concentration_charge = MoneyField(source="concentration.charge", allow_null=True)


class CurrencyMarginViewSet(ViewSet):
    model = Participant
    permission_required = SEE_RESULTS
    serializer_class = CurrencyMarginSerializer
    filterset_class = ParticipantFilter

    @extend_schema(parameters=[CurrencyDaySerializer])
    def list(self, request: Request) -> Response:
        """Margin under article 7210 by participant and currency. When incomplete, it is the part that is known."""
        query = validated(CurrencyDaySerializer(data=request.query_params))
        rows: Any = currency_margins_on(query["date"], self.filter_queryset(self.get_queryset()))
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


ROUTES = {"currency-elections": CurrencyElectionViewSet, "currency-margins": CurrencyMarginViewSet}
