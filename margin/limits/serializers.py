"""What several API routes share."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from margin.limits.models import Total
from margin.rules.limits.standing import tidy
from rates.calendar.serializers import DayField
from tabular.web.rest.serializers import ModelSerializer, Serializer


class CountField(serializers.DecimalField):
    """Contracts, as a decimal string: equivalents may leave a fraction."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": None, "decimal_places": None, **options})

    def to_representation(self, value: Decimal | int | float | str) -> str:
        return f"{tidy(Decimal(value)):f}"


class DayQuerySerializer(Serializer):
    date = DayField(required=False, help_text="By default, the latest there is.")


class HolderSideSerializer(Serializer):
    underlying = serializers.IntegerField(source="key.underlying_id")
    symbol = serializers.CharField(source="standing.option_class.underlying")
    on_future = serializers.BooleanField(source="key.on_future")
    side = serializers.CharField(source="standing.side")
    contracts = serializers.IntegerField(source="standing.tally.contracts")
    covered = serializers.IntegerField(source="standing.tally.covered")
    uncovered = serializers.IntegerField(source="standing.tally.uncovered")
    counted = CountField(source="standing.counted")
    limit = serializers.IntegerField(allow_null=True)
    article = serializers.CharField(source="standing.option_class.limit.article")
    hedged = CountField(source="standing.hedged")
    exemption = serializers.IntegerField(source="standing.exemption", allow_null=True)
    allowed = CountField(allow_null=True)
    headroom = CountField(allow_null=True)
    status = serializers.ChoiceField(Total.Status.choices)
    is_reportable = serializers.BooleanField(source="standing.reportable")


class PartySerializer(ModelSerializer):
    """A record about a participant or one of its clients. An officer may leave the participant out."""

    def to_internal_value(self, data: Any) -> Any:
        own = self.context["request"].user.participant_id
        if own and isinstance(data, dict) and not self.partial and "participant" not in data:
            data = data.copy()
            data["participant"] = own
        return super().to_internal_value(data)
