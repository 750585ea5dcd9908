"""Participants, clients, accounts and what they hold."""

from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters import CharFilter, DateFilter
from rest_framework import serializers

from accounts.models import Account, CapitalFigure, Client, FormerAccount, FormerClient, Participant
from accounts.models.dated import EFFECTIVE_FROM, IS_CORRECTION, check_dating
from accounts.positions.models import CashBalance, Cover, Position, Snapshot
from accounts.positions.models.quantities import QuantityField, trimmed
from accounts.positions.paging import RowPaginator
from accounts.positions.snapshots import open_snapshot
from accounts.positions.validation import validate_snapshot_day
from margin.dashboard import filters
from tabular.web.rest.policy import StablePagination
from tabular.web.rest.serializers import ModelSerializer, serializer_of
from tabular.web.rest.views import ReadViewSet, WriteViewSet


class ParticipantLookup(filters.ParticipantFilters):
    code = CharFilter()


class ParticipantViewSet(WriteViewSet):
    """Approved participants. An officer sees only the firm."""

    model, serializer_class, filterset_class = Participant, serializer_of(Participant), ParticipantLookup


class CapitalFigureViewSet(WriteViewSet):
    """What each participant reports of its capital. A figure holds until the next one."""

    model, serializer_class, filterset_class = CapitalFigure, serializer_of(CapitalFigure), filters.CapitalFigureFilters


class ClientLookup(filters.ClientFilters):
    reference = CharFilter()


class _DatedSerializer(ModelSerializer):
    effective_from = serializers.DateField(
        write_only=True, required=False, allow_null=True, help_text=EFFECTIVE_FROM.help_text
    )
    is_correction = serializers.BooleanField(write_only=True, required=False, help_text=IS_CORRECTION.help_text)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        check_dating(attrs.get("effective_from"), attrs.get("is_correction", False))
        if self.instance is None:
            # A new record has no earlier facts, so its own hold on every day.
            attrs.pop("effective_from", None)
            attrs.pop("is_correction", None)
        return super().validate(attrs)


class _DatedViewSet(WriteViewSet):
    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().prefetch_related("former")


class FormerClientSerializer(ModelSerializer):
    class Meta:
        model = FormerClient
        exclude = ["id", "record"]


class ClientSerializer(_DatedSerializer):
    former = FormerClientSerializer(many=True, read_only=True)

    class Meta:
        model = Client
        fields = "__all__"


class ClientViewSet(_DatedViewSet):
    """The holders of accounts."""

    model, serializer_class, filterset_class = Client, ClientSerializer, ClientLookup


class AccountLookup(filters.AccountFilters):
    number = CharFilter()


class FormerAccountSerializer(ModelSerializer):
    class Meta:
        model = FormerAccount
        exclude = ["id", "record"]


class AccountSerializer(_DatedSerializer):
    former = FormerAccountSerializer(many=True, read_only=True)

    class Meta:
        model = Account
        fields = "__all__"


class AccountViewSet(_DatedViewSet):
    """Client and firm accounts."""

    model, serializer_class, filterset_class = Account, AccountSerializer, AccountLookup


class CoverViewSet(WriteViewSet):
    """Escrow receipts and letters of guarantee."""

    model, serializer_class, filterset_class = Cover, serializer_of(Cover), filters.CoverFilters


class SnapshotSerializer(ModelSerializer):
    class Meta:
        model = Snapshot
        exclude = ["row_count"]


class SnapshotViewSet(ReadViewSet):
    """Every version of each day's positions and cash. An upload makes a new one."""

    model, serializer_class, filterset_class = Snapshot, SnapshotSerializer, filters.SnapshotFilters


class SnapshotRowSerializer(ModelSerializer):
    """A row of a day's snapshot. Give the account and the date, and it joins the current version."""

    kind: str
    date = serializers.DateField(source="snapshot.date", validators=[validate_snapshot_day])
    snapshot: Any = serializers.PrimaryKeyRelatedField(read_only=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        row: Any = self.instance
        day = attrs.pop("snapshot", {}).get("date") or row.snapshot.date
        account = attrs.get("account") or row.account
        super().validate(attrs)
        attrs["snapshot"] = open_snapshot(account.participant_id, day, self.kind, self.context["request"].user)
        return attrs


class _Quantity(serializers.DecimalField):
    def to_representation(self, value: Any) -> str:
        return f"{trimmed(Decimal(value)):f}"


class PositionSerializer(SnapshotRowSerializer):
    kind = Snapshot.Kind.POSITIONS
    serializer_field_mapping = {**SnapshotRowSerializer.serializer_field_mapping, QuantityField: _Quantity}

    class Meta:
        model = Position
        fields = "__all__"

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        series = attrs.get("series", getattr(self.instance, "series", None))
        if series and series.expiry < attrs["snapshot"].date:
            raise serializers.ValidationError({"series": _("This series had expired by that day.")})
        return attrs


class CashBalanceSerializer(SnapshotRowSerializer):
    kind = Snapshot.Kind.CASH

    class Meta:
        model = CashBalance
        fields = "__all__"
        validators: list[Any] = []  # A second balance for an account is a conflict, which the database reports.


class _RowPagination(StablePagination):
    django_paginator_class = RowPaginator


class _SnapshotRowViewSet(WriteViewSet):
    pagination_class = _RowPagination

    def get_queryset(self) -> QuerySet[Any]:
        """Return the rows of current snapshots. A replaced version can be read, by naming it, but never changed."""
        rows = super().get_queryset().select_related("snapshot")
        if self.action == "retrieve" or (self.action == "list" and self.request.query_params.get("snapshot")):
            return rows
        return rows.filter(snapshot__is_current=True)


class PositionLookup(filters.PositionFilters):
    date = DateFilter("snapshot__date")


class PositionViewSet(_SnapshotRowViewSet):
    """Single positions of the current snapshots. To replace a whole day, upload it."""

    model, serializer_class, filterset_class = Position, PositionSerializer, PositionLookup


class CashLookup(filters.CashFilters):
    date = DateFilter("snapshot__date")


class CashBalanceViewSet(_SnapshotRowViewSet):
    """Each account's Canadian dollars on a day."""

    model, serializer_class, filterset_class = CashBalance, CashBalanceSerializer, CashLookup
