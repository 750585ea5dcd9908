"""Net each account's positions, and value each distinct contract once for the whole batch."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any

from margin.rules import unhedged
from margin.rules.account import Account, AccountType, Counterparty, Cover, Position, is_covered
from margin.rules.contract import ZERO, Contract
from margin.rules.debt.kinds import debt_notes, is_debt
from margin.rules.engine.table import Table
from margin.rules.engine.valuation import Valuer, family
from margin.rules.gaps import name_of, no_rate
from margin.rules.instruments import AssetClass, Clearing, Holding, Instrument, Option, Underlying
from margin.rules.normal_rates import has_loan_value, normal_rate
from margin.rules.results import IncompleteError
from margin.rules.rule import Setting
from margin.rules.rulebook import Rulebook
from rates.calendar.days import Calendar
from tabular.wording import Message

_RATE_PLACES = Decimal("1e-20")


@dataclass(slots=True, eq=False)
class _Series:
    """One distinct instrument, shared by all equal objects, with the contracts valued for it so far."""

    instrument: Instrument
    under_7210: bool  # that article alone margins it
    needs_checks: bool  # its account also needs the checks on currency, on debt and on some options
    contracts: dict[Any, Contract] = field(default_factory=dict)


@dataclass(slots=True)
class NettedAccount:
    """One account's net positions, as contracts and how many of each."""

    account: Account
    contracts: list[Contract]
    quantities: list[Decimal]
    gaps: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()
    exposure: unhedged.Exposure | None = None


class Ledger:
    def __init__(self, rulebook: Rulebook, day: date, calendar: Calendar | None) -> None:
        self.rulebook, self.calendar, self.setting = rulebook, calendar, Setting(day, rulebook)
        self.contracts: list[Contract] = []
        has_gross = rulebook.gross_customer_margining
        self._valuers = {
            (kind, hedger, exempt): Valuer(
                kind, hedger, self.setting, has_gross and kind is AccountType.CLIENT and not exempt
            )
            for kind, hedger, exempt in product(AccountType, (False, True), (False, True))
        }
        self._series: dict[Instrument, _Series] = {}
        # Hashing an instrument is slow, and accounts share their instruments.
        self._by_identity: dict[int, _Series] = {}
        self._currency_units: dict[tuple[Valuer, Underlying, bool, Decimal], Contract] = {}
        self._series_rates: dict[tuple[Valuer, Instrument, bool], Decimal] = {}

    def enter(self, account: Account) -> NettedAccount:
        net: dict[_Series, Decimal] = {}
        covered: list[Position] = []
        needs_checks = account.base_currency is not None
        for position in account.positions:
            series = self._by_identity.get(id(position.instrument)) or self._series_of(position.instrument)
            if position.cover and is_covered(position):
                covered.append(position)
            elif not series.under_7210:
                net[series] = net[series] + position.quantity if series in net else position.quantity
            if series.needs_checks or position.cover:
                needs_checks = True

        holdings = NettedAccount(account, [], [])
        valuer = self._valuers[account.account_type, account.hedger, account.gross_margin_exempt]
        for series, quantity in net.items():
            if quantity:
                self._hold(holdings, series, quantity, valuer)
        if valuer.gross_margined:
            holdings.notes += _gross_margin_notes(holdings.contracts)
        if needs_checks:
            self._hold_covered(holdings, covered, valuer)
            self._hold_currency(holdings, valuer)
            holdings.notes += (*_warnings(account), *debt_notes(holdings.contracts, self.setting))
            holdings.gaps += self._lacking_escrow(holdings)
        return holdings

    def _lacking_escrow(self, holdings: NettedAccount) -> tuple[Message, ...]:
        """Name the short options for which section 5782(3) accepts an escrow receipt, and no margin or offset."""
        account = holdings.account
        is_ordinary_client = account.account_type is AccountType.CLIENT and account.counterparty is Counterparty.OTHER
        if not (self.rulebook.escrow_for_delivery and is_ordinary_client):
            return ()
        return tuple(
            Message(
                "Section 5782(3) asks for an escrow receipt for {name}: it is written over the counter, "
                "for delivery of a security with no loan value.",
                name=name_of(each.instrument),
            )
            for each in holdings.contracts
            if each.role.is_short
            and not each.cover
            and _is_delivered_over_the_counter(each.instrument)
            and not has_loan_value(each.underlying, self.setting)
        )

    def _series_of(self, instrument: Instrument) -> _Series:
        under_7210 = unhedged.is_currency_position(instrument)
        needs_checks = (
            under_7210 or instrument.underlying.currency is not None or getattr(instrument, "sponsored", False)
        ) or is_debt(instrument.underlying)
        needs_checks = needs_checks or _is_delivered_over_the_counter(instrument)
        series = self._series.setdefault(instrument, _Series(instrument, under_7210, needs_checks))
        self._by_identity[id(instrument)] = series
        return series

    def _hold(
        self, holdings: NettedAccount, series: _Series, quantity: Decimal, valuer: Valuer, cover: Cover | None = None
    ) -> None:
        key = (valuer, quantity < 0, cover)
        contract = series.contracts.get(key)
        if contract is None:
            try:
                contract = series.contracts[key] = valuer.contract(series.instrument, quantity < 0, cover)
            except IncompleteError as error:
                holdings.gaps += (error.cause,)
                return
            self.contracts.append(contract)
        holdings.contracts.append(contract)
        holdings.quantities.append(abs(quantity))
        holdings.notes += contract.notes

    def _hold_covered(self, holdings: NettedAccount, covered: list[Position], valuer: Valuer) -> None:
        net: dict[tuple[_Series, Cover | None], Decimal] = {}
        for position in covered:
            key = (self._by_identity[id(position.instrument)], position.cover)
            net[key] = net.get(key, ZERO) + position.quantity
        for (series, cover), quantity in net.items():
            self._hold(holdings, series, quantity, valuer, cover)

    def _hold_currency(self, holdings: NettedAccount, valuer: Valuer) -> None:
        """Apply article 7210, and add the net position in each currency as a leg that its options can pair with."""
        try:
            exposure = self.exposure(holdings.account)
            families = {family(contract.underlying) for contract in holdings.contracts}
            for currency, amount, unit_cost in exposure.pairable.values():
                if family(currency) in families:
                    holdings.contracts.append(self._currency_unit(valuer, currency, amount < 0, unit_cost))
                    holdings.quantities.append(abs(amount))
        except IncompleteError as error:
            holdings.gaps += (error.cause,)
        else:
            holdings.exposure = exposure
            holdings.notes += tuple(exposure.notes)

    def exposure(self, account: Account, taken: Mapping[str, Decimal] | None = None) -> unhedged.Exposure:
        """What article 7210 asks of an account. Raises `IncompleteError`."""
        valuer = self._valuers[account.account_type, account.hedger, account.gross_margin_exempt]

        def own_rate(security: Underlying) -> Decimal:
            rate = normal_rate(security, valuer.account_type, self.setting)
            if rate is None:
                raise no_rate(security.symbol)
            return rate

        def series_rate(position: Position) -> Decimal:
            key = valuer, position.instrument, position.quantity < 0
            if key not in self._series_rates:
                self._series_rates[key] = self._rate_alone(valuer.contract(*key[1:]))
            return self._series_rates[key]

        return unhedged.assess(account, self.rulebook, self.setting.day, own_rate, self.calendar, series_rate, taken)

    def _rate_alone(self, contract: Contract) -> Decimal:
        """Return an option's unpaired margin as a share of its value, at most 1.

        Article 7210 uses it as a margin rate.
        """
        if gaps := Table([contract], self.rulebook, self.setting).gaps:
            raise IncompleteError(gaps[0])
        if contract.requirement >= contract.value:
            return Decimal(1)
        return (contract.requirement / contract.value).quantize(_RATE_PLACES)

    def _currency_unit(self, valuer: Valuer, currency: Underlying, short: bool, unit_cost: Decimal) -> Contract:
        key = (valuer, currency, short, unit_cost)
        if key not in self._currency_units:
            contract = self._currency_units[key] = valuer.contract(Holding(currency), short)
            contract.in_currency_position = True
            contract.stated = contract.requirement = unit_cost
            self.contracts.append(contract)
        return self._currency_units[key]


