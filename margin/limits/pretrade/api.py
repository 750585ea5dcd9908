from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from accounts.models import Account, Participant
from margin.limits.holders.models import ACROSS_PARTICIPANTS
from margin.limits.pretrade.naming import account_numbered, traded_named
from margin.limits.pretrade.service import Verdict, check_order, order_day
from margin.limits.pretrade.views import PERMISSION
from margin.limits.serializers import HolderSideSerializer
from margin.limits.subjects import MOST_CONTRACTS
from rates.calendar.serializers import DayField
from rates.products.models import Series
from tabular.web.rest.serializers import MessageField, MoneyField, Serializer, validated
from tabular.web.rest.views import ViewSet


class OrderSerializer(Serializer):
    account = serializers.PrimaryKeyRelatedField(queryset=Account.unscoped.all(), required=False)
    account_number = serializers.CharField(max_length=40, required=False, help_text="Instead of `account`.")
    participant = serializers.PrimaryKeyRelatedField(
        queryset=Participant.unscoped.all(), required=False, help_text="With `account_number`. An officer needs none."
    )
    series = serializers.PrimaryKeyRelatedField(queryset=Series.everyones.all(), required=False)
    symbol = serializers.CharField(
        max_length=80,
        required=False,
        help_text="Instead of `series`: USX 051216C120.00, or a share's or a bond's symbol.",
    )
    quantity = serializers.IntegerField(
        min_value=-MOST_CONTRACTS,
        max_value=MOST_CONTRACTS,
        help_text="Contracts, shares, or a bond's face value. Negative for a sale.",
    )
    date = DayField(required=False, help_text="By default today, or the business day after the latest positions.")

    def validate_quantity(self, quantity: int) -> int:
        if not quantity:
            raise serializers.ValidationError(_("An order is for at least one contract."))
        return quantity

    def validate(self, order: dict[str, Any]) -> dict[str, Any]:
        for key, name in (("account", "account_number"), ("series", "symbol")):
            if (key in order) == (name in order):
                raise serializers.ValidationError({key: _("Give either this or %(other)s.") % {"other": name}})
        if "account_number" in order:
            firm = order.get("participant") or self.context["request"].user.participant
            if firm is None:
                raise serializers.ValidationError({"participant": self.error_messages["required"]})
            order["account"] = account_numbered(firm, order["account_number"])
        if "symbol" in order:
            user = self.context["request"].user
            order["series"] = traded_named(order["symbol"], user, order["account"].participant_id)
        return order


class OrderEffectSerializer(Serializer):
    holder = serializers.CharField(source="holder_name")
    opens = serializers.BooleanField()
    verdict = serializers.ChoiceField(Verdict.choices)
    before = HolderSideSerializer()
    after = HolderSideSerializer()


class OrderMarginSerializer(Serializer):
    before = MoneyField(allow_null=True)
    after = MoneyField(allow_null=True)
    added = MoneyField(allow_null=True)
    deficiency = MoneyField(allow_null=True)
    excess = MoneyField(allow_null=True, help_text="For a firm's account, the excess capital that would be left.")
    gaps = serializers.ListField(child=MessageField())


class OrderAnswerSerializer(Serializer):
    decision = serializers.ChoiceField(Verdict.choices, help_text="Of the position limits and the margin together.")
    reasons = serializers.ListField(child=MessageField())
    verdict = serializers.ChoiceField(Verdict.choices, help_text="Of the position limits alone.")
    date = serializers.DateField(source="day")
    positions_of = serializers.DateField()
    effects = OrderEffectSerializer(many=True)
    margin = OrderMarginSerializer()
    warnings = serializers.ListField(child=MessageField())


class OrderCheckViewSet(ViewSet):
    """Check whether an order may be taken under position limits (article 6651 A) and margin. Nothing is stored.

    The answer to a firm rests on that firm's positions alone.
    """

    permission_required = PERMISSION
    serializer_class = OrderSerializer

    @extend_schema(responses=OrderAnswerSerializer)
    def create(self, request: Any) -> Response:
        order = validated(self.get_serializer(data=request.data))
        account, today = order["account"], timezone.localdate()
        day = order.get("date") or order_day(account.participant_id, today)
        across = request.user.has_perm(ACROSS_PARTICIPANTS)
        answer = check_order(account, order["series"], order["quantity"], day, today, across=across)
        return Response(OrderAnswerSerializer(answer).data)


ROUTES = {"order-checks": OrderCheckViewSet}
