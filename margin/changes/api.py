from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Account, Participant
from margin.changes.accounts import account_change
from margin.changes.participants import ParticipantChange, participant_change
from margin.changes.periods import History, Period
from tabular.web.rest.serializers import MessageField, MoneyField, Serializer
from tabular.web.rest.views import ViewSet

_PERIOD = [
    OpenApiParameter("from", str, description="A day or a run's id. By default, the figures before those of `to`."),
    OpenApiParameter("to", str, description="A day or a run's id. By default, the latest day."),
]


class ComparedRunSerializer(Serializer):
    run = serializers.IntegerField(source="pk")
    date = serializers.DateField()


class BreakdownSerializer(Serializer):
    earlier = ComparedRunSerializer(source="period.earlier", allow_null=True)
    later = ComparedRunSerializer(source="period.later", allow_null=True)
    gaps = serializers.ListField(child=MessageField())
    notes = serializers.ListField(child=MessageField())
    is_provisional = serializers.SerializerMethodField(help_text="Either end rests on a doubted input.")

    def get_is_provisional(self, change: Any) -> bool:
        return bool(self.context["history"].doubts(change.period))


class AccountAmountsSerializer(Serializer):
    requirement = MoneyField(allow_null=True)
    deficiency = MoneyField(allow_null=True)


class AccountBreakdownSerializer(BreakdownSerializer):
    before = AccountAmountsSerializer()
    after = AccountAmountsSerializer()
    change = AccountAmountsSerializer()
    parts = serializers.DictField(child=AccountAmountsSerializer(), help_text="Empty if the change cannot be split.")


class CapitalAmountsSerializer(Serializer):
    inventory_requirement = MoneyField()
    client_deficiencies = MoneyField()
    concentration_charge = MoneyField()
    other_margin = MoneyField()
    total_margin = MoneyField()
    excess = MoneyField(help_text="With `gaps`, the most that it can be.")


class ParticipantBreakdownSerializer(BreakdownSerializer):
    before = CapitalAmountsSerializer(allow_null=True)
    after = CapitalAmountsSerializer(allow_null=True)
    change = CapitalAmountsSerializer(allow_null=True)
    parts = serializers.DictField(child=CapitalAmountsSerializer(), help_text="Empty if the change cannot be split.")


class MoverSerializer(Serializer):
    account = serializers.IntegerField(source="account_id")
    number = serializers.CharField()
    before = MoneyField(allow_null=True)
    after = MoneyField(allow_null=True)
    change = MoneyField(allow_null=True)
    parts = serializers.DictField(child=MoneyField())


def _period(history: History, request: Request) -> Period:
    return history.period(request.query_params.get("from", ""), request.query_params.get("to", ""))


class AccountChangeViewSet(ViewSet):
    """Why an account's requirement and deficiency changed between two runs. The id is the account's."""

    model = Account
    permission_required = "runs.view_accountresult"
    serializer_class = AccountBreakdownSerializer

    @extend_schema(parameters=_PERIOD)
    def retrieve(self, request: Request, pk: str) -> Response:
        account = self.get_object()
        history = History(account.participant_id, account)
        change = account_change(history, _period(history, request))
        return Response(AccountBreakdownSerializer(change, context={"history": history}).data)


class ParticipantChangeViewSet(ViewSet):
    """Why a participant's total margin and excess capital changed between two runs. The id is the participant's."""

    model = Participant
    permission_required = "runs.view_participantresult"
    serializer_class = ParticipantBreakdownSerializer

    @extend_schema(parameters=_PERIOD)
    def retrieve(self, request: Request, pk: str) -> Response:
        history = History(self.get_object().pk)
        return Response(ParticipantBreakdownSerializer(self._change(history), context={"history": history}).data)

    @extend_schema(parameters=_PERIOD, responses=MoverSerializer(many=True))
    @action(detail=True)
    def accounts(self, request: Request, pk: str) -> Response:
        """The accounts whose charge to capital moved, the largest change first."""
        movers: Any = self._change(History(self.get_object().pk)).movers
        return self.get_paginated_response(MoverSerializer(self.paginate_queryset(movers), many=True).data)

    def _change(self, history: History) -> ParticipantChange:
        return participant_change(history, _period(history, self.request))


ROUTES = {"account-changes": AccountChangeViewSet, "participant-changes": ParticipantChangeViewSet}
