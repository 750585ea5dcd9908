"""A participant's positions at the end of a business day, in the desk's layout or a portfolio file's."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.positions.models import Position, Snapshot
from accounts.uploads.kinds import columns
from accounts.uploads.kinds.cash import cash_snapshots, check_dollars
from accounts.uploads.kinds.daily import EXPORT_PATHS, DailyKind
from accounts.uploads.kinds.holders import AccountsNamed, opening_columns
from accounts.uploads.kinds.instruments import Instruments
from accounts.uploads.kinds.needs import Needs, of_participant
from accounts.uploads.kinds.snapshots import Snapshots
from rates.models import AssetClass
from tabular.columns import Column, Number
from tabular.kinds.fields import field_column
from tabular.kinds.load import Load
from tabular.kinds.references import PARTICIPANT
from tabular.problems import BadValue
from tabular.sides import QUANTITY_COLUMNS, signed_quantity
from tabular.wording import N_, Message

# Fields of a position that have a column of their own, with its other headers.
DETAILS = {
    "contract_rate": ("forward rate", "taux à terme"),
    "against": ("counter currency", "contre"),
    "non_allowable": ("non admissible",),
    "is_commitment": ("engagement de prise ferme",),
    "basket": ("panier",),
}
FIELDS = ("quantity", "series", "underlying", "maturity", *DETAILS)

QUANTITY = replace(
    QUANTITY_COLUMNS[0],
    help=N_(
        "Contracts, units of an underlying (of a bond, $100 of face value), or dollars of cash. "
        "Negative when short, unless another column gives the side. Or give the long and short quantities."
    ),
)
# Columns of a portfolio file that the desk knows and does not take, with what the sender should do instead.
NOT_TAKEN = {
    columns.PRICE: Message(
        "The file's prices are not taken: the desk values every firm at its own prices. "
        "A clerk can send this same file as the prices table."
    ),
    columns.UNDERLYING_PRICE: Message(
        "The file's underlying prices are not taken: the desk uses its own, from the closes table."
    ),
    Column("margin_rate", en=("Margin rate",), fr=("Taux de marge",)): Message(
        "The file's margin rates are not taken: the desk computes its own, or has them from the margin rates table."
    ),
    Column("cover", en=("Cover",), fr=("Couverture",)): Message(
        "The cover column is not taken. Send each receipt or letter in the covers table."
    ),
}
_TERMS = (*(column.key for column in columns.INSTRUMENT), "underlying_price", *DETAILS)
_IS_COMMITMENT = FIELDS[1:].index("is_commitment")
_AMOUNTS = Number(places=2)


class Positions(DailyKind):
    name = "positions"
    model = Position
    description = _("All of a participant's positions on a business day. The file replaces that day's snapshot.")

    @cached_property
    def columns(self) -> Sequence[Column]:
        portfolio = (*opening_columns(), *(replace(column, help=N_("Not taken here.")) for column in NOT_TAKEN))
        named = (PARTICIPANT, columns.DATE, columns.ACCOUNT, *columns.INSTRUMENT, QUANTITY, *QUANTITY_COLUMNS[1:])
        return (*named, *self._details, *portfolio)

    @property
    def written_columns(self) -> Sequence[Column]:
        held = (columns.KIND, columns.PRODUCT, columns.UNDERLYING, columns.EXPIRY, columns.STRIKE)
        return (PARTICIPANT, columns.DATE, columns.ACCOUNT, *held, QUANTITY, *self._details)

    @cached_property
    def _details(self) -> list[Column]:
        return [field_column(self.field(name), headers) for name, headers in DETAILS.items()]

    def load(self, load: Load) -> None:
        with Snapshots(load, Position, Snapshot.Kind.POSITIONS, FIELDS) as positions, cash_snapshots(load) as cash:
            portfolio = _Portfolio(load, positions)
            self.read(load, positions, portfolio.take, [portfolio.accounts.check, (_TERMS, portfolio.check_holding)])
            portfolio.add_cash_to(cash)
            if not load.problems:
                new_accounts = portfolio.accounts.open_new()
                positions.replace(new_accounts)
                cash.replace(new_accounts)
                for caution in portfolio.cautions(cash):
                    load.caution(caution)

    def export(self, user: Any, participant: Any, date: datetime.date | None) -> Iterable[Sequence[object]]:
        of_series = [f"series__{path}" for path in ("kind", "product__symbol", "expiry", "strike")]
        details = [f"{name}__symbol" if self.field(name).is_relation else name for name in DETAILS]
        paths = (*EXPORT_PATHS, *of_series, "underlying__symbol", "maturity", "quantity", *details)
        for row in self.exported(user, participant, date).values_list(*paths).iterator():
            kind, product, expiry, strike, underlying, maturity, _quantity, contract_rate = row[3:11]
            kind = kind or ("forward" if contract_rate else "asset")
            yield (*row[:3], kind, product, underlying, expiry or maturity, strike, *row[9:])


class _Portfolio:
    def __init__(self, load: Load, positions: Snapshots) -> None:
        self._load, self._positions = load, positions
        self.accounts = AccountsNamed(load)
        self._instruments = Instruments(load, write=not load.preview)
        self._cash = defaultdict[tuple[Participant, datetime.date, int], Decimal](Decimal)
        self._needs = Needs()
        self._with_clients: set[int] = set()  # the books in which a client holds something
        self._filled: set[str] = set()
        self._terms_of = itemgetter(*_TERMS)
        # A million rows name a few thousand instruments.
        self._holding = lru_cache(maxsize=50_000)(self._find_holding)

    def take(self, participant: Participant, day: datetime.date, values: dict[str, Any]) -> None:
        book = self._positions.book(participant, day)
        account = self.accounts.key(participant, values)
        quantity = signed_quantity(values)
        for key in self._not_taken:
            if values[key] is not None:
                self._filled.add(key)
        holding = None if values["kind"] == "cash" else self._holding(day, quantity < 0, self._terms_of(values))
        if holding and holding[0] and quantity % 1:
            raise BadValue(Message("{value} is not a whole number of contracts.", value=quantity), "quantity")
        _check_amount(quantity)
        if holding:
            self._check_row(participant, values, is_commitment=holding[_IS_COMMITMENT])
            self._positions.add(book, account, (quantity, *holding))
            if self.accounts.is_client(participant, values["account"]):
                self._with_clients.add(book.index)
            return
        check_dollars(values["underlying"], "underlying")
        check_dollars(values["symbol"], "symbol")
        self._cash[participant, day, account] += quantity
        _check_amount(self._cash[participant, day, account])

    def check_holding(self, participant: Participant, day: datetime.date, values: dict[str, Any]) -> None:
        if values["kind"] != "cash":
            self._holding(day, False, self._terms_of(values))

    @cached_property
    def _not_taken(self) -> list[str]:
        return [column.key for column in NOT_TAKEN if self._load.has_column(column.key)]

    def _check_row(self, participant: Participant, values: dict[str, Any], *, is_commitment: bool) -> None:
        if is_commitment and self.accounts.is_client(participant, values["account"]):
            raise BadValue(Message("Only a firm underwrites."), "account")
        if (values["price"] or 0) < 0 and values["kind"] != "future":
            raise BadValue(Message("Only futures can have a negative price."), "price")

    def add_cash_to(self, cash: Snapshots) -> None:
        """Rows of cash make a snapshot of cash. Without any, that day's cash is left as it is."""
        for (participant, day, account), amount in self._cash.items():
            cash.add(cash.book(participant, day), account, [amount])

    def cautions(self, cash: Snapshots) -> Iterator[Message]:
        yield from (advice for column, advice in NOT_TAKEN.items() if column.key in self._filled)
        books = self._positions.books
        for day in sorted({book.date for book in books.values()}):
            yield from self._needs.of_market(day)
        for key, book in books.items():
            needs_cash = book.index in self._with_clients and key not in cash.books
            yield from of_participant(book.participant, book.date, needs_cash=needs_cash)

    def _find_holding(self, day: datetime.date, short: bool, terms: tuple[Any, ...]) -> tuple[Any, ...]:
        """The values of `FIELDS` after the quantity."""
        values = dict(zip(_TERMS, terms, strict=True))
        kind = self._instruments.settle_kind(values)
        if (kind == "forward") != (values["contract_rate"] is not None):
            raise BadValue(Message("A forward has a contract rate, and nothing else has one."), "contract_rate")
        for name, asset_class in (("against", AssetClass.CURRENCY), ("basket", AssetClass.INDEX)):
            values[name] = self._instruments.related(values[name], name, asset_class)
        if kind == "commitment":
            values["is_commitment"] = True
        details = {name: values[name] for name in DETAILS if values[name] is not None}
        position = Position(quantity=-1 if short else 1, **details)
        if kind in ("asset", "forward", "commitment"):
            position.underlying, position.maturity = self._instruments.underlying(values), values["expiry"]
        else:
            position.series = self._instruments.series(values, day)
        try:
            position.clean()
        except ValidationError as error:
            name, errors = next(iter(error.update_error_dict({}).items()))
            cause = Message("{text}", text=ValidationError(errors).messages[0])
            raise BadValue(cause, {"maturity": "expiry", "__all__": None}.get(name, name)) from None
        self._needs.add(day, position)
        if position.underlying and position.underlying.asset_class in (AssetClass.BOND, AssetClass.TREASURY_BILL):
            self._load.caution(Message("A bond's or a bill's quantity is in $100 of face value: 1,000 is $100,000."))
        return tuple(position.serializable_value(name) for name in FIELDS[1:])


def _check_amount(amount: Decimal) -> None:
    try:
        _AMOUNTS.checked(amount)
    except BadValue as error:
        raise BadValue(error.cause, "quantity") from None
