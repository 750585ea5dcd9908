from collections.abc import Callable
from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.views.main import ChangeList
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from accounts.positions.models import CashBalance, Cover, Issuer, Position, Snapshot
from accounts.positions.paging import RowPaginator, one_row_a_snapshot
from accounts.positions.snapshots import Replaced, current_snapshots, open_snapshot
from accounts.positions.validation import validate_snapshot_day
from tabular.web import formats
from tabular.web.admin import Admin, DayField


class SnapshotForm(forms.ModelForm[Snapshot]):
    class Meta:
        help_texts = {"kind": _("A snapshot added here says that the firm holds nothing that day, until you add rows.")}

    def clean_date(self) -> Any:
        validate_snapshot_day(self.cleaned_data["date"])
        return self.cleaned_data["date"]

    def clean(self) -> None:
        super().clean()
        entered = self.cleaned_data
        if not self.errors and current_snapshots(entered["date"], entered["kind"]).filter(
            participant=entered["participant"]
        ):
            raise forms.ValidationError(_("This participant already has that snapshot."))


@admin.register(Snapshot)
class SnapshotAdmin(Admin):
    form = SnapshotForm
    list_display = ["date", "participant", "kind", "version", "is_current", "created_at", "created_by"]
    list_filter = ["participant", "kind", "is_current"]
    list_select_related = ["participant", "created_by"]
    autocomplete_fields = ["participant"]
    search_fields = ["participant__code", "participant__name"]
    date_hierarchy = "date"

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: Any, obj: Snapshot, form: Any, change: bool) -> None:
        obj.pk = open_snapshot(obj.participant_id, obj.date, obj.kind, request.user).pk
        obj.refresh_from_db()


class SnapshotRowForm(forms.ModelForm[Any]):
    """A form for a position or a cash balance. The account and the day decide which snapshot it joins."""

    date = DayField(label=_("Date"), validators=[validate_snapshot_day])

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["date"] = self.instance.snapshot.date


class _RowList(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        # From here on, only the date drill-down reads the queryset.
        self.queryset = one_row_a_snapshot(self.queryset)


class SnapshotRowAdmin(Admin):
    """Only the current version of a day is listed: a replaced one is a record, and is never edited."""

    kind: str
    first_row_warning: Any
    list_filter = ["snapshot__participant"]
    date_hierarchy = "snapshot__date"
    paginator = RowPaginator

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return _RowList

    def get_ordering(self, request: HttpRequest) -> list[str]:
        return ["-snapshot_id", "account_id"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(snapshot__is_current=True)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        participant_id, day = obj.account.participant_id, form.cleaned_data["date"]
        is_first = not current_snapshots(day, self.kind).filter(participant=participant_id).exists()
        obj.snapshot = open_snapshot(participant_id, day, self.kind, request.user)
        obj.save()
        if is_first:
            messages.warning(request, self.first_row_warning)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._unless_replaced(super().changeform_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._unless_replaced(super().delete_view, request, *args, **kwargs)

    def response_action(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._unless_replaced(transaction.atomic(super().response_action), request, *args, **kwargs)

    def _unless_replaced(
        self, view: Callable[..., Any], request: HttpRequest, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        try:
            return cast(HttpResponse, view(request, *args, **kwargs))
        except Replaced as error:
            messages.error(request, error.messages[0])
            return redirect(f"admin:positions_{self.opts.model_name}_changelist")

    @admin.display(description=_("date"), ordering="snapshot__date")
    def day(self, row: Position | CashBalance) -> Any:
        return formats.day(row.snapshot.date)

    @admin.display(description=_("participant"))
    def participant(self, row: Position | CashBalance) -> str:
        return row.snapshot.participant.code


class PositionForm(SnapshotRowForm):
    def clean(self) -> None:
        super().clean()
        series, day = self.cleaned_data.get("series"), self.cleaned_data.get("date")
        if series and day and series.expiry < day:
            self.add_error("series", _("This series had expired by that day."))


@admin.register(Position)
class PositionAdmin(SnapshotRowAdmin):
    kind = Snapshot.Kind.POSITIONS
    form = PositionForm
    first_row_warning = _(
        "This is the participant's first position for that day. Until you enter more, it holds nothing else."
    )
    fieldsets = [
        (None, {"fields": ["date", "account", "series", "underlying", "quantity", "maturity"]}),
        (_("Foreign currency"), {"fields": ["contract_rate", "against", "non_allowable"]}),
        (_("Index products"), {"fields": ["basket", "is_commitment"]}),
    ]
    list_display = ["day", "participant", "account", "series", "underlying", "quantity", "maturity"]
    list_select_related = ["snapshot__participant", "account", "series__product", "underlying"]
    autocomplete_fields = ["account", "series", "underlying", "against", "basket"]
    search_fields = ["account__number", "series__product__symbol", "underlying__symbol"]
    shown_as = {"quantity": formats.number}
    carried_over = ["date", "account"]


class CashBalanceForm(SnapshotRowForm):
    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        snapshots = current_snapshots(self.cleaned_data["date"], Snapshot.Kind.CASH)
        twins = CashBalance.unscoped.filter(snapshot__in=snapshots, account=self.cleaned_data["account"])
        if twins.exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("This account already has a cash balance that day."))


@admin.register(CashBalance)
class CashBalanceAdmin(SnapshotRowAdmin):
    kind = Snapshot.Kind.CASH
    form = CashBalanceForm
    first_row_warning = _(
        "This is the participant's first balance for that day. Until you enter more, its other accounts have no cash."
    )
    fields = ["date", "account", "amount"]
    list_display = ["day", "participant", "account", "amount"]
    shown_as = {"amount": formats.money}
    list_select_related = ["snapshot__participant", "account"]
    autocomplete_fields = ["account"]
    search_fields = ["account__number"]


@admin.register(Issuer)
class IssuerAdmin(Admin):
    list_display = ["name", "kind", "capital_and_surplus", "approved_on", "approval_withdrawn_on"]
    shown_as = {"capital_and_surplus": formats.money}
    list_filter = ["kind"]
    search_fields = ["name"]


@admin.register(Cover)
class CoverAdmin(Admin):
    list_display = ["reference", "kind", "account", "series", "issuer", "amount", "deposited_on", "released_on"]
    list_filter = ["account__participant", "kind", "is_accepted"]
    list_select_related = ["account", "series__product", "issuer"]
    autocomplete_fields = ["account", "series", "issuer"]
    search_fields = ["reference", "account__number", "issuer__name"]