def _is_delivered_over_the_counter(held: Instrument) -> bool:
    return isinstance(held, Option) and held.clearing is Clearing.OVER_THE_COUNTER and not held.cash_settled


def _gross_margin_notes(contracts: list[Contract]) -> tuple[Message, ...]:
    """Say which index futures are kept from the offsets of sections 5760 to 5765 and 5772."""
    futures = [each for each in contracts if each.gross_margined and family(each.underlying)[0] == AssetClass.INDEX]
    hedged = (
        {family(each.underlying) for each in contracts if each.role.is_option or each.role.is_holding}
        if futures
        else ()
    )
    return tuple(
        Message(
            "A client's {name} futures enter offsets only if excluded from gross customer margining.",
            name=each.underlying.symbol,
        )
        for each in futures
        if family(each.underlying) in hedged
    )


def _warnings(account: Account) -> tuple[Message, ...]:
    warnings = [
        Message("The cover is not valid for {name}, which is margined without it.", name=name_of(position.instrument))
        for position in account.positions
        if position.cover and not is_covered(position)
    ]
    warnings += [
        Message("A client may not be short {name}, a sponsored option.", name=name_of(position.instrument))
        for position in sponsored_short_positions(account)
    ]
    return tuple(warnings)


def sponsored_short_positions(account: Account) -> list[Position]:
    """Return a client's net short positions in sponsored options.

    Article 11202 d) forbids them; they are still margined.
    """
    net: dict[Instrument, Decimal] = {}
    for position in account.positions if account.account_type is AccountType.CLIENT else ():
        if isinstance(position.instrument, Option) and position.instrument.sponsored:
            net[position.instrument] = net.get(position.instrument, ZERO) + position.quantity
    return [Position(option, quantity) for option, quantity in net.items() if quantity < 0]
