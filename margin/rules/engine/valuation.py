"""Turn an instrument into one contract's figures, in Canadian dollars."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from margin.rules import indices, shares
from margin.rules.account import AccountType, Cover
from margin.rules.contract import ZERO, Contract
from margin.rules.debt.kinds import futures_market_value, is_debt
from margin.rules.gaps import expired, name_of, no_price, no_rule
from margin.rules.instruments import (
    AssetClass,
    Basket,
    Commitment,
    ExchangeMargins,
    Forward,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Option,
    Underlying,
    Warrant,
)
from margin.rules.legs import Role
from margin.rules.normal_rates import exchange_rate, normal_rate, rate_raised
from margin.rules.rule import Setting
from margin.rules.scan.span import charge_alone
from tabular.wording import N_, Message

ONE = Decimal(1)
# These two tables are indexed by whether the option is a call, then by whether it is short.
_OPTION_ROLES = ((Role.LONG_PUT, Role.SHORT_PUT), (Role.LONG_CALL, Role.SHORT_CALL))
_FUTURE_OPTION_ROLES = ((Role.LONG_FUTURE_PUT, Role.SHORT_FUTURE_PUT), (Role.LONG_FUTURE_CALL, Role.SHORT_FUTURE_CALL))

_TAKEN_AS_LISTED = N_(
    "{name} is taken as listed in Canada or the United States, despite its currency. "
    "A share listed elsewhere needs 50 % if it is in its exchange's main index, and otherwise 100 %."
)
_LEVERAGED_UNITS = N_("{name} is leveraged or inverse, so it does not offset other products on {index}.")


class Valuer:
    """Values instruments for one kind of account. It raises `IncompleteError` for what it cannot value."""

    def __init__(self, account_type: AccountType, hedger: bool, setting: Setting, gross_margined: bool = False) -> None:
        self.account_type, self.hedger, self.setting = account_type, hedger, setting
        self.gross_margined = gross_margined

    def contract(self, instrument: Instrument, short: bool, cover: Cover | None = None) -> Contract:
        if isinstance(instrument, Option):
            if cover:
                return self._covered(instrument, cover)
            return self._option(instrument, _OPTION_ROLES[instrument.is_call][short])
        if isinstance(instrument, Holding | Basket):
            return self._holding(instrument, short)
        if isinstance(instrument, Future):
            return self._future(instrument, short)
        if isinstance(instrument, FutureOption):
            return self._future_option(instrument, short)
        if isinstance(instrument, Warrant):
            return self._warrant(instrument, short)
        if isinstance(instrument, Forward) or short:
            raise no_rule(instrument, short)
        return self._commitment(instrument)

    def _start(self, instrument: Instrument, role: Role, units: Decimal, expiry: date | None) -> Contract:
        if expiry and expiry < self.setting.day:
            raise expired(instrument)
        underlying = instrument.underlying
        size = _size(units, underlying.units_per_index if underlying.index else ONE)
        return Contract(instrument, underlying, self.account_type, role, size, expiry)

    def _on_the_underlying(self, contract: Contract, units: Decimal) -> Decimal:
        """Fill in the underlying's value, rate and normal margin.

        Return the dollars that one point of price is worth.
        """
        underlying = contract.underlying
        if underlying.price is None:
            raise no_price(underlying.symbol)
        multiplier = units * exchange_rate(underlying)
        contract.underlying_value = abs(underlying.price) * multiplier
        contract.leverage = abs(underlying.leverage)
        contract.margin_rate = rate = normal_rate(underlying, self.account_type, self.setting)
        contract.normal_margin = None if rate is None else rate * contract.underlying_value
        if underlying.asset_class is AssetClass.INDEX_UNIT:
            contract.units_value = contract.underlying_value
        if bid := underlying.bid:
            contract.bid_value, contract.bid_share = bid.price * multiplier, bid.share
        has_floor = shares.is_share(underlying) or is_debt(underlying) or underlying.asset_class is AssetClass.CURRENCY
        if has_floor and rate and underlying.margin_rate is not None and underlying.margin_rate < rate:
            contract.notes += (rate_raised(underlying.symbol, underlying.margin_rate, rate),)
        if rate and rate < 1 and shares.is_taken_as_listed(underlying):
            contract.notes += (Message(_TAKEN_AS_LISTED, name=underlying.symbol),)
        if underlying.index and underlying.leverage != 1:
            contract.notes += (Message(_LEVERAGED_UNITS, name=underlying.symbol, index=underlying.index),)
        return multiplier

    def _on_shares(self, contract: Contract, multiplier: Decimal) -> None:
        """Take the normal margin on shares by the share, since a short sale has a minimum for each."""
        if shares.is_share(share := contract.underlying):
            each = shares.margin_per_share(share, self.account_type, self.setting.numbers, short=contract.role.is_short)
            contract.normal_margin = None if each is None else each * multiplier
            contract.notes += tuple(shares.notes_on(share))

    def _option(self, option: Option, role: Role) -> Contract:
        contract = self._start(option, role, option.unit, option.expiry)
        multiplier = self._on_the_underlying(contract, option.unit)
        contract.value = _price(option) * multiplier
        _strike(contract, option.strike * multiplier, option.is_call)
        return contract

    def _covered(self, option: Option, cover: Cover) -> Contract:
        """Return the contract of a covered short option. It stays out of equity, so it needs no price."""
        role = Role.COVERED_CALL if option.is_call else Role.COVERED_PUT
        contract = self._start(option, role, option.unit, option.expiry)
        contract.cover = cover
        return contract

    def _warrant(self, warrant: Warrant, short: bool) -> Contract:
        role = Role.SHORT_WARRANT if short else Role.LONG_WARRANT
        contract = self._start(warrant, role, warrant.unit, warrant.expiry)
        multiplier = self._on_the_underlying(contract, warrant.unit)
        contract.value = _price(warrant) * exchange_rate(warrant.underlying)
        _strike(contract, warrant.strike * multiplier, is_call=True)
        self._on_shares(contract, multiplier)
        contract.own_rate = warrant.margin_rate
        if short:
            least = self.setting.numbers["least_short_ineligible_margin"]
            contract.least_margin = least * exchange_rate(warrant.underlying)
        return contract

    def _holding(self, holding: Holding | Basket, short: bool) -> Contract:
        contract = self._start(holding, Role.SHORT_HOLDING if short else Role.LONG_HOLDING, ONE, None)
        multiplier = self._on_the_underlying(contract, ONE)
        contract.value = contract.underlying_value
        if is_debt(holding.underlying):
            contract.matched_value = contract.value
        self._on_shares(contract, multiplier)
        if isinstance(holding, Basket):
            self._on_members(contract, holding)
        return contract

    def _on_members(self, contract: Contract, basket: Basket) -> None:
        """Fill in a basket's rates. A member has no price, so its least rate is the reduced one."""
        numbers, members = self.setting.numbers, []
        contract.qualifies = not indices.basket_faults(basket.members, numbers)
        least = numbers[f"{self.account_type}_reduced_share_rate"]
        for member in basket.members:
            is_charged = member.index_weight > member.basket_weight if contract.qualifies else member.basket_weight > 0
            if is_charged and member.rate_entered and member.margin_rate is not None and member.margin_rate < least:
                contract.notes += (rate_raised(member.symbol, member.margin_rate, least),)
                members.append(replace(member, margin_rate=least))
            else:
                members.append(member)
        contract.incremental_rate = incremental = indices.incremental_rate(members)
        contract.incremental_margin = None if incremental is None else incremental * contract.value
        contract.own_rate = indices.members_rate(members)

    def _commitment(self, commitment: Commitment) -> Contract:
        contract = self._start(commitment, Role.COMMITMENT, ONE, commitment.expiry)
        self._on_the_underlying(contract, ONE)
        contract.notes += (
            Message(
                "The rules on underwriting are not built. In no offset, {name} bears the normal margin.",
                name=name_of(commitment),
            ),
        )
        return contract

    def _future(self, future: Future, short: bool) -> Contract:
        contract = self._start(future, Role.SHORT_FUTURE if short else Role.LONG_FUTURE, future.unit, future.expiry)
        multiplier = future.unit * exchange_rate(future.underlying)
        contract.futures_value = _price(future) * multiplier
        if future.underlying.price is None:  # an interest rate has no price but its futures'
            contract.underlying_value = abs(contract.futures_value)
            contract.margin_rate = normal_rate(future.underlying, self.account_type, self.setting)
        else:
            self._on_the_underlying(contract, future.unit)
        if future.underlying.margin_rate is None:  # the usual rates of shares and bonds are not those of futures
            contract.margin_rate = None
        elif shares.is_share(future.underlying) or is_debt(future.underlying):  # nor are their minimums
            contract.margin_rate, contract.notes = future.underlying.margin_rate, ()
        if is_debt(future.underlying):
            contract.matched_value = futures_market_value(future, _price(future)) * exchange_rate(future.underlying)
        contract.gross_margined = self.gross_margined
        self._from_the_table(contract, future.margins)
        return contract

    def _future_option(self, option: FutureOption, short: bool) -> Contract:
        contract = self._start(option, _FUTURE_OPTION_ROLES[option.is_call][short], option.unit, option.expiry)
        contract.value = _price(option) * option.unit * exchange_rate(option.underlying)
        self._from_the_table(contract, option.margins)
        if option.margins is None and (interval := _margin_interval(option.future)) is not None:
            loss = charge_alone(option, short, interval, self.setting.day)
            contract.scanned_loss = loss * exchange_rate(option.underlying)
        return contract

    def _from_the_table(self, contract: Contract, margins: ExchangeMargins | None) -> None:
        if margins:
            rate = exchange_rate(contract.underlying)
            outright = margins.hedger if self.hedger and margins.hedger is not None else margins.speculator
            contract.outright_margin = outright * rate
            contract.spread_margin = None if margins.spread is None else margins.spread * rate


