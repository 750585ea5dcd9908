"""An account and a rulebook, as they would be if the house rates were the rules'."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from margin.rules.account import Account, AccountType
from margin.rules.instruments import Basket, Forward, Future, FutureOption, Instrument, Member, Underlying
from margin.rules.normal_rates import normal_rate
from margin.rules.rule import Setting
from margin.rules.rulebook import Rulebook


def raised_rulebook(rulebook: Rulebook, rates: Mapping[str, Decimal]) -> Rulebook:
    known = rates.keys() & rulebook.parameters.keys()
    return rulebook.with_parameters({name: max(rates[name], rulebook[name]) for name in known})


class Raiser:
    """Raises instruments' margin rates to the house `rates`, which are fractions by symbol.

    Accounts that shared an instrument still do.
    """

    def __init__(self, rates: Mapping[str, Decimal], setting: Setting) -> None:
        self._rates, self._setting = rates, setting
        self._raised: dict[tuple[int, AccountType], Instrument] = {}

    def account(self, account: Account) -> Account:
        positions = []
        for position in account.positions:
            key = id(position.instrument), account.account_type
            if key not in self._raised:
                self._raised[key] = self._instrument(position.instrument, account.account_type)
            positions.append(replace(position, instrument=self._raised[key]))
        base = account.base_currency and self._underlying(account.base_currency, account.account_type)
        return replace(account, positions=tuple(positions), base_currency=base)

    def _instrument(self, instrument: Instrument, kind: AccountType) -> Instrument:
        if isinstance(instrument, Future):
            return self._future(instrument, kind)
        if isinstance(instrument, FutureOption):
            return replace(instrument, future=self._future(instrument.future, kind))
        if isinstance(instrument, Forward) and instrument.against:
            instrument = replace(instrument, against=self._underlying(instrument.against, kind))
        if isinstance(instrument, Basket):
            instrument = replace(instrument, members=tuple(map(self._member, instrument.members)))
        return replace(instrument, underlying=self._underlying(instrument.underlying, kind))

    def _underlying(self, underlying: Underlying, kind: AccountType) -> Underlying:
        if underlying.currency:
            underlying = replace(underlying, currency=self._underlying(underlying.currency, kind))
        rate = self._rates.get(underlying.symbol)
        if rate is None or rate <= (normal_rate(underlying, kind, self._setting) or 0):
            return underlying
        return replace(underlying, margin_rate=rate)

    def _future(self, future: Future, kind: AccountType) -> Future:
        rate, margins = self._rates.get(future.underlying.symbol), future.margins
        if rate and margins and future.price is not None:
            least = rate * abs(future.price) * future.unit
            hedger = margins.hedger and max(margins.hedger, least)
            margins = replace(margins, speculator=max(margins.speculator, least), hedger=hedger)
        against = future.against and self._underlying(future.against, kind)
        return replace(future, underlying=self._underlying(future.underlying, kind), margins=margins, against=against)

    def _member(self, member: Member) -> Member:
        rate = self._rates.get(member.symbol)
        return member if rate is None else replace(member, margin_rate=max(rate, member.margin_rate or rate))
