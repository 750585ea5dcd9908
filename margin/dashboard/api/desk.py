"""Questions that span the tables: the search box, and what a day still lacks."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from margin.dashboard import guide
from margin.dashboard.search import find
from rates.calendar.serializers import DayField
from tabular.web.rest.serializers import MessageField, Serializer, validated
from tabular.web.rest.views import ViewSet


class SearchQuerySerializer(Serializer):
    q = serializers.CharField(help_text="Parts of a name, a number or a symbol, in any case, with or without accents.")


class SearchMatchSerializer(Serializer):
    id = serializers.IntegerField(help_text="Its key in the route of its group's name.")
    name = serializers.CharField()
    detail = serializers.CharField(help_text="What tells it from its namesakes, such as its participant.")


class SearchGroupSerializer(Serializer):
    matches = SearchMatchSerializer(source="first_matches", many=True)
    has_more = serializers.BooleanField()


class SearchSerializer(Serializer):
    participants = SearchGroupSerializer()
    clients = SearchGroupSerializer()
    accounts = SearchGroupSerializer()
    securities = SearchGroupSerializer()
    series = SearchGroupSerializer()


class MissingDataQuerySerializer(Serializer):
    date = DayField(required=False, help_text="By default, the latest day with positions or cash.")


class LackSerializer(Serializer):
    name = serializers.CharField()
    known = serializers.DictField(help_text="The fields of the row to add that are already known.")


class EntryTaskSerializer(Serializer):
    route = serializers.CharField(help_text="The route that takes what is lacking.")
    title = serializers.CharField()
    advice = serializers.CharField()
    can_start = serializers.BooleanField(help_text="False while an earlier task must come first.")
    is_done = serializers.BooleanField()
    lacks = LackSerializer(many=True)


class UnfinishedParticipantSerializer(Serializer):
    participant = serializers.IntegerField(source="participant.pk")
    gaps = serializers.ListField(source="result.gaps", child=MessageField())


class MissingDataSerializer(Serializer):
    date = serializers.DateField()
    is_complete = serializers.BooleanField(help_text="Every participant's capital has been computed.")
    tasks = EntryTaskSerializer(many=True)
    unfinished = UnfinishedParticipantSerializer(many=True, help_text="What the last run lacked.")


class DeskViewSet(ViewSet):
    @extend_schema(parameters=[SearchQuerySerializer], responses=SearchSerializer)
    @action(detail=False, permission_required="accounts.view_account")
    def search(self, request: Any) -> Response:
        """The first ten participants, clients, accounts, securities and series that match."""
        text = validated(SearchQuerySerializer(data=request.query_params))["q"]
        return Response(SearchSerializer(find(request.user, text)).data)

    @extend_schema(parameters=[MissingDataQuerySerializer], responses=MissingDataSerializer)
    @action(detail=False, permission_required=guide.PERMISSION)
    def missing(self, request: Any) -> Response:
        """What a day still lacks for a complete result, in the order in which to enter it."""
        asked = validated(MissingDataQuerySerializer(data=request.query_params))
        day = asked.get("date") or guide.default_day(request.user)
        return Response(MissingDataSerializer(guide.checklist(request.user, day)).data)
