from collections.abc import Callable
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django_filters import BooleanFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from margin.cases import attachments, service
from margin.cases.calls import service as call_service
from margin.cases.calls import states
from margin.cases.calls.queue import CallFilters
from margin.cases.listing import CaseFilters, cases_of
from margin.cases.models import LONGEST_TEXT, Attachment, CallTerms, Case, CaseEntry
from margin.findings.models import Finding
from margin.limits import clock
from rates.calendar.days import Calendar
from rates.calendar.service import desk_calendar
from tabular.web.filters import FilterSet, KeyFilter
from tabular.web.rest.policy import ExactJSONParser
from tabular.web.rest.serializers import MessageField, ModelSerializer, MoneyField, Serializer, serializer_of, validated
from tabular.web.rest.views import ReadViewSet, ViewSet, WriteViewSet


class CaseSerializer(ModelSerializer):
    finding = serializers.IntegerField(source="pk", read_only=True)
    owner: Any = serializers.SlugRelatedField("username", read_only=True, allow_null=True)
    state = serializers.ChoiceField(Case.State.choices, read_only=True)

    class Meta:
        model = Case
        fields = ["finding", "state", "owner", "due_on", "awaits_firm", "closed_on"]


class CaseAssignmentSerializer(serializers.Serializer[Any]):
    owner: Any = serializers.SlugRelatedField("username", queryset=service.possible_owners())
    due_on = serializers.DateField()


class CaseClosingSerializer(Serializer):
    conclusion = serializers.CharField(max_length=LONGEST_TEXT)


class CaseAttachmentSerializer(ModelSerializer):
    class Meta:
        model = Attachment
        fields = ["id", "name", "size", "sha256"]


class CaseEntrySerializer(ModelSerializer):
    author: Any = serializers.SlugRelatedField("username", read_only=True, allow_null=True)
    event = MessageField(allow_null=True)
    attachments = CaseAttachmentSerializer(many=True, read_only=True)

    class Meta:
        model = CaseEntry
        fields = "__all__"


class CaseTextSerializer(Serializer):
    text = serializers.CharField(max_length=LONGEST_TEXT)
    files = serializers.ListField(child=serializers.FileField(max_length=255), required=False)


def _writes(permission: str, **options: Any) -> Callable[[Callable[..., Response]], Any]:
    """Declare an action that adds a text, and any files, to a thread."""
    described = extend_schema(request=CaseTextSerializer, responses={201: CaseEntrySerializer})
    readers = [ExactJSONParser, parsers.MultiPartParser]
    routed = action(detail=True, methods=["post"], permission_required=permission, parser_classes=readers, **options)
    return lambda method: described(routed(method))


def _added(entry: CaseEntry) -> Response:
    return Response(CaseEntrySerializer(entry).data, status=201)


class CaseViewSet(ReadViewSet):
    """The findings that someone has taken up. A case has its finding's id, and an action works on any finding."""

    model, serializer_class, filterset_class = Case, CaseSerializer, CaseFilters

    def get_queryset(self) -> QuerySet[Any]:
        user: Any = self.request.user
        return super().get_queryset() if getattr(self, "swagger_fake_view", False) else cases_of(user)

    def finding(self, pk: str) -> Finding:
        return get_object_or_404(Finding.visible_to(self.request.user), pk=pk)

    @extend_schema(request=CaseAssignmentSerializer)
    @action(detail=True, methods=["post"], permission_required="cases.manage_case")
    def assign(self, request: Any, pk: str) -> Response:
        """Set the owner and the deadline. This reopens a closed case."""
        service.assign(self.finding(pk), request.user, **validated(CaseAssignmentSerializer(data=request.data)))
        return self.retrieve(request)

    @extend_schema(request=CaseClosingSerializer)
    @action(detail=True, methods=["post"], permission_required="cases.manage_case")
    def close(self, request: Any, pk: str) -> Response:
        """Close a case whose cause has ended."""
        service.close(self.finding(pk), request.user, **validated(CaseClosingSerializer(data=request.data)))
        return self.retrieve(request)

    @_writes("cases.add_caseentry")
    def message(self, request: Any, pk: str) -> Response:
        """Write to the other side, which is e-mailed."""
        return _added(service.write(self.finding(pk), request.user, **validated(CaseTextSerializer(data=request.data))))

    @_writes("cases.manage_case", url_path="private-note")
    def private_note(self, request: Any, pk: str) -> Response:
        """Add a note that no firm sees."""
        finding = self.finding(pk)
        return _added(service.note_privately(finding, request.user, **validated(CaseTextSerializer(data=request.data))))


