"""A participant's positions at the end of a business day, in the desk's layout or a portfolio file's."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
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
from accounts.uploads.kinds.snapshots import Snapshots
from rates.models import AssetClass
from tabular.columns import Column, Number
from tabular.kinds.fields import field_column
from tabular.kinds.load import Load
from tabular.kinds.references import PARTICIPANT
from tabular.problems import BadValue
from tabular.sides import QUANTITY_COLUMNS, signed_quantity
from tabular.wording import Message

# Fields of a position that have a column of their own, with its other headers.
DETAILS = {
    "contract_rate": ("forward rate", "taux à terme"),
    "against": ("counter currency", "contre"),
    "non_allowable": ("non admissible",),
    "is_commitment": ("engagement de prise ferme",),
    "basket": ("panier",),
}
FIELDS = ("quantity", "series", "underlying", "maturity", *DETAILS)

COVER = Column("cover", en=("Cover",), fr=("Couverture",))
_TERMS = (*(column.key for column in columns.INSTRUMENT), "underlying_price", *DETAILS)
_IS_COMMITMENT = FIELDS[1:].index("is_commitment")
_AMOUNTS = Number(places=2)


class Positions(DailyKind):
    name = "positions"
    model = Position
    description = _("All of a participant's positions on a business day. The file replaces that day's snapshot.")

    @cached_property
    def columns(self) -> Sequence[Column]:
        portfolio = (*opening_columns(), columns.PRICE, columns.UNDERLYING_PRICE, COVER)
        named = (PARTICIPANT, columns.DATE, columns.ACCOUNT, *columns.INSTRUMENT, *QUANTITY_COLUMNS)
        return (*named, *self._details, *portfolio)

    @property
    def written_columns(self) -> Sequence[Column]:
        held = (columns.KIND, columns.PRODUCT, columns.UNDERLYING, columns.EXPIRY, columns.STRIKE)
        return (PARTICIPANT, columns.DATE, columns.ACCOUNT, *held, QUANTITY_COLUMNS[0], *self._details)

    @cached_property
    def _details(self) -> list[Column]:
        return [field_column(self.field(name), headers) for name, headers in DETAILS.items()]

    def load(self, load: Load) -> None:
        with Snapshots(load, Position, Snapshot.Kind.POSITIONS, FIELDS) as positions, cash_snapshots(load) as cash:
            portfolio = _Portfolio(load, positions)
            self.read(load, positions, portfolio.take)
            portfolio.add_cash_to(cash)
            if not load.problems:
                new_accounts = portfolio.accounts.open_new()
                positions.replace(new_accounts)
                cash.replace(new_accounts)
        if load.has_column("price") or load.has_column("underlying_price"):
            load.note(Message("The file's prices are not taken: the desk values every firm at its own prices."))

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
        self._terms_of = itemgetter(*_TERMS)
        # A million rows name a few thousand instruments.
        self._holding = lru_cache(maxsize=50_000)(self._find_holding)

    def take(self, participant: Participant, day: datetime.date, values: dict[str, Any]) -> None:
        book = self._positions.book(participant, day)
        account = self.accounts.key(participant, values)
        quantity = signed_quantity(values)
        if values["cover"]:
            self._load.note(Message("The cover column is not taken. Send each receipt or letter in the covers table."))
        holding = None if values["kind"] == "cash" else self._holding(day, quantity < 0, self._terms_of(values))
        if holding and holding[0] and quantity % 1:
            raise BadValue(Message("{value} is not a whole number of contracts.", value=quantity), "quantity")
        _check_amount(quantity)
        if holding:
            self._check_row(participant, values, is_commitment=holding[_IS_COMMITMENT])
            self._positions.add(book, account, (quantity, *holding))
            return
        check_dollars(values["underlying"], "underlying")
        check_dollars(values["symbol"], "symbol")
        self._cash[participant, day, account] += quantity
        _check_amount(self._cash[participant, day, account])

    def _check_row(self, participant: Participant, values: dict[str, Any], *, is_commitment: bool) -> None:
        if is_commitment and self.accounts.is_client(participant, values["account"]):
            raise BadValue(Message("Only a firm underwrites."), "account")
        if (values["price"] or 0) < 0 and values["kind"] != "future":
            raise BadValue(Message("Only futures can have a negative price."), "price")

    def add_cash_to(self, cash: Snapshots) -> None:
        """Rows of cash make a snapshot of cash. Without any, that day's cash is left as it is."""
        for (participant, day, account), amount in self._cash.items():
            cash.add(cash.book(participant, day), account, [amount])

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
        return tuple(position.serializable_value(name) for name in FIELDS[1:])


def _check_amount(amount: Decimal) -> None:
    try:
        _AMOUNTS.checked(amount)
    except BadValue as error:
        raise BadValue(error.cause, "quantity") from None
