"""A scenario, as the page and the API both check it."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from accounts.models import Account
from margin.rules.account import AccountType
from margin.rules.rulebooks import RULEBOOKS
from margin.whatif.market import TYPED_CLASSES
from margin.whatif.scenario import MOST_LEGS, Leg, Scenario, TypedUnderlying, usual_day
from rates.calendar.serializers import DayField
from tabular.web.rest.serializers import Serializer

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


class WhatIfLegSerializer(Serializer):
    symbol = serializers.CharField(max_length=60, help_text="A series, such as `USX 051216C120.00`, or an underlying.")
    quantity = serializers.DecimalField(16, 4, help_text="Contracts, or units of an underlying. Negative for a sale.")
    price = serializers.DecimalField(
        14, 6, help_text="With no account: a series' price, as it is quoted. By default, the day's.", **_OPTIONAL
    )


class WhatIfUnderlyingSerializer(Serializer):
    symbol = serializers.CharField(max_length=24)
    asset_class = serializers.ChoiceField(
        [each.value for each in TYPED_CLASSES], help_text="If it is not on record. By default, equity.", **_OPTIONAL
    )
    price = serializers.DecimalField(16, 8, min_value=Decimal("0.00000001"), **_OPTIONAL)
    margin_rate = serializers.DecimalField(
        7, 4, min_value=Decimal("0.5"), max_value=Decimal(200), help_text="In per cent.", **_OPTIONAL
    )


class WhatIfSerializer(Serializer):
    account = serializers.PrimaryKeyRelatedField(
        queryset=Account.unscoped.all(), help_text="Leave it out to start from nothing.", **_OPTIONAL
    )
    account_type = serializers.ChoiceField(
        [each.value for each in AccountType], required=False, help_text="With no account. By default, a client's."
    )
    date = DayField(required=False, help_text="By default, that of the latest positions.")
    rulebook = serializers.ChoiceField(list(RULEBOOKS), required=False, help_text="By default, the one in force.")
    legs = serializers.ListField(child=WhatIfLegSerializer(), max_length=MOST_LEGS, required=False)
    close = serializers.ListField(
        child=serializers.CharField(max_length=8), required=False, help_text="The `key` of each position to close."
    )
    underlyings = serializers.ListField(
        child=WhatIfUnderlyingSerializer(), max_length=2 * MOST_LEGS, required=False, help_text="With no account."
    )
    deposit = serializers.DecimalField(14, 2, required=False, help_text="Cash paid in. Negative for a withdrawal.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("account") and "account_type" in attrs:
            raise serializers.ValidationError({"account_type": _("An account has its own type.")})
        return attrs

    def scenario(self) -> Scenario:
        asked = self.validated_data
        return Scenario(
            day=asked.get("date") or usual_day(self.context["request"].user, asked.get("account")),
            account=asked.get("account"),
            account_type=AccountType(asked.get("account_type", AccountType.CLIENT)),
            rulebook=asked.get("rulebook"),
            legs=tuple(Leg(**each) for each in asked.get("legs", ())),
            close=tuple(asked.get("close", ())),
            underlyings=tuple(TypedUnderlying(**each) for each in asked.get("underlyings", ())),
            deposit=asked.get("deposit", Decimal(0)),
            user=self.context["request"].user,
        )
