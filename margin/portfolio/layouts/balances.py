"""A table of cash balances or of accounts, above the positions, among them or on another sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from margin.portfolio.layouts.blocks import Cash, Doubt, Remarks
from margin.portfolio.layouts.headings import INSTRUMENTS, QUANTITIES, Headers
from margin.portfolio.layouts.terms import cash_label, folded, is_filled, is_number, without_currency
from margin.portfolio.words import currency_named
from tabular.cells import RawRow, fold, words

_AMOUNTS = folded("amount, montant, value, valeur, market value, valeur marchande")
_COMPANIONS = folded("investments, total, total value, total equity, equity, market value, placements, valeur totale")
_FACTS = ("account_type", "base_currency", "client_name", "holder")
_SUMS = {"total", "totals", "totaux", "combined", "combine"}


@dataclass(slots=True)
class Balances:
    keys: list[str | None]
    amounts: dict[int, str]  # the currency of each column of cash, if its header names one
    sheet: str
    unclear: str  # headers that speak of cash and are not understood
    facts: tuple[str, ...]
    given: Mapping[str, str] = field(default_factory=dict)  # by the titles above it
    has_rows: bool = False

    def take(self, row: RawRow, findings: Remarks) -> bool:
        """Record a row's balances and account facts, or return False if it does not belong to the table."""
        filled = {
            at: cell.strip() if type(cell) is str else cell for at, cell in enumerate(row.cells) if is_filled(cell)
        }
        cells = {key: filled[at] for at, key in enumerate(self.keys) if key and at in filled}
        if not _SUMS.isdisjoint(words(next(iter(filled.values())))) or _SUMS & set(words(cells.get("currency", ""))):
            return True
        if "currency" in cells and not currency_named(cells["currency"]) and len(cells["currency"]) != 3:
            return False
        self.has_rows = True
        account = cells.get("account") or self.given.get("account", "")
        findings.accounts.setdefault(account, {}).update((key, cells[key]) for key in self.facts if key in cells)
        if "date" in cells:
            findings.days.setdefault(cells["date"], row.number)
        if self.unclear:
            findings.doubts.append(Doubt("cash", row.number, self.unclear, self.sheet))
        for at in self.amounts.keys() & filled.keys():
            currency = (
                self.amounts[at]
                or cells.get("currency")
                or cells.get("base_currency")
                or self.given.get("currency", "")
            )
            findings.cash.append(Cash(row.number, account, currency, filled[at], self.sheet))
        return True


def balances_heading(
    names: list[str], headers: Headers, sheet: str, is_of_cash: bool, *, is_above: bool
) -> Balances | None:
    """Return the table that a row of words heads, if it is one. `is_of_cash` says that its title speaks of cash."""
    keys = headers.keys(names)
    if any(key in INSTRUMENTS - {"description"} for key in keys) or any(map(is_number, names)):
        return None
    unread = {at: name for at, name in enumerate(names) if name and keys[at] != ""}
    amounts = {at: code for at, name in unread.items() if (code := cash_label(name)) is not None}
    amounts = amounts or {
        at: code for at, name in unread.items() if (code := cash_label(name, or_balance=True)) is not None
    }
    if is_of_cash and not amounts:
        split = {at: without_currency(name) for at, name in unread.items()}
        amounts = {at: code for at, (rest, code) in split.items() if fold(rest) in _AMOUNTS or keys[at] in QUANTITIES}
        amounts = amounts or {at: name for at, name in unread.items() if currency_named(name)}
    # The same balance may be there in its own currency, and converted.
    if "currency" in keys and "" in amounts.values():
        amounts = {at: code for at, code in amounts.items() if not code}
    unclear = [] if amounts else [name for name in unread.values() if {"cash", "encaisse", "solde"} & set(words(name))]
    has_owner = any(key in ("account", "currency") for key in keys)
    has_company = len(amounts) > 1 or any(fold(name) in _COMPANIONS for name in names)
    named = [name for name in names if name]
    is_of_accounts = is_above and "account" in keys and len(named) > 1 and all(map(headers.knows, named))
    is_of_accounts &= len(named) > 2 or "date" in keys or "account_type" in keys
    if not (((amounts or unclear) and (has_owner or has_company)) or (amounts and is_of_cash) or is_of_accounts):
        return None
    stated = (key for name, key in zip(names, keys, strict=True) if key == "currency_price" and headers.is_stated(name))
    return Balances(keys, amounts, sheet, ", ".join(unclear), (*_FACTS, *stated))
