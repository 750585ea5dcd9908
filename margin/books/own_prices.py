"""The prices, rates and terms that a book gives. They are the firm's own, and the sender is asked for the rest."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from accounts.own_market.models import OwnQuote
from accounts.own_market.quotes import DAILY, LASTING, Facts, facts_on, to_json
from accounts.signals import announce_book_change
from margin.books.desk_knowledge import DeskKnowledge
from margin.books.questions import ask, column_of
from margin.books.records import Records
from margin.books.terms import security_of
from margin.portfolio.accounts import CANADA_ASSUMED, FUTURES_AT_SPOT
from margin.portfolio.assumptions import Assumptions
from margin.portfolio.checks import check_against_spot
from margin.portfolio.description import Description
from margin.portfolio.knowledge import Security
from margin.portfolio.market import check_has_a_rule, other_currency, statements
from margin.portfolio.naming import FUTURES
from margin.portfolio.words import HOME_CURRENCY, Kind
from margin.rulebooks.in_force import rulebook_on
from rates.market import Quote, quotes_on
from rates.models import FLOATING_CLASSES, AssetClass, Underlying
from rates.products.futures import MarginTable
from rates.products.models import Price, Series
from rates.securities.models import Bond, ShareTerms
from tabular.kinds.load import Load
from tabular.problems import BadValue
from tabular.wording import N_, Message

Subject: TypeAlias = Underlying | Series

LARGE_DIFFERENCE = Decimal("0.05")
_OF_ANY_SERIES = ("volatility", "exchange_margin", "hedger_margin", "spread_margin", "warrant_margin_rate")
_OF_FUTURES = ("margin_rate", "tracking_rate")
_BOND_TERMS = ("bond_maturity", "issuer_type", "rating", "margin_rate")


class OwnPrices:
    """The prices, rates and terms that one firm's book gives on one day."""

    def __init__(self, load: Load, knowledge: DeskKnowledge, records: Records, assumptions: Assumptions) -> None:
        self._load, self._knowledge, self._records, self._assumptions = load, knowledge, records, assumptions
        assert knowledge.register.participant_id
        self._firm, self._day = knowledge.register.participant_id, knowledge.day
        self._said: defaultdict[Subject, Facts] = defaultdict(dict)
        self._rows: dict[tuple[Subject, str], int] = {}
        self._series: dict[Series, Description] = {}
        # The underlyings whose price counts. The others only have futures on them.
        self._valued: set[Underlying] = set()

    def take(self, description: Description, number: int, series: Series | None) -> None:
        """Record what a row says. Raises `BadValue`, and then records nothing."""
        underlying = self._records.underlying(description.security)
        currency = self._records.currency(other_currency(description))
        said: list[tuple[Subject, str, Any, str]] = []
        for (asset_class, symbol, priced_in), key, value, column in statements(description):
            if value is not None:
                row = self._records.underlying(Security(symbol, asset_class, priced_in or HOME_CURRENCY))
                said.append((row, "price" if key == "underlying_price" else key, value, column))
        if series:
            said += [(series, key, value, key) for key, value in _of_a_series(description, series).items()]
        for subject, key, value, column in said:
            if self._said.get(subject, {}).get(key, value) != value:
                cause = Message(
                    "Row {row} says otherwise. The desk keeps one value a day for all of a firm's accounts.",
                    row=self._rows[subject, key],
                )
                raise BadValue(cause, column)
        self._check_has_a_rule(
            description, underlying, {key: value for each, key, value, _ in said if each == underlying}
        )
        for subject, key, value, _ in said:
            self._said[subject][key] = value
            self._rows.setdefault((subject, key), number)
        self._said.setdefault(underlying, {})
        if series:
            self._series[series] = description
        if description.kind not in FUTURES or underlying.is_currency:
            self._valued.add(underlying)
        if currency:
            self.add_currency(currency)

    def add_currency(self, currency: Underlying) -> None:
        self._said.setdefault(currency, {})
        self._valued.add(currency)

    def _check_has_a_rule(self, description: Description, underlying: Underlying, said: Facts) -> None:
        if self._desk_has_a_rate(underlying):
            return
        facts = self._known(underlying) | said
        if underlying.asset_class in (AssetClass.BOND, AssetClass.TREASURY_BILL) or "margin_rate" not in facts:
            answers = {key: self._knowledge.answer(underlying.symbol, key) for key in _BOND_TERMS if key not in facts}
            facts |= {key: answer for key, answer in answers.items() if answer is not None}
        check_has_a_rule(replace(description, underlying=underlying.symbol), facts)

    def finish(self) -> None:
        """Complete the file's figures from its market files and the sender's answers, and ask for what still lacks."""
        for series, description in self._series.items():
            if description.kind is Kind.FUTURE and (spot := description.underlying_price) and spot > 0:
                self._said[series.product.underlying].setdefault("price", spot)
        for subject in list(self._said):
            if isinstance(subject, Underlying):
                self._said[subject] = self._given(subject) | self._said[subject]
                self._complete_underlying(subject)
        for series, description in self._series.items():
            self._complete_series(series, description)

    def _complete_underlying(self, row: Underlying) -> None:
        known, quote = self._known(row), self._quotes.get(row.pk)
        if quote and quote.price is not None:
            self._compare(row.symbol, known.get("price"), quote.price)
        elif "price" not in self._said[row] and row in self._valued and not (quote and quote.doubt):
            currency = row.currency.symbol if row.currency else HOME_CURRENCY
            self._ask(
                row,
                row.symbol,
                "underlying_price",
                Message("{name}, in {currency}", name=row.symbol, currency=currency),
            )
        if not row.owner_id and self._has_other_terms(row):
            self._assumptions.caution(
                N_("The desk's eligibility and leverage are used, not the file's: {names}."), row.symbol
            )
        if self._desk_has_a_rate(row):
            if known.get("margin_rate") is not None and known["margin_rate"] != (quote and quote.rate):
                self._assumptions.note(N_("The desk's margin rate is used, not the file's: {names}."), row.symbol)
        elif "margin_rate" not in self._said[row]:
            self._complete_rate(row, known)

    def _has_other_terms(self, row: Underlying) -> bool:
        said = self._said[row]
        stated = [key for key in ShareTerms.FACTS if key in said]
        return any(said[key] != getattr(self._share_terms.get(row.pk) or ShareTerms(), key) for key in stated)

    def _complete_rate(self, row: Underlying, known: Facts) -> None:
        if known.get("eligibility", "listed") not in ("listed", "convertible"):
            if known["eligibility"] in ("other", "floating_preferred") and "common_margin_rate" not in known:
                self._ask(row, row.symbol, "margin_rate", required=False)
        elif row.asset_class in FLOATING_CLASSES:
            if row in self._valued:
                self._ask(row, row.symbol, "margin_rate")
        elif row.asset_class == AssetClass.EQUITY:
            self._take_answer(row, row.symbol, "margin_rate")
            if "margin_rate" not in known and "reduced_margin" not in self._said[row] and row in self._valued:
                self._ask(row, row.symbol, "reduced_margin", required=False)
        elif row in self._valued:
            for key in _BOND_TERMS:
                self._take_answer(row, row.symbol, key)
            known = self._known(row)
            if "margin_rate" not in known and "bond_maturity" not in known:
                self._ask(row, row.symbol, "bond_maturity")
            if known.keys().isdisjoint({"margin_rate", "issuer_type"}):
                self._assumptions.caution(CANADA_ASSUMED, row.symbol)

    def _complete_series(self, series: Series, description: Description) -> None:
        name, underlying = description.name, series.product.underlying
        said = self._said[series]
        if series.pk in self._prices:
            self._compare(name, said.get("price"), self._prices[series.pk])
        elif "price" not in said:
            spot = self._known(underlying).get("price")
            at_spot = description.kind is Kind.FUTURE and spot is not None and not series.product.against_id
            in_cents = Message("{name}, in cents", name=name) if series.product.quote_scale != 1 else None
            self._ask(series, name, "price", in_cents, required=not at_spot)
            if "price" in said:
                self._check_answer(replace(description, price=said["price"] * series.product.quote_scale), spot)
            elif at_spot:
                self._assumptions.note(FUTURES_AT_SPOT, name)
        rates = self._known(underlying).get("margin_rate"), said.get("margin_rate"), self._desk_rate(underlying)
        if description.kind in FUTURES and not (self._table.row_for(series) or any(rates) or "exchange_margin" in said):
            symbol = series.product.symbol
            label = Message("{name}, in dollars a contract", name=symbol.partition("/")[0])
            self._ask(series, symbol, "exchange_margin", label)

    def _check_answer(self, description: Description, spot: Decimal | None) -> None:
        try:
            check_against_spot(description, spot or self._knowledge.spot(description.security))
        except BadValue as error:
            cause = Message("The answer for {subject}: {cause}", subject=description.name, cause=error.cause)
            self._load.refuse(None, None, cause)

    def _ask(self, row: Subject, name: str, key: str, label: Message | None = None, *, required: bool = True) -> None:
        """Ask the sender for a fact.

        One given before is asked again only if it is optional, so that it can be changed.
        """
        earlier = self._stored(row).get("price" if key == "underlying_price" else key)
        is_answered = self._load.answer(name, column_of(key)) is not None
        if earlier is None or is_answered or key == "reduced_margin":
            ask(self._load, name, key, label=label, required=required, current=earlier)
        self._take_answer(row, name, key)

    def _take_answer(self, row: Subject, name: str, key: str) -> None:
        if (answer := self._load.answer(name, column_of(key))) is not None:
            self._said[row].setdefault("price" if key == "underlying_price" else key, answer)

    def _compare(self, name: str, own: Decimal | None, desks: Decimal) -> None:
        if own is not None and abs(own - desks) > LARGE_DIFFERENCE * abs(desks):
            template = N_("The desk's price is used, and the file's differs by more than 5 %: {names}.")
            self._assumptions.caution(template, f"{name} ({desks.normalize():f} ≠ {own.normalize():f})")

    def _known(self, row: Underlying) -> Facts:
        return self._stored(row) | self._given(row) | self._said.get(row, {})

    def _given(self, row: Underlying) -> Facts:
        """Return what the market files say."""
        facts = dict(
            self._knowledge.facts(replace(security_of(row), symbol=row.name_en if row.owner_id else row.symbol))
        )
        if "underlying_price" in facts:
            facts["price"] = facts.pop("underlying_price")
        return facts

    def _stored(self, row: Subject) -> Facts:
        return self._on_record[isinstance(row, Series)].get(row.pk, {})

    def _desk_rate(self, row: Underlying) -> Decimal | None:
        return self._quotes[row.pk].rate if row.pk in self._quotes else None

    def _desk_has_a_rate(self, row: Underlying) -> bool:
        has_its_normal_rate = row.asset_class == AssetClass.EQUITY or row.pk in self._rated_bonds
        return not row.owner_id and (has_its_normal_rate or self._desk_rate(row) is not None)

    @cached_property
    def _on_record(self) -> tuple[Mapping[int, Facts], Mapping[int, Facts]]:
        return facts_on(self._firm, self._day)

    @cached_property
    def _quotes(self) -> dict[int, Quote]:
        return quotes_on(self._day, rulebook_on(self._day).name)

    @cached_property
    def _prices(self) -> dict[int, Decimal]:
        return dict(Price.objects.filter(date=self._day).order_by().values_list("series", "value"))

    @cached_property
    def _share_terms(self) -> dict[int, ShareTerms]:
        return ShareTerms.on(self._day)

    @cached_property
    def _table(self) -> MarginTable:
        return MarginTable(self._day)

    @cached_property
    def _rated_bonds(self) -> set[int]:
        return set(Bond.objects.exclude(issuer_type="").values_list("underlying", flat=True))

    def store(self) -> None:
        """Write what differs from the firm's quotes of the day. What the file does not mention stays."""
        load = self._load
        rows = OwnQuote.scoped.filter(participant=self._firm, date=self._day)
        stored = {(row.underlying_id, row.series_id): row for row in rows}
        added, changed, lasts = [], [], False
        for subject, said in self._said.items():
            facts = to_json({key: _tidy(value) for key, value in said.items() if key in LASTING or key in DAILY})
            underlying_id, series_id = (None, subject.pk) if isinstance(subject, Series) else (subject.pk, None)
            row = stored.get((underlying_id, series_id))
            if facts.items() <= (row.facts if row else {}).items():
                if facts:
                    load.count(OwnQuote, "unchanged")
                continue
            load.count(OwnQuote, "changed" if row else "added")
            lasts |= not facts.keys().isdisjoint(LASTING)
            if row:
                row.facts |= facts
                changed.append(row)
            else:
                place = {"underlying_id": underlying_id, "series_id": series_id}
                added.append(OwnQuote(participant_id=self._firm, date=self._day, facts=facts, **place))
        if load.preview or not (added or changed):
            return
        history = {"batch_size": 500, "default_user": load.user, "default_change_reason": load.reason}
        bulk_create_with_history(added, OwnQuote, **history)
        if changed:
            bulk_update_with_history(changed, OwnQuote, ["facts"], **history)
        announce_book_change(self._firm, self._day, None if lasts else self._day)


def _of_a_series(description: Description, series: Series) -> Facts:
    values, price = description.values, description.price
    facts = {key: values[key] for key in _OF_ANY_SERIES}
    if facts["exchange_margin"] is None and (facts["hedger_margin"], facts["spread_margin"]) != (None, None):
        raise BadValue(Message("A value is required."), "exchange_margin")
    facts["price"] = None if price is None else price / series.product.quote_scale
    if description.kind in FUTURES:
        facts |= {key: values[key] for key in _OF_FUTURES}
        if description.kind is not Kind.FUTURE:
            facts["underlying_price"] = description.underlying_price
        elif price is None and description.underlying_price is not None and not series.product.against_id:
            facts["price"] = description.underlying_price
    return {key: value for key, value in facts.items() if value is not None}


def _tidy(value: Any) -> Any:
    """Normalize a decimal, so that 1.20 and 1.2 are one price and sending either again changes nothing."""
    return value.normalize() if isinstance(value, Decimal) else value
