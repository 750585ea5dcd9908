"""The book's records: participants, clients, accounts and what they hold."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_tables2 import A

from accounts.forms import DatedChangeForm
from accounts.models import Account, CapitalFigure, Client, Participant
from accounts.positions.models import CashBalance, Cover, Position, Snapshot
from accounts.scoping import scope
from margin.dashboard import filters
from margin.dashboard.guide import working_day
from margin.dashboard.tables import AccountResultTable
from margin.pages import standings
from margin.pages.links import address
from margin.pages.records import RecordList
from rates.calendar.service import last_business_day
from rates.products.models import Series
from tabular.web import formats
from tabular.web.navigation import Link
from tabular.web.pages import Dated, DetailPage, FormPage
from tabular.web.tables import CodeColumn, Column, DayColumn, LinesColumn, MoneyColumn, NumberColumn, Table


def _firm(path: str = "participant") -> Column:
    return Column(_("Participant"), accessor=f"{path}__code", linkify=("dashboard:participant", [A(f"{path}_id")]))


def _account() -> Column:
    return CodeColumn(_("Account"), accessor="account__number", linkify=("dashboard:account", [A("account_id")]))


class ParticipantTable(Table):
    name = Column(linkify=("dashboard:participant", [A("pk")]))
    address = LinesColumn()

    class Meta:
        model = Participant
        fields = ["code", "name", "address", "approved_on", "resigned_on"]


class Participants(RecordList):
    model, table_class, filterset_class = Participant, ParticipantTable, filters.ParticipantFilters
    upload_kind = "participants"


class CapitalFigureTable(Table):
    participant = _firm()
    net_allowable_assets = MoneyColumn()
    minimum_capital = MoneyColumn()
    other_margin = MoneyColumn()

    class Meta:
        model = CapitalFigure
        fields = ["participant", "date", "net_allowable_assets", "minimum_capital", "other_margin"]


class CapitalFigures(RecordList):
    model, table_class, filterset_class = CapitalFigure, CapitalFigureTable, filters.CapitalFigureFilters
    related = ["participant"]
    upload_kind = "capital"


class ClientTable(Table):
    participant = _firm()
    name = Column(linkify=("dashboard:client", [A("pk")]))
    address = LinesColumn()
    is_insider = Column(visible=False)

    class Meta:
        model = Client
        fields = ["participant", "reference", "name", "address", "counterparty_type", "identifier", "is_insider"]


class Clients(RecordList):
    model, table_class, filterset_class = Client, ClientTable, filters.ClientFilters
    related = ["participant"]
    upload_kind = "clients"


class AccountTable(Table):
    participant = _firm()
    number = CodeColumn(linkify=("dashboard:account", [A("pk")]))
    client = Column(_("Client"), accessor="client__reference")
    holder = Column(
        _("Holder"), accessor="client__name", linkify=("dashboard:client", [A("client_id")]), exclude_from_export=True
    )
    participant_has_interest = Column(visible=False)
    is_hedger = Column(visible=False)
    is_gross_margin_exempt = Column(visible=False)
    base_currency = Column(visible=False)
    authorized_on = Column(visible=False)
    authorization_revoked_on = Column(visible=False)

    class Meta:
        model = Account
        fields = ["participant", "number", "type", "client", "holder", "participant_has_interest"]


class Accounts(RecordList):
    model, table_class, filterset_class = Account, AccountTable, filters.AccountFilters
    related = ["participant", "client", "base_currency"]
    upload_kind = "accounts"


class ClientPage(DetailPage):
    model = Client
    template_name = "dashboard/client.html"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Clients"), address("clients"))]

    def get_actions(self) -> list[Link]:
        edit = Link(_("Edit this client"), address("edit-client", self.object.pk))
        return [edit] if self.user.has_perm("accounts.change_client") else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        accounts = Account.visible_to(self.user).filter(client=self.object)
        table = AccountTable(accounts, exclude=["participant", "client", "holder"])
        day = standings.latest_day(self.user)
        with scope(self.object.participant_id):
            held = Account.that_were(day, client=self.object)
        results = standings.account_results(self.user, day).filter(account__in=held).order_by("account")
        figures = AccountResultTable(results.select_related("account"), exclude=["participant", "holder"])
        may_see = self.user.has_perm("runs.view_accountresult")
        return super().get_context_data(table=table, results=may_see and figures, day=day, **kwargs)


class ClientForm(DatedChangeForm):
    class Meta:
        model = Client
        fields = ["name", "address", "counterparty_type", "identifier", "is_insider", "language"]


class EditClient(FormPage):
    model, form_class = Client, ClientForm
    title = _("Edit this client")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(self.object.reference, address("client", self.object.pk))]

    def save(self, form: ClientForm) -> str:
        return address("client", form.save().pk)


class _SnapshotRows(Dated, RecordList):
    """The current version of a day, or the version that `?snapshot=` names."""

    template_name = "dashboard/snapshot_rows.html"
    empty_text = _("Nothing has been received for this day.")

    def is_replaced(self) -> bool:
        if not (self.filters and self.filters.is_valid()):
            return False
        named = self.filters.form.cleaned_data["snapshot"]
        return bool(named) and Snapshot.visible_to(self.user).filter(pk=named, is_current=False).exists()

    def default_date(self) -> date:
        return working_day(self.user) or last_business_day()

    def get_queryset(self) -> QuerySet[Any]:
        snapshots = Snapshot.visible_to(self.user).filter(date=self.date)
        if not self.request.GET.get("snapshot"):
            snapshots = snapshots.filter(is_current=True)
        return super().get_queryset().filter(snapshot__in=list(snapshots.values_list("pk", flat=True)))

    def get_actions(self) -> list[Link]:
        return [Link(_("Versions"), address("snapshots", day=self.date)), *super().get_actions()]


class _SnapshotRowTable(Table):
    date = DayColumn(_("Date"), accessor="snapshot__date", visible=False)
    participant = _firm("snapshot__participant")
    account = CodeColumn(
        _("Account"),
        accessor="account__number",
        linkify=lambda record: address("account", record.account_id, day=record.snapshot.date),
    )


class PositionTable(_SnapshotRowTable):
    kind = Column(pgettext_lazy("of position", "Kind"), empty_values=(), visible=False)
    underlying = Column(_("Underlying"), accessor="underlying__symbol")
    against = Column(_("Other currency"), accessor="against__symbol", visible=False)
    basket = Column(_("Basket"), accessor="basket__symbol")
    non_allowable = Column(visible=False)
    is_commitment = Column(visible=False)

    class Meta:
        model = Position
        fields = ["date", "participant", "account", "series", "underlying", "quantity", "maturity", "contract_rate"]

    def value_kind(self, record: Position) -> str:
        """Export a position's kind in the words of the positions file."""
        if record.series:
            return record.series.kind
        return "asset" if record.contract_rate is None else "forward"


