from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.response import Response

from accounts.models import Account, Participant
from margin.pages.serializers import DoubtedInputSerializer
from margin.rulebooks.models.editions import rulebook_choices
from margin.studies import requests
from margin.studies.filters import AccountChangeFilters, ParticipantChangeFilters, StudyFilters
from margin.studies.models import AccountChange, ParticipantChange, Study
from margin.studies.replays import EPISODES
from rates.models import Underlying
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer, serializer_of, validated
from tabular.web.rest.views import ReadViewSet


def _move(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(8, 4, min_value=requests.LEAST_MOVE, max_value=requests.GREATEST_MOVE, **options)


class StudyRequestSerializer(Serializer):
    date = serializers.DateField()
    title = serializers.CharField(max_length=120, allow_blank=True, required=False)
    participant = serializers.PrimaryKeyRelatedField(queryset=Participant.unscoped.all(), required=False)


class StressRequestSerializer(StudyRequestSerializer):
    currency_move = _move(required=False)
    price_move = _move(required=False)
    volatility_move = _move(required=False)
    margin_rate_move = _move(required=False)
    moves = serializers.DictField(child=_move(), required=False, help_text="By symbol.")
    episode = serializers.ChoiceField(list(EPISODES), required=False)
    replay_from = serializers.DateField(required=False)
    replay_to = serializers.DateField(required=False)


class BreakingPointRequestSerializer(StudyRequestSerializer):
    underlying = serializers.PrimaryKeyRelatedField(queryset=Underlying.everyones.all())
    account = serializers.PrimaryKeyRelatedField(queryset=Account.unscoped.all(), required=False)


class ImpactRequestSerializer(StudyRequestSerializer):
    before = serializers.ChoiceField(rulebook_choices(), required=False)
    after = serializers.ChoiceField(rulebook_choices(), required=False)
    parameters = serializers.DictField(child=serializers.DecimalField(15, 4, min_value=Decimal(0)), required=False)


class StudySerializer(ModelSerializer):
    error = MessageField(allow_null=True)
    doubts = DoubtedInputSerializer(many=True, read_only=True, allow_null=True)
    requested_by = serializers.CharField(read_only=True)

    class Meta:
        model = Study
        exclude = ["owner", "progressed_at"]


class AccountChangeSerializer(ModelSerializer):
    gap = MessageField(allow_null=True)

    class Meta:
        model = AccountChange
        exclude = ["currency_margins"]


def _asking(name: str, body: type[Serializer], ask: Callable[..., Study]) -> Any:
    def view(self: ReadViewSet, request: Any) -> Response:
        asked = validated(body(data=request.data, context=self.get_serializer_context()))
        study = ask(request.user, **asked)
        study.refresh_from_db()
        return Response(self.get_serializer(study).data, status.HTTP_202_ACCEPTED)

    view.__name__ = name
    routed = action(detail=False, methods=["post"], url_path=name.replace("_", "-"))(view)
    return extend_schema(request=body, responses={202: StudySerializer})(routed)


class StudyViewSet(mixins.DestroyModelMixin, ReadViewSet):
    """Ask for a study, then poll it until its `status` is `done` or `failed`. Moves and rates are in per cent."""

    model = Study
    serializer_class = StudySerializer
    filterset_class = StudyFilters

    stress = _asking("stress", StressRequestSerializer, requests.request_stress)
    breaking_point = _asking("breaking_point", BreakingPointRequestSerializer, requests.request_breaking_point)
    impact = _asking("impact", ImpactRequestSerializer, requests.request_impact)

    def get_queryset(self) -> QuerySet[Study]:
        return super().get_queryset().select_related("requested_by")

    def perform_destroy(self, instance: Study) -> None:
        requests.discard(instance, self.request.user)  # type: ignore[arg-type]


class AccountChangeViewSet(ReadViewSet):
    model = AccountChange
    serializer_class = AccountChangeSerializer
    filterset_class = AccountChangeFilters


class ParticipantChangeViewSet(ReadViewSet):
    model = ParticipantChange
    serializer_class = serializer_of(ParticipantChange)
    filterset_class = ParticipantChangeFilters


ROUTES = {
    "studies": StudyViewSet,
    "study-accounts": AccountChangeViewSet,
    "study-participants": ParticipantChangeViewSet,
}
