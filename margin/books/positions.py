"""A participant's holdings at the end of a business day: its whole book, or its positions alone."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.own_market.adoption import replace_twins
from accounts.positions.models import CashBalance, Position, Snapshot
from accounts.uploads.kinds.cash import cash_snapshots
from accounts.uploads.kinds.daily import EXPORT_PATHS, DailyKind, check_day, take_nil_return
from accounts.uploads.kinds.snapshots import Snapshots
from margin.books.holdings import FIELDS
from margin.books.loading import NEVER_TAKEN, ONLY_IN_A_BOOK, Loading
from margin.portfolio import columns
from margin.portfolio.table import PortfolioTable
from margin.portfolio.words import HOME_CURRENCY
from rates.models import AssetClass
from tabular.columns import Column
from tabular.kinds.load import Load
from tabular.problems import BadFile
from tabular.sides import QUANTITY_COLUMNS
from tabular.web.scoping import visible
from tabular.wording import N_, Message

QUANTITY = replace(
    QUANTITY_COLUMNS[0],
    help=N_(
        "Contracts, units of an underlying (of a bond, $100 of face value), or dollars of cash. "
        "Negative when short, unless another column gives the side. Or give the long and short quantities."
    ),
)
_NAMED = (columns.PARTICIPANT, columns.DATE, columns.ACCOUNT)
_HELD = (columns.KIND, columns.PRODUCT, columns.UNDERLYING, columns.EXPIRY, columns.STRIKE)
_DETAILS = (columns.CONTRACT_RATE, columns.AGAINST, columns.NON_ALLOWABLE, columns.IS_COMMITMENT, columns.BASKET)
_OF_A_BOOK = ("account_type", "client_name", "symbol", "price", "market_value")
# Where an export finds each cell of a position.
_PATHS = {
    **dict(zip(("participant", "date", "account"), EXPORT_PATHS, strict=True)),
    **{key: f"series__{key}" for key in ("kind", "expiry", "strike")},
    **{key: f"{key}__symbol" for key in ("underlying", "against", "basket")},
    **{key: key for key in ("maturity", "quantity", "contract_rate", "non_allowable", "is_commitment")},
    "product": "series__product__symbol",
    "class": "underlying__asset_class",
    "currency": "underlying__currency__symbol",
}


class Positions(DailyKind):
    name = "positions"
    model = Position
    description = _("All of a participant's positions on a business day. The file replaces that day's snapshot.")
    takes_defaults = sets_rows_aside = True
    is_a_book: ClassVar[bool] = False

    @cached_property
    def columns(self) -> Sequence[Column]:
        not_taken = NEVER_TAKEN if self.is_a_book else ONLY_IN_A_BOOK | NEVER_TAKEN
        changed = {
            column.key: replace(column, help=N_("Not taken here."))
            for column in columns.COLUMNS
            if column.key in not_taken
        }
        changed["quantity"] = QUANTITY
        if not self.is_a_book:
            changed["account"] = replace(columns.ACCOUNT, required=True, help="")
        return [changed.get(column.key, column) for column in columns.COLUMNS]

    @property
    def written_columns(self) -> Sequence[Column]:
        by_key = {column.key: column for column in self.columns}
        return (*_NAMED, *_HELD, QUANTITY, *_DETAILS, by_key["class"], by_key["currency"])

    def load(self, load: Load) -> None:
        table = PortfolioTable(load.source, self.columns, load.conventions)
        self._settle_day(load, table)
        with Snapshots(load, Position, Snapshot.Kind.POSITIONS, FIELDS) as positions, cash_snapshots(load) as cash:
            loading = Loading(load, table, positions, cash, is_a_book=self.is_a_book)
            for row in load.rows_of(table, loading.refused):
                loading.take(row)
            take_nil_return(load, positions)
            loading.finish()
        if not (load.preview or load.problems or load.for_a_firm or self.is_a_book):
            replace_twins()

    def _settle_day(self, load: Load, table: PortfolioTable) -> None:
        load.header = table.header
        if table.day and load.date and table.day != load.date:
            load.caution(Message("The file is of {stated}, and is taken as of {day}.", stated=table.day, day=load.date))
        elif "date" not in table.header.found:
            load.date = load.date or table.day
            if load.date is None and table.header.has_rows:
                raise BadFile.because(Message("The file does not state its day. Give the date (--date)."))
        check_day(load)

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        keys = [column.key for column in self.written_columns]
        return ([cells.get(key) for key in keys] for cells in self._exported_cells(user, participant, date))

    def _exported_cells(self, user: Any, participant: Any, date: datetime.date | None) -> Iterator[dict[str, Any]]:
        for row in self.exported(user, participant, date).values_list(*_PATHS.values()).iterator():
            cells = dict(zip(_PATHS, row, strict=True))
            cells["kind"] = cells["kind"] or ("forward" if cells["contract_rate"] else "asset")
            cells["expiry"] = cells["expiry"] or cells["maturity"]
            # One ticker may be listed in two currencies.
            if cells["class"] not in (None, AssetClass.CURRENCY):
                cells["currency"] = cells["currency"] or HOME_CURRENCY
            yield cells


class WholeBook(Positions):
    """The upload of a firm's whole day: accounts, positions, cash and prices.

    Its export has the positions and the cash. Sent again, it leaves the day's prices as they are.
    """

    name = "book"
    description = _(
        "One file for the day: a broker's export or your own spreadsheet, with accounts, positions, cash and prices. "
        "The preview asks for anything that is still needed."
    )
    is_a_book = leads = takes_market = True

    @property
    def title(self) -> str:
        return gettext("Book")

    @property
    def permissions(self) -> Sequence[str]:
        return [*super().permissions, "positions.add_cashbalance", "accounts.add_account", "accounts.change_account"]

    @cached_property
    def written_columns(self) -> Sequence[Column]:
        by_key = {column.key: column for column in self.columns}
        return (*super().written_columns, *(by_key[key] for key in _OF_A_BOOK))

    def _exported_cells(self, user: Any, participant: Any, date: datetime.date | None) -> Iterator[dict[str, Any]]:
        yield from super()._exported_cells(user, participant, date)
        balances = visible(CashBalance, user).filter(snapshot__is_current=True)
        balances = balances.filter(snapshot__participant=participant) if participant else balances
        balances = balances.filter(snapshot__date=date) if date else balances
        for row in balances.values_list(*EXPORT_PATHS, "amount"):
            yield dict(zip(("participant", "date", "account", "quantity"), row, strict=True), kind="cash")