def family(underlying: Underlying) -> tuple[str, str]:
    """Return the key shared by underlyings that may offset one another.

    An index shares it with the units that follow it one for one, and all debt shares one. Any other has its own.
    """
    if underlying.asset_class is AssetClass.INDEX_UNIT and underlying.index and underlying.leverage == 1:
        return AssetClass.INDEX, underlying.index
    return (AssetClass.BOND, "") if is_debt(underlying) else (underlying.asset_class, underlying.symbol)


def _price(instrument: Option | Warrant | Future | FutureOption) -> Decimal:
    if instrument.price is None:
        raise no_price(name_of(instrument))
    return instrument.price


def _margin_interval(future: Future) -> Decimal | None:
    """Return the price move, as a fraction, that the exchange's margin on the futures covers.

    Without that margin, return the underlying's entered rate.
    """
    if future.margins and future.price:
        return future.margins.speculator / abs(future.price * future.unit)
    return future.underlying.margin_rate


def _strike(contract: Contract, exercise_value: Decimal, is_call: bool) -> None:
    gain = contract.underlying_value - exercise_value if is_call else exercise_value - contract.underlying_value
    contract.exercise_value = exercise_value
    contract.in_the_money, contract.out_of_the_money = (gain, ZERO) if gain > 0 else (ZERO, abs(gain))


@lru_cache(maxsize=1024)
def _size(units: Decimal, units_per_index: Decimal) -> Fraction:
    return Fraction(units) / Fraction(units_per_index)
