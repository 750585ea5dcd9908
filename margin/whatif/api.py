from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from margin.limits.pretrade.api import OrderEffectSerializer
from margin.limits.serializers import CountField
from margin.rules.storage import leg_to_json
from margin.whatif.calculator import Calculator, HeldPosition
from margin.whatif.payoff import Payoff
from margin.whatif.scenario import PERMISSION
from margin.whatif.serializers import WhatIfSerializer
from tabular.web.rest.serializers import MessageField, MoneyField, Serializer
from tabular.web.rest.views import ViewSet


def _money(**options: Any) -> MoneyField:
    """Return a money field that is wider than a stored figure, since anything may be typed."""
    return MoneyField(max_digits=60, **options)


class WhatIfFiguresSerializer(Serializer):
    requirement = _money(allow_null=True)
    equity = _money(allow_null=True)
    deficiency = _money(allow_null=True)
    gaps = serializers.ListField(child=MessageField())
    notes = serializers.ListField(child=MessageField())
    lines = serializers.ListField(child=serializers.DictField(), help_text="As in an account's result.")
    pairing_gap = _money()


class WhatIfPositionSerializer(Serializer):
    key = serializers.CharField()
    position = serializers.SerializerMethodField(help_text="As in a line's `legs`.")
    change_if_closed = _money(allow_null=True)

    def get_position(self, held: HeldPosition) -> dict[str, Any]:
        return leg_to_json(held.position)


class PayoffPointSerializer(Serializer):
    price = CountField()
    before = _money()
    after = _money()


class PayoffSerializer(Serializer):
    symbol = serializers.CharField()
    price = CountField(source="after.spot")
    points = serializers.SerializerMethodField(help_text="The gain or loss at expiry is straight between them.")
    worst = _money(source="after.worst", allow_null=True, help_text="Null if the loss has no bound.")
    best = _money(source="after.best", allow_null=True, help_text="Null if the gain has no bound.")
    break_evens = serializers.ListField(source="after.break_evens", child=CountField())

    @extend_schema_field(PayoffPointSerializer(many=True))
    def get_points(self, payoff: Payoff) -> Any:
        points = [dict(zip(("price", "before", "after"), each, strict=True)) for each in payoff.points(*payoff.span)]
        return PayoffPointSerializer(points, many=True).data


class WhatIfAnswerSerializer(Serializer):
    date = serializers.DateField(source="calculator.scenario.day")
    rulebook = serializers.CharField(source="calculator.rulebook.name")
    positions = WhatIfPositionSerializer(source="calculator.held", many=True, help_text="The account's, as it stands.")
    before = WhatIfFiguresSerializer()
    after = WhatIfFiguresSerializer()
    change = _money(allow_null=True)
    limits = OrderEffectSerializer(many=True)
    payoffs = PayoffSerializer(many=True)


class WhatIfViewSet(ViewSet):
    """The requirement, the pairing, the payoff and the limit headroom after some trades. Nothing is stored."""

    permission_required = PERMISSION
    serializer_class = WhatIfSerializer

    @extend_schema(responses={200: WhatIfAnswerSerializer})
    def create(self, request: Request) -> Response:
        asked = WhatIfSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        return Response(WhatIfAnswerSerializer(Calculator(asked.scenario()).answer()).data)


ROUTES = {"what-if": WhatIfViewSet}