class CaseEntryFilters(FilterSet):
    finding = KeyFilter()

    class Meta:
        model = CaseEntry
        fields = ["finding", "kind"]


class CaseEntryViewSet(ReadViewSet):
    """The threads of findings, the oldest entry first."""

    model, serializer_class, filterset_class = CaseEntry, CaseEntrySerializer, CaseEntryFilters

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("author").prefetch_related("attachments")


class AttachmentViewSet(ViewSet):
    model = Attachment

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def retrieve(self, request: Any, pk: str) -> FileResponse:
        """The file of an attachment."""
        return attachments.download(request, self.get_object())


class MarginCallSerializer(ModelSerializer):
    state = serializers.ChoiceField(states.State.choices)
    age = serializers.SerializerMethodField(help_text="Business days since the account fell short.")
    issued_on, due_on = serializers.DateField(allow_null=True), serializers.DateField(allow_null=True)
    figures_of = serializers.DateField(allow_null=True)
    called, outstanding = MoneyField(allow_null=True), MoneyField(allow_null=True)
    met_by = serializers.DictField(
        child=serializers.CharField(), allow_null=True, help_text="Dollars, by `deposit`, `trade`, `market` or `other`."
    )

    class Meta:
        model = Finding
        fields = [
            *("id", "participant", "account", "state", "age", "opened_on", "issued_on", "due_on", "closed_on"),
            *("figures_of", "called", "outstanding", "met_by"),
        ]

    @cached_property
    def _clock(self) -> tuple[date, Calendar]:
        return clock.today(), desk_calendar()

    def get_age(self, call: Finding) -> int | None:
        return states.age(call, *self._clock)


class CallExtensionSerializer(Serializer):
    due_on = serializers.DateField()
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class CallLookup(CallFilters):
    is_open = BooleanFilter("closed_on", "isnull")


class MarginCallViewSet(ReadViewSet):
    """Margin calls, outstanding or met. A call has its finding's id."""

    model, serializer_class, filterset_class = Finding, MarginCallSerializer, CallLookup

    def get_queryset(self) -> QuerySet[Any]:
        is_schema = getattr(self, "swagger_fake_view", False)
        return states.calls(super().get_queryset(), date.max if is_schema else clock.today())

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], permission_required="cases.manage_call")
    def issue(self, request: Any, pk: str) -> Response:
        """Issue the call, which sets its deadline from the firm's terms."""
        call_service.issue(self.get_object(), request.user)
        return self.retrieve(request)

    @extend_schema(request=CallExtensionSerializer)
    @action(detail=True, methods=["post"], permission_required="cases.manage_call")
    def extend(self, request: Any, pk: str) -> Response:
        """Give the call a later deadline, with a reason."""
        call_service.extend(self.get_object(), request.user, **validated(CallExtensionSerializer(data=request.data)))
        return self.retrieve(request)

    @_writes("cases.manage_call")
    def note(self, request: Any, pk: str) -> Response:
        """Add a note on the call. No one is e-mailed."""
        call = self.get_object()
        return _added(call_service.note(call, request.user, **validated(CaseTextSerializer(data=request.data))))


class CallTermsViewSet(WriteViewSet):
    """What each firm's margin-call notices say."""

    model, serializer_class = CallTerms, serializer_of(CallTerms)


ROUTES = {
    "cases": CaseViewSet,
    "case-entries": CaseEntryViewSet,
    "case-attachments": AttachmentViewSet,
    "margin-calls": MarginCallViewSet,
    "call-terms": CallTermsViewSet,
}
