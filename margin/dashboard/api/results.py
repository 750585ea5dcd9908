"""Runs, as jobs to poll, and their results."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from django_filters import BooleanFilter, DateFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accounts.positions.validation import validate_snapshot_day
from accounts.uploads.waiting import unapplied
from margin.cases.calls.notice import language_of
from margin.dashboard import documents, filters
from margin.pages import standings
from margin.pages.serializers import DoubtedInputSerializer
from margin.runs.models import AccountResult, ParticipantResult, Run, RunRequest
from margin.runs.requests import request_run
from tabular.web.downloads import language_asked, pdf_response
from tabular.web.filters import KeyFilter
from tabular.web.rest.errors import Conflict
from tabular.web.rest.serializers import MessageField, ModelSerializer, validated
from tabular.web.rest.views import ReadViewSet

_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class _FinalSerializer(ModelSerializer):
    is_final = serializers.SerializerMethodField(help_text="It is done, and no accepted upload is still to be applied.")

    def get_is_final(self, row: Run | RunRequest) -> bool:
        firm = self.context["request"].user.participant_id or getattr(row, "participant_id", None)
        if "unapplied" not in self.context:
            # None stands for an upload of the desk's own, which may change any firm's figures.
            uploads = unapplied(self.context["request"].user.participant_id)
            self.context["unapplied"] = set(uploads.values_list("participant", flat=True))
        waiting = self.context["unapplied"]
        return row.status == Run.Status.DONE and not (waiting & {firm, None} if firm else waiting)


class RunRequestSerializer(_FinalSerializer):
    date = serializers.DateField(validators=[validate_snapshot_day])
    status = serializers.ChoiceField(["waiting", *Run.Status.values], read_only=True)

    class Meta:
        model = RunRequest
        fields = ["id", "date", "participant", "cause", "status", "is_final", "run", "requested_at"]
        read_only_fields = ["cause", "run"]
        validators: list[Any] = []


class RunRequestViewSet(ReadViewSet):
    """Requests to compute a day again. Poll one until its `status` is `done` or `failed`."""

    model, serializer_class = RunRequest, RunRequestSerializer
    filterset_fields = ["date", "participant", "cause"]

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("run")

    @extend_schema(responses={202: RunRequestSerializer})
    def create(self, request: Any) -> Response:
        """Compute one participant or, with none, all that you may see."""
        asked = validated(self.get_serializer(data=request.data))
        chosen = asked.get("participant")
        job = request_run(asked["date"], chosen.pk if chosen else request.user.participant_id, request.user)
        job.refresh_from_db()
        return Response(
            self.get_serializer(job).data, 202, headers={"Location": self.reverse_action("detail", [job.pk])}
        )


class RunSerializer(_FinalSerializer):
    class Meta:
        model = Run
        exclude = ["participants", "whole_participants", "swept_at"]


class RunViewSet(ReadViewSet):
    """Each computation of a day, with the rulebook and the parameters that it used."""

    model, serializer_class = Run, RunSerializer
    filterset_fields = ["date", "status"]


class _ResultViewSet(ReadViewSet):
    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset().order_by("-pk")
        if self.action == "list" and "is_current" not in self.request.query_params:
            return rows.filter(is_current=True)
        return rows


class OwnRecordUseSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    is_own = serializers.BooleanField(help_text="False for a record of the desk's, of which the firm gave a fact.")
    facts = serializers.ListField(child=serializers.CharField(), help_text="The firm's facts that were used.")


class PriceDifferenceSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    desk = serializers.CharField(help_text="The price that was used.")
    firm = serializers.CharField()


class _ResultSerializer(ModelSerializer):
    is_provisional = serializers.BooleanField(read_only=True, help_text="The figures rest on a doubted input.")
    doubts = DoubtedInputSerializer(many=True, read_only=True, allow_null=True)


class AccountResultSerializer(_ResultSerializer):
    own_records = OwnRecordUseSerializer(many=True, read_only=True, allow_null=True)
    price_differences = PriceDifferenceSerializer(many=True, read_only=True, allow_null=True)
    account_number = serializers.CharField(source="account.number", read_only=True)
    gaps = serializers.ListField(child=MessageField(), read_only=True)

    class Meta:
        model = AccountResult
        exclude = ["fingerprint", "remarks"]


class ExplainedResultSerializer(AccountResultSerializer):
    rulebook = serializers.CharField(source="run.rulebook", read_only=True)
    lines = serializers.ListField(child=serializers.DictField(), source="explanation.content.lines", allow_null=True)
    notes = serializers.ListField(child=MessageField(), source="explanation.content.notes", allow_null=True)
    inputs = serializers.DictField(source="explanation.content.inputs", allow_null=True)
    pairing_gap = serializers.CharField(source="explanation.content.pairing_gap", allow_null=True)


class AccountResultLookup(filters.AccountResultFilters):
    date = DateFilter()
    account = KeyFilter()
    is_current = BooleanFilter()


class AccountResultViewSet(_ResultViewSet):
    """Each account's figures: the current ones, unless `is_current` is given. A figure that is missing is null."""

    model, filterset_class = AccountResult, AccountResultLookup

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("account")

    def get_serializer_class(self) -> type[ModelSerializer]:
        return AccountResultSerializer if self.action == "list" else ExplainedResultSerializer

    @extend_schema(responses=_PDF)
    @action(detail=True, url_path="margin-call")
    def margin_call(self, request: Any, pk: str) -> FileResponse:
        """The margin-call notice of an account that is under margin."""
        result = self.get_object()
        if not (result.is_current and (result.deficiency or result.debit_owed)):
            raise Conflict(_("This result has been replaced, or calls for no margin."))
        with language_asked(request, language_of(result.account)):
            document = documents.margin_call_notice(result, debit=not result.deficiency)
            return pdf_response(request, document, f"{document.title} {result}")


class CapitalResultSerializer(_ResultSerializer):
    notes = serializers.ListField(child=MessageField(), read_only=True)
    gaps = serializers.ListField(child=MessageField(), read_only=True)

    class Meta:
        model = ParticipantResult
        exclude = ["fingerprint"]


class CapitalResultViewSet(_ResultViewSet):
    """Each participant's capital: the current results, unless `is_current` is given."""

    model, serializer_class = ParticipantResult, CapitalResultSerializer
    filterset_fields = ["date", "participant", "standing", "is_current"]

    @extend_schema(responses=_PDF)
    @action(detail=True)
    def statement(self, request: Any, pk: str) -> FileResponse:
        """The capital statement."""
        result = self.get_object()
        if not result.is_current:
            raise Conflict(_("This result has been replaced."))
        charged = standings.charged_accounts(request.user, result.date, result.participant_id)
        document = documents.capital_statement(result, charged)
        return pdf_response(request, document, f"{document.title} {result}")
