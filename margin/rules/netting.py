"""Article 7210 for a whole firm: its own accounts have one net position in each currency.

Each account is computed by itself first. What its options take stays with them, and the rest is margined again here,
as if one account held it all.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal, localcontext
from typing import Any, Self

from margin.rules.account import Account, AccountType
from margin.rules.engine.ledger import Ledger
from margin.rules.instruments import AssetClass
from margin.rules.results import CENT, EXACT, ZERO, IncompleteError, Line, Result, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.storage import account_from_json, account_to_json
from margin.rules.unhedged.items import foreign_positions, is_currency_position, other_currency
from rates.calendar.days import Calendar

# These lines are never netted across accounts: an exchange margins each account's futures separately.
_NOT_NETTED = ("currency_futures_elected", "currency_futures_unrecognized", "currency_cross_future")


@dataclass(frozen=True)
class Contribution:
    """What one of the firm's own accounts contributes to the firm's net position in each currency."""

    account: Account  # with its foreign positions alone
    is_complete: bool
    paired: Mapping[str, Decimal] = field(default_factory=dict)  # units that serve in offsets; negative when short
    margins: Mapping[str, Sequence[Decimal]] = field(default_factory=dict)  # of its lines, by currency

    @classmethod
    def of(cls, account: Account, lines: Iterable[Mapping[str, Any]] | None) -> Self | None:
        """Build an account's contribution from its stored lines. Pass None as `lines` if the account is incomplete.

        Return None for a client's or a third party's account, a scanned one, or one with no foreign position.
        """
        if account.account_type is not AccountType.FIRM or account.third_party:
            return None
        if not (positions := tuple(foreign_positions(account.positions))):
            return None
        paired, margins = defaultdict[str, Decimal](Decimal), defaultdict[str, list[Decimal]](list)
        for line in lines or ():
            if "losses" in line:  # a scan has replaced this article (9002)
                return None
            if "currency" not in line:
                for leg in line["legs"]:
                    if (leg["kind"], leg["class"]) == ("asset", AssetClass.CURRENCY):
                        paired[leg["underlying"]] += Decimal(leg["quantity"])
            elif line["rule"] not in _NOT_NETTED:
                margins[line["currency"]].append(Decimal(line["requirement"]))
        foreign = replace(account, positions=positions, special_requirements=())
        return cls(foreign, lines is not None, dict(paired), dict(margins))

    @property
    def currencies(self) -> set[str]:
        held = [position.instrument for position in self.account.positions]
        others = {other.symbol for each in held if (other := other_currency(each))}
        return others | {each.underlying.symbol for each in held if is_currency_position(each)}

    def to_json(self) -> dict[str, Any]:
        return {
            "account": account_to_json(self.account),
            "is_complete": self.is_complete,
            "paired": {code: str(amount) for code, amount in self.paired.items()},
            "margins": {code: list(map(str, amounts)) for code, amounts in self.margins.items()},
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        paired = {code: Decimal(amount) for code, amount in stored["paired"].items()}
        margins = {code: list(map(Decimal, amounts)) for code, amounts in stored["margins"].items()}
        return cls(account_from_json(stored["account"]), stored["is_complete"], paired, margins)


# Stands for an account whose positions are not known, and which may therefore hold any currency.
UNKNOWN = Contribution(Account("", AccountType.FIRM), is_complete=False)


@dataclass(frozen=True)
class Netting:
    """One currency's margin: `apart` is the sum over the accounts, and `together` is on the firm's net position."""

    currency: str
    apart: Decimal
    together: Decimal | None  # None while an incomplete account may offset all of it
    lines: Sequence[Line] = ()

    @property
    def saving(self) -> Decimal:
        return self.apart - (self.together or ZERO)


def net_across(
    shares: Sequence[Contribution], rulebook: Rulebook, day: date, calendar: Calendar | None = None
) -> list[Netting]:
    """Net the firm's own accounts, and return each currency whose margin then differs from the sum over the accounts.

    Netting is dropped if it would raise the firm's total.
    """
    complete = [share for share in shares if share.is_complete]
    apart = defaultdict[str, list[Decimal]](list)
    for share in complete:
        for currency, amounts in share.margins.items():
            apart[currency] += amounts
    unsure = {code for share in shares if not share.is_complete for code in share.currencies or apart}
    with localcontext(EXACT):
        found = _netted(complete, apart, Ledger(rulebook, day, calendar)) if len(complete) > 1 else []
        found = [each for each in found if each.currency not in unsure]
        if sum(each.saving for each in found) <= 0:
            found = []
        found += [Netting(code, sum(apart[code], ZERO), None) for code in unsure if any(apart[code])]
    return sorted(found, key=lambda each: each.currency)


def _netted(shares: Sequence[Contribution], apart: Mapping[str, Sequence[Decimal]], ledger: Ledger) -> list[Netting]:
    firm = replace(shares[0].account, positions=tuple(each for share in shares for each in share.account.positions))
    taken = defaultdict[str, Decimal](Decimal)
    for share in shares:
        for currency, amount in share.paired.items():
            taken[currency] += amount
    try:
        lines = [line for line in ledger.exposure(firm, taken).lines() if line.rule not in _NOT_NETTED]
    except IncompleteError:
        return []
    found = []
    for currency in apart.keys() | {line.currency for line in lines}:
        amounts, own = apart.get(currency, ()), [line for line in lines if line.currency == currency]
        before, after = to_cents(sum(amounts, ZERO)), to_cents(sum((line.requirement for line in own), ZERO))
        # The accounts' lines are rounded to the cent. A difference that this rounding can explain is ignored.
        if abs(before - after) > CENT * len(amounts):
            found.append(Netting(currency, before, after, Result(firm, after, None, None, exact_lines=own.copy).lines))
    return found
