from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.response import Response

from margin.dashboard.api.findings import FindingSerializer
from margin.dashboard.doubts.queue import only_waiting
from margin.dashboard.views.findings import LONGEST_NOTE
from margin.doubts.confirming import confirm
from margin.doubts.models import Confirmation
from margin.findings.models import Finding
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer, validated
from tabular.web.rest.views import ViewSet


class DoubtViewSet(mixins.ListModelMixin, ViewSet):
    """The findings on inputs that await a correction or a confirmation."""

    model, serializer_class = Finding, FindingSerializer
    filterset_fields = ["participant", "kind"]

    def get_queryset(self) -> QuerySet[Any]:
        return only_waiting(super().get_queryset()).select_related("acknowledged_by")


class ConfirmationSerializer(ModelSerializer):
    message = MessageField(read_only=True)
    confirmed_by: Any = serializers.SlugRelatedField("username", read_only=True)

    class Meta:
        model = Confirmation
        exclude = ["key"]


class NewConfirmationSerializer(Serializer):
    finding = serializers.IntegerField(min_value=1, max_value=2**63 - 1, help_text="Its id, as `doubts` lists it.")
    note = serializers.CharField(max_length=LONGEST_NOTE)


class ConfirmationViewSet(mixins.ListModelMixin, ViewSet):
    """Doubted inputs that someone has confirmed."""

    model, serializer_class = Confirmation, ConfirmationSerializer
    filterset_fields = ["participant", "date"]

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("confirmed_by")

    @extend_schema(request=NewConfirmationSerializer, responses={201: ConfirmationSerializer})
    def create(self, request: Any) -> Response:
        """Confirm that a doubted input is right. The firm that sent it may not."""
        asked = validated(NewConfirmationSerializer(data=request.data))
        finding = get_object_or_404(Finding.visible_to(request.user), pk=asked["finding"])
        return Response(self.get_serializer(confirm(finding, request.user, asked["note"])).data, 201)


ROUTES = {"doubts": DoubtViewSet, "confirmations": ConfirmationViewSet}
