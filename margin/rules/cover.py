"""Escrow receipts and letters of guarantee: the conditions of articles 9604 and 9654."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from margin.rules.account import Cover
from margin.rules.dates import months_after
from margin.rules.instruments import Clearing, Option
from margin.rules.normal_rates import exchange_rate
from margin.rules.results import IncompleteError
from margin.rules.rulebook import Rulebook
from tabular.wording import Message, Money


class Institution(StrEnum):
    BANK = "bank"  # a Canadian chartered bank or a Québec savings bank
    TRUST = "trust"
    OTHER = "other"


@dataclass(frozen=True, slots=True, kw_only=True)
class Deposit:
    """An escrow receipt or a letter of guarantee, lodged for one option series."""

    kind: Cover
    amount: Decimal  # for a call, units of the underlying; for a put, the securities' par or the dollars guaranteed
    deposited_on: date
    accepted: bool  # the agreements are signed and delivered, and the clearing house has accepted it as cover
    issuer: Institution
    issuer_approved: bool
    issuer_capital: Decimal | None = None  # paid-up capital and surplus
    securities_mature_on: date | None = None
    market_value: Decimal | None = None  # of the securities, for a rulebook that asks for it; None: their par


class Support(NamedTuple):
    """How many short contracts a deposit covers: none, if it fails a condition."""

    contracts: int
    faults: tuple[Message, ...] = ()


def support(deposit: Deposit, option: Option, rulebook: Rulebook, day: date) -> Support:
    if faults := tuple(_faults(deposit, option, rulebook, day)):
        return Support(0, faults)
    if option.is_call:
        return Support(floor(Fraction(deposit.amount) / Fraction(option.unit)))
    try:
        exercise_value = Fraction(option.strike) * Fraction(option.unit) * Fraction(exchange_rate(option.underlying))
    except IncompleteError as error:
        return Support(0, (error.cause,))
    if deposit.kind is Cover.GUARANTEE:
        return Support(floor(Fraction(deposit.amount) / exercise_value))
    if (multiple := rulebook.get("escrow_value_multiple")) is not None:
        worth = Fraction(deposit.amount if deposit.market_value is None else deposit.market_value)
        # The securities must be worth strictly more than that multiple of the exercise value.
        return Support(max(ceil(worth / (Fraction(multiple) * exercise_value)) - 1, 0))
    return Support(floor(Fraction(deposit.amount) * Fraction(rulebook["escrow_par_share"]) / exercise_value))


def _faults(deposit: Deposit, option: Option, rulebook: Rulebook, day: date) -> Iterator[Message]:
    if deposit.deposited_on > day:
        yield Message("It is not deposited until {day}.", day=deposit.deposited_on)
    if not deposit.issuer_approved:
        yield Message("Its issuer is not approved by the clearing house.")
    if not deposit.accepted and option.clearing is not Clearing.OVER_THE_COUNTER:
        yield Message("The clearing house has not accepted it.")
    if deposit.kind is Cover.GUARANTEE:
        yield from _guarantee_faults(deposit, option, rulebook)
    elif not option.is_call:
        yield from _securities_faults(deposit, rulebook, day)


def _securities_faults(deposit: Deposit, rulebook: Rulebook, day: date) -> Iterator[Message]:
    """Yield the reasons why escrowed securities cannot cover a put, under article 9604 b)."""
    latest = months_after(deposit.deposited_on, rulebook["escrow_months"])
    if deposit.securities_mature_on is None:
        yield Message("The maturity of the government securities is not known.")
    elif deposit.securities_mature_on > latest:
        yield Message("The government securities mature after {day}, too long after their deposit.", day=latest)
    elif deposit.securities_mature_on < day:
        yield Message("The government securities matured on {day}.", day=deposit.securities_mature_on)


def _guarantee_faults(deposit: Deposit, option: Option, rulebook: Rulebook) -> Iterator[Message]:
    """Yield the reasons why a letter of guarantee cannot cover the option, under article 9604 c)."""
    least = rulebook["least_trust_capital"]
    if option.is_call:
        yield Message("A letter of guarantee covers only a put.")
    elif option.clearing is Clearing.OVER_THE_COUNTER:
        yield Message("A letter of guarantee does not cover an over-the-counter option.")
    if deposit.issuer is Institution.OTHER:
        yield Message("A letter of guarantee must come from a bank or a trust company.")
    elif deposit.issuer is Institution.TRUST and (deposit.issuer_capital is None or deposit.issuer_capital < least):
        yield Message("The trust company is not known to have {least} of capital and surplus.", least=Money(least))