class Positions(_SnapshotRows):
    model, table_class, filterset_class = Position, PositionTable, filters.PositionFilters
    related = ["snapshot__participant", "account", "series__product", "underlying", "against", "basket"]
    upload_kind = "positions"


class CashTable(_SnapshotRowTable):
    amount = MoneyColumn(_("Amount"))


class Cash(_SnapshotRows):
    model, table_class, filterset_class = CashBalance, CashTable, filters.CashFilters
    related = ["snapshot__participant", "account"]
    upload_kind = "cash"


def _rows_of(record: Snapshot) -> str:
    return address(record.kind, day=record.date, snapshot=record.pk)


class SnapshotTable(Table):
    participant = _firm()
    kind = Column(linkify=_rows_of)

    class Meta:
        model = Snapshot
        fields = ["date", "participant", "kind", "version", "is_current", "created_at", "created_by"]


class Snapshots(RecordList):
    model, table_class, filterset_class = Snapshot, SnapshotTable, filters.SnapshotFilters
    related = ["participant", "created_by"]
    description = _("Each upload replaces a day’s positions or cash, and the earlier version is kept.")

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("Positions"), address("positions"))]


class CoverTable(Table):
    participant = _firm("account__participant")
    account = _account()
    kind = Column(_("Cover"))
    series = CodeColumn()
    amount = NumberColumn()
    securities_mature_on = DayColumn(visible=False)
    market_value = MoneyColumn(visible=False)

    class Meta:
        model = Cover
        fields = [
            *("participant", "account", "reference", "kind", "series", "issuer", "amount"),
            *("deposited_on", "released_on", "is_accepted"),
        ]

    def render_amount(self, value: Decimal, record: Cover) -> str:
        """Show a cover's amount: units of the underlying for an escrow receipt on a call, and otherwise dollars."""
        if record.kind == Cover.Kind.ESCROW and record.series.kind == Series.Kind.CALL:
            return f"{formats.number(value)} {record.series.product.underlying.symbol}"
        return formats.money(value)

    def value_amount(self, value: Decimal) -> Decimal:
        return value


class Covers(RecordList):
    model, table_class, filterset_class = Cover, CoverTable, filters.CoverFilters
    related = ["account__participant", "series__product__underlying", "issuer"]
    description = _("Escrow receipts and letters of guarantee (articles 9604 and 9654).")
    upload_kind = "covers"

    def get_actions(self) -> list[Link]:
        return [Link(_("Issuers"), address("issuers")), *super().get_actions()]
