"""Gives each balance that stands outside the positions its account and its currency, and counts it only once."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from margin.portfolio.layouts.blocks import Cash, Remarks
from margin.portfolio.layouts.layout import Layout
from margin.portfolio.layouts.survey import Survey
from margin.portfolio.layouts.terms import cash_label, is_cash_word, is_filled, is_number, is_zero
from margin.portfolio.layouts.unread import on_sheet
from margin.portfolio.words import HOME_CURRENCY, currency_named
from tabular.numbers import not_a_number, number_readings
from tabular.problems import BadFile, quoted
from tabular.wording import Message


def cash_among(rows: Iterable[Mapping[str, str]]) -> Iterator[Cash]:
    """Yield the positions that are cash."""
    for cells in rows:
        symbol = (cells.get("symbol") or cells.get("underlying") or "").strip()
        types = [text for key in ("kind", "security_type", "class") if (text := cells.get(key, "").strip())]
        is_named = bool(currency_named(symbol)) or cash_label(symbol or cells.get("description", "")) is not None
        if (any(map(is_cash_word, types)) if types else is_named) and not is_filled(cells.get("strike", "")):
            amount = next(filter(is_filled, (cells.get(key, "") for key in ("quantity", "market_value"))), "")
            currency = symbol if currency_named(symbol) else cells.get("currency", "").strip()
            yield Cash(0, cells.get("account", "").strip(), currency, amount.strip())


def settled_cash(
    findings: Remarks, held: list[Cash], survey: Survey, layout: Layout, defaults: Mapping[str, str]
) -> list[Cash]:
    """Return the balances that are to become rows. `held` is the cash among the positions. Raises `BadFile`."""
    accounts = survey.values("account") or set(filter(None, [findings.everywhere.get("account")]))
    taken: dict[tuple[str, object], Cash] = {}
    for cash in sorted(findings.cash, key=lambda each: each.is_total):
        if is_zero(cash.amount):
            continue
        if not is_number(cash.amount):
            raise _refusal(cash, not_a_number(cash.amount).cause)
        account = _account(cash, accounts)
        others = [each for each in (*held, *taken.values()) if each.account == account or not account]
        if cash.is_total and others:
            continue
        if not account and len(accounts) > 1:
            cause = Message(
                "This cash is not said to be any one account's. Put it on a row of its own, with its account."
            )
            raise _refusal(cash, cause)
        if _is_repeated(cash, [each for each in held if each.account == account]):
            findings.note(
                Message("The cash on row {row} is also among the positions, and was counted once.", row=cash.row)
            )
            continue
        currency = cash.currency or _currency(cash, findings, survey, layout, defaults)
        cash = cash._replace(account=account, currency=currency)
        if taken.setdefault((account, currency_named(currency) or currency), cash) is not cash:
            raise _refusal(cash, _twice())
    return list(taken.values())


def _account(cash: Cash, accounts: set[str]) -> str:
    """Return a balance's account. A title may spell the file's only account differently from its column."""
    if len(accounts) == 1 and (
        not cash.account or (only := min(accounts)) in cash.account.split() or only == cash.account
    ):
        return min(accounts)
    return cash.account if accounts else ""


def _is_repeated(cash: Cash, held: list[Cash]) -> bool:
    alike = [each for each in held if not (cash.currency and each.currency) or _same(cash.currency, each.currency)]
    if alike and not any(_readings(each.amount) & _readings(cash.amount) for each in alike):
        raise _refusal(cash, _twice())
    return bool(alike)


def _same(first: str, second: str) -> bool:
    return (currency_named(first) or first) == (currency_named(second) or second)


def _readings(amount: str) -> set[Decimal]:
    return set(number_readings(amount).values())


def _currency(cash: Cash, findings: Remarks, survey: Survey, layout: Layout, defaults: Mapping[str, str]) -> str:
    if currency := findings.everywhere.get("currency") or defaults.get("currency"):
        return currency
    seen = survey.values("base_currency") or survey.values("currency") | survey.values("value_currency")
    codes = {currency_named(text) or text for text in seen} or {HOME_CURRENCY}
    is_unsure = layout.cash_needs_currency or len(codes) > 1 or (not seen and survey.values("listed_on"))
    if is_unsure or not isinstance(code := codes.pop(), str):
        cause = Message(
            "The cash, {amount}, is in no stated currency. State it (--set currency=CAD or USD).",
            amount=quoted(cash.amount),
        )
        raise _refusal(cash, cause)
    findings.note(Message("The cash on row {row} names no currency, and was taken in {code}.", row=cash.row, code=code))
    return code


def _twice() -> Message:
    return Message("This account's cash in this currency is given twice. Keep one figure, or add them up in one.")


def _refusal(cash: Cash, cause: Message) -> BadFile:
    return BadFile([on_sheet(cash.sheet, cash.row, cause)])
