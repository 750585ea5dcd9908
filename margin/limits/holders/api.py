from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from margin.limits.holders import suggestions
from margin.limits.holders.filters import GroupFilters, JointHolderFilters
from margin.limits.holders.models import ACROSS_PARTICIPANTS, HolderGroup, JointHolder, Member, refuse_unless_regulator
from margin.limits.serializers import PartySerializer
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer, validated
from tabular.web.rest.views import ViewSet, WriteViewSet


class HolderGroupSerializer(PartySerializer):
    class Meta:
        model = HolderGroup
        fields = ["id", "participant", "name", "reason", "note"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance is None:
            refuse_unless_regulator(HolderGroup(**attrs), self.context["request"].user)
        return super().validate(attrs)


class HolderGroupViewSet(WriteViewSet):
    """Holders whose positions add up. A group without a participant is for the regulator alone."""

    model = HolderGroup
    serializer_class = HolderGroupSerializer
    filterset_class = GroupFilters


class GroupMemberSerializer(PartySerializer):
    class Meta:
        model = Member
        fields = ["id", "group", "participant", "client", "joined_on", "left_on"]


class GroupMemberViewSet(WriteViewSet):
    """A client in a group or, without a client, the participant's own accounts."""

    model = Member
    serializer_class = GroupMemberSerializer
    filterset_fields = ["group"]


class JointHolderSerializer(ModelSerializer):
    class Meta:
        model = JointHolder
        fields = ["id", "account", "client", "joined_on", "left_on"]


class JointHolderViewSet(WriteViewSet):
    """A member of a joint account, besides its holder. The whole account counts toward each (article 6654 c)."""

    model = JointHolder
    serializer_class = JointHolderSerializer
    filterset_class = JointHolderFilters


class SuggestedLinkSerializer(Serializer):
    likeness = serializers.CharField(max_length=64)
    reason = MessageField()
    clients = serializers.ListField(child=serializers.IntegerField(), read_only=True)


class SuggestedLinkViewSet(ViewSet):
    """Clients with the same identifier, or the same name and address, whom no group links."""

    permission_required = ACROSS_PARTICIPANTS
    serializer_class = SuggestedLinkSerializer
    filter_backends = ()

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(suggestions.OpenSuggestions(timezone.localdate()))  # type: ignore[arg-type]
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(responses={201: HolderGroupSerializer})
    @action(detail=False, methods=["post"])
    def link(self, request: Request) -> Response:
        group = suggestions.link(self._likeness(request), timezone.localdate())
        return Response(HolderGroupSerializer(group).data, status=201)

    @extend_schema(responses={204: None})
    @action(detail=False, methods=["post"])
    def dismiss(self, request: Any) -> Response:
        suggestions.dismiss(self._likeness(request), timezone.localdate(), request.user)
        return Response(status=204)

    def _likeness(self, request: Request) -> str:
        asked = validated(self.get_serializer(data=request.data))
        return str(asked["likeness"])


ROUTES = {
    "holder-groups": HolderGroupViewSet,
    "holder-group-members": GroupMemberViewSet,
    "joint-holders": JointHolderViewSet,
    "suggested-links": SuggestedLinkViewSet,
}
