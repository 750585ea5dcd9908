"""Turns the rows of one firm and one day into the fields of its positions."""

import datetime
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from accounts.positions.models import Position
from margin.books.desk_knowledge import DeskKnowledge, KnownRecords
from margin.books.needs import Needs
from margin.books.own_prices import OwnPrices
from margin.books.records import Records
from margin.portfolio.checks import check_against_spot, check_not_expired
from margin.portfolio.description import Description
from margin.portfolio.knowledge import Security
from margin.portfolio.market import other_currency
from margin.portfolio.naming import CONTRACTS
from margin.portfolio.rows import Reader
from margin.portfolio.words import HOME_CURRENCY, Kind
from margin.rules.instruments import AssetClass
from rates.models import Underlying
from tabular.kinds.load import Load
from tabular.problems import BadValue
from tabular.symbols import ticker_key
from tabular.wording import Message

DETAILS = ("contract_rate", "against", "non_allowable", "is_commitment", "basket")
FIELDS = ("quantity", "series", "underlying", "maturity", *DETAILS)
_COLUMN_OF_FIELD = {"maturity": "expiry", "__all__": None}
_MOST_REMEMBERED = 100_000


class Holdings:
    """Turns one firm's rows of one day into positions. With `is_a_book`, their prices are kept as the firm's own."""

    def __init__(
        self,
        load: Load,
        day: datetime.date,
        reader: Reader,
        register: KnownRecords,
        records: Records,
        *,
        is_a_book: bool,
    ) -> None:
        self._day, self._register, self._records = day, register, records
        self.knowledge = DeskKnowledge(load, day, register, lists_anything=is_a_book)
        self.reader = reader.on(day, self.knowledge)
        self.own_prices = OwnPrices(load, self.knowledge, records, reader.assumptions) if is_a_book else None
        self.needs = Needs()
        self._fields: dict[tuple[Description, bool], tuple[Any, ...]] = {}

    def fields(self, description: Description, number: int, *, short: bool) -> tuple[Any, ...]:
        """Return the values of `FIELDS` after the quantity. Raises `BadValue`."""
        known = self._fields.get((description, short))
        if known is None:
            if len(self._fields) >= _MOST_REMEMBERED:
                self._fields.clear()
            position = self._position(description, short)
            if self.own_prices:
                self.own_prices.take(description, number, position.series)
            self.needs.add(self._day, position)
            known = self._fields[description, short] = tuple(position.serializable_value(name) for name in FIELDS[1:])
        return known

    def _position(self, description: Description, short: bool) -> Position:
        check_not_expired(description, self._day)
        kind, values, records = description.kind, description.values, self._records
        if kind is Kind.MEMBER:
            cause = Message(
                "The desk weighs a basket itself. Give its shares as rows, with the index in the basket column."
            )
            raise BadValue(cause, "kind")
        position = Position(quantity=-1 if short else 1, is_commitment=kind is Kind.COMMITMENT)
        if kind in CONTRACTS:
            if self.own_prices and description.underlying_price is None:
                check_against_spot(description, self.reader.price_in_the_file(description.security))
            position.series = records.series(description)
        else:
            position.underlying = records.underlying(description.security, description.column_of("underlying"))
            if description.asset_class is AssetClass.CURRENCY or kind is Kind.COMMITMENT:
                position.maturity = description.expiry
            position.non_allowable = bool(values["non_allowable"])
            position.basket = self._index(values)
        if kind is Kind.FORWARD:
            position.contract_rate = description.strike if description.price is None else description.price
            if position.contract_rate is None:
                raise BadValue(Message("A forward has a contract rate, and nothing else has one."), "contract_rate")
            position.against = records.currency(other_currency(description), "against")
        _validate(position)
        return position

    def _index(self, values: Mapping[str, Any]) -> Underlying | None:
        if not (name := values["basket"]):
            return None
        known = self._register.underlyings.get(ticker_key(name), [])
        index = next((row for row in known if row.asset_class == AssetClass.INDEX and not row.owner_id), None)
        if index is None and self.own_prices:
            cause = Message("The desk does not list the members of {name}. Leave this cell empty.", name=name)
            raise BadValue(cause, "basket")
        return index or self._records.underlying(Security(name, AssetClass.INDEX, HOME_CURRENCY), "basket")


def _validate(position: Position) -> None:
    try:
        if position.contract_rate is not None:
            position.contract_rate = position.contract_rate.normalize()
            position.clean_fields(exclude=[each.name for each in Position._meta.fields if each.name != "contract_rate"])
        position.clean()
    except ValidationError as error:
        name, errors = next(iter(error.update_error_dict({}).items()))
        cause = Message("{text}", text=ValidationError(errors).messages[0])
        raise BadValue(cause, _COLUMN_OF_FIELD.get(name, name)) from None
