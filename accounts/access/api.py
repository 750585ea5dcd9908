from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.permissions import IsAuthenticated
from rest_framework.response import Response

from accounts.access import tokens
from accounts.access.models import Token
from accounts.models import User
from tabular.web.rest.serializers import ModelSerializer
from tabular.web.rest.views import ReadViewSet, ViewSet


class TokenSerializer(ModelSerializer):
    works = serializers.BooleanField(read_only=True)

    class Meta:
        model = Token
        exclude = ["digest"]


class TokenViewSet(ReadViewSet):
    """Your tokens. They are made on the desk's pages only, so that a stolen token cannot make another."""

    model = Token
    serializer_class = TokenSerializer

    def get_queryset(self) -> Any:
        rows = super().get_queryset().select_related("owner")
        caller = self.request.auth
        return rows.filter(role=caller.role, participant=caller.participant_id) if isinstance(caller, Token) else rows

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"], permission_required="access.change_token")
    def revoke(self, request: Any, pk: str) -> Response:
        tokens.revoke(self.get_object(), request.user)
        return Response(status=204)


class CallerSerializer(ModelSerializer):
    class Meta:
        model = User
        fields = ["username", "role", "participant"]


class CallerViewSet(ViewSet):
    permission_classes = [IsAuthenticated]
    serializer_class = CallerSerializer

    @action(detail=False)
    def me(self, request: Any) -> Response:
        """The user, role and participant for whom this request acts."""
        return Response(self.get_serializer(request.user).data)


ROUTES = {"tokens": TokenViewSet, "users": CallerViewSet}
