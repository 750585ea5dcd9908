"""A column or a title that is not read, and that could change a figure, stops the file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from margin.portfolio.layouts.blocks import Doubt, Remarks
from margin.portfolio.layouts.headings import QUANTITIES, TYPES, Headers, Heading
from margin.portfolio.layouts.meanings import SUB_ACCOUNTS
from margin.portfolio.layouts.survey import Profile, Survey
from margin.portfolio.layouts.terms import folded, is_contract, is_number, is_zero, map_argument, reading
from margin.portfolio.words import (
    HOME_CURRENCY,
    SECURITY_TYPES,
    SIDE_OF_ACCOUNT_TYPE,
    AccountTypes,
    Hundredths,
    Kind,
    SecurityType,
    currencies_mentioned,
    currency_named,
)
from margin.rules.account import AccountType
from margin.rules.instruments import AssetClass
from tabular.cells import fold, words
from tabular.dates import date_readings
from tabular.numbers import number_readings
from tabular.problems import Problem, quoted
from tabular.wording import Message

# A header with one of these words is about something else, whatever its cells look like.
_ELSE = folded(
    "bid, ask, last, volume, cost, book, gain, loss, change, pct, percent, weight, days, dte, yield, dividend, board, "
    "price, value, rate, row, line, rank, score, coupon, cusip, isin, sedol, figi, conid, date, flow, interest, trade, "
    "return, rendement, "
    "order, delta, fee, fees, commission, acheteur, vendeur, coût, variation, prix, cours, valeur, taux, ligne, jours"
)
_MULTIPLIER = re.compile(
    r"\b(mult\w*|factor|facteur|quotite|deliverable|size|sz|taille|point value|contract units?|(per|par) contr\w+)\b"
    r"|\b(shares|units|actions) contra\w+"
)
_SIZES = {1, 10, 50, 100, 150, 200, 250, 500, 1000, 10_000}
_SHORT = folded("short, sht, sh, shrt, sell, sold, written, writer, write, court, courte, vendeur, vente, à découvert")
_LONG = folded("long, lng, lg, buy, bought, held, holder, longue, acheteur, achat, en compte")
_SIDE_HEADER = folded("side, direction, sens, short, ls, written, position, pos, découvert")
_YES = folded("yes, y, true, oui, o, x, 1, vrai")
_LOTS = folded("lot, lots, tax lot, taxlot, detail, détail")
_SUMMARIES = folded("summary, position, total, sommaire, résumé, aggregate")
_OTC = folded("otc, over the counter, hors bourse, de gré à gré, gré à gré")
_ACCOUNT = folded(
    "account, acct, acc, acnt, accnt, compte, cpte, portfolio, portefeuille, folio, customer, client, book"
)
_OF_AN_ACCOUNT = folded("type, class, classification, status, currency, devise, statut, manager, rep, advisor")
_CASH = re.compile(
    r"\b(cash|encaisse|liquidites|especes|solde|(debit|credit|loan|margin) balance)\b"
    r"|^(balance|debit|credit|dr|cr|(margin )?loan|pret|emprunt)$"
)
_EXCHANGE_RATES = folded("fx, fx rate, exch rate, conversion rate, rate to base, taux de conversion")
_OF_EVENTS = folded("action, activity, transaction, trans, activité, opération")
_EVENTS = folded(
    "dividend, div, reinvestment, deposit, withdrawal, transfer, interest, fee, dividende, dépôt, retrait, intérêts, "
    "buy to close, sell to close, btc, stc"
)
_OF_STATUS = folded("status, state, statut, état")
_CLOSED = folded("closed, cancelled, canceled, exercised, assigned, fermé, fermée, annulé, annulée, liquidée")
_BASES = (folded("trade date, settlement date"), folded("td, sd"), folded("date d'opération, date de règlement"))
# The symbol alone gives these the same margin.
_PLAIN_TYPES = (SecurityType.SHARE, SecurityType.ETF, SecurityType.OPTION, Kind.ASSET, AssetClass.EQUITY)


@dataclass(frozen=True, slots=True)
class _Unread:
    heading: Heading
    profile: Profile
    at: int
    values: set[str]
    defaults: Mapping[str, str]

    @property
    def said(self) -> list[str]:
        return words(self.heading.names[self.at])

    @property
    def is_about_else(self) -> bool:
        return "%" in self.heading.names[self.at] or not _ELSE.isdisjoint(self.said)

    @property
    def folded(self) -> set[str]:
        return set(map(fold, self.values))

    def mostly(self, matching: list[str]) -> bool:
        return 2 * len(matching) > len(self.values)

    def currency(self) -> bool:
        if self.folded == {"c", "u"} or (self.folded == {"u"} and "funds" in self.said):
            return "currency" not in self.heading.keys
        codes = [value for value in self.values if currency_named(value) and value not in ("CA", "US")]
        if not self.mostly(codes):
            return False
        if "currency" in self.heading.keys:
            return any(isinstance(currency_named(code), Hundredths) for code in codes)
        assumed = self.heading.given.get("currency") or self.defaults.get("currency", HOME_CURRENCY)
        titled = {text or assumed for text in self.profile.given.get("currency", {""})}
        is_of_cost = not {"book", "cost", "cout"}.isdisjoint(self.said) and self.folded == {"cad"}
        return not is_of_cost and len(set(map(currency_named, {*self.values, *titled}))) > 1

    def unit(self) -> bool:
        if not all(map(is_number, self.values)):
            return False
        sizes = {min(number_readings(value).values()) for value in self.values} - {0, 1}
        if _MULTIPLIER.search(" ".join(self.said)):
            return bool(sizes) and not (self.is_about_else and {"value", "price"}.isdisjoint(self.said))
        # Where there is a market value, its check catches a wrong size.
        is_checked = "market_value" in self.heading.keys or self.is_about_else or not self.heading.has(QUANTITIES)
        has_size = 100 in sizes or len(self.values) > 1 or self.profile.rows > 1
        return bool(sizes) and sizes <= _SIZES and has_size and not is_checked and self._has_contracts()

    def side(self) -> bool:
        if self.profile.has_negative or "quantity" not in self.heading.keys:
            return False
        if _SHORT.intersection(self.said) and not self.is_about_else and self.folded & _YES:
            return self.folded <= _YES | folded("no, n, false, non, 0, faux")
        if _SIDE_HEADER.intersection(self.said) and not self.is_about_else and self.folded & {"s", "w", "v"}:
            return True
        if self.folded == {"c", "l"} and _SIDE_HEADER.intersection(self.said):
            return True
        if self.values <= {"1", "+1", "-1"}:
            return "-1" in self.values and not self.is_about_else
        # An analyst's Buy and Sell come with Hold.
        known = _SHORT | _LONG | SUB_ACCOUNTS
        sides = [
            value for value in self.values if fold(value) in known or (words(value) or [""])[0] in ("short", "long")
        ]
        shorts = [
            value
            for value in sides
            if not _SHORT.isdisjoint([fold(value), *words(value)]) and "term" not in fold(value)
        ]
        return bool(shorts) and len(sides) == len(self.values)

    def level(self) -> bool:
        if self.at in self.profile.lot_marks:
            return True
        if self.folded & _LOTS or any(re.fullmatch(r"lot\d+", value) for value in self.folded):
            return bool(self.folded & _SUMMARIES) or self.profile.has_gaps(self.at)
        is_lot_number = "lot" in self.said and not self.is_about_else and not _MULTIPLIER.search(" ".join(self.said))
        return is_lot_number and (self.profile.has_gaps(self.at) or bool(self.folded & _SUMMARIES))

    def clearing(self) -> bool:
        is_flag = "otc" in self.said or fold(self.heading.names[self.at]) in _OTC
        return bool(self.folded & (_OTC | _YES if is_flag else _OTC))

    def kind(self) -> bool:
        is_right = self.folded <= {"c", "p", "call", "put"} and self.folded != {"c"}
        return is_right and not self._has_contracts(by_symbol=True)

    def security_type(self) -> bool:
        if (
            "class" in self.heading.keys
            or "security_type" in self.profile.given
            or self.folded <= SUB_ACCOUNTS - {"cash"}
        ):
            return False
        types = {value: found for value in self.values if len(value) > 2 and (found := reading(SECURITY_TYPES, value))}
        told = (*_PLAIN_TYPES, *Kind) if self.heading.has(TYPES) else (*_PLAIN_TYPES, Kind.CALL, Kind.PUT)
        is_sub_account = self.folded <= SUB_ACCOUNTS
        return self.mostly(list(types)) and not is_sub_account and any(found not in told for found in types.values())

    def account_type(self) -> bool:
        if {"firm", "firme", "house"} & set(self.said) and {"client", "customer"} & set(self.said):
            return not self.folded.isdisjoint({"f", "h", "firm", "firme", "house"})
        types = [found for value in self.values if (found := reading(AccountTypes(), value))]
        assumed = reading(AccountTypes(), self.defaults.get("account_type", "client"))
        sides = {SIDE_OF_ACCOUNT_TYPE.get(found, AccountType.CLIENT) for found in (*types, assumed)}
        return 2 * len(types) >= len(self.values) and len(sides) > 1

    def account(self) -> bool:
        if len(self.values) < 2 or "account" in self.profile.given:
            return False
        if "%" in self.heading.names[self.at] or any(re.search(r"[%$]|\d[.,]\d", value) for value in self.values):
            return False
        said = {*self.said, "acct" if self.said[:2] == ["a", "c"] else ""}
        if said & _ACCOUNT or re.search("account|acct|compte", "".join(self.said)):
            return not said & (_OF_AN_ACCOUNT | _ELSE - {"book"})
        pattern = r"[A-Z]{0,5}-?\d{3,}[-A-Z\d]*" if self.at == 0 else r"[A-Z]{1,5}-\d{3,}[-A-Z\d]*"
        is_numbered = all(re.fullmatch(pattern, value) and not date_readings(value) for value in self.values)
        is_few = len(self.values) < min(self.profile.rows, 300)
        return is_numbered and is_few and not self.is_about_else

    def cash(self) -> bool:
        is_named = _CASH.search(" ".join(self.said)) and "%" not in self.heading.names[self.at]
        is_named = is_named and {"flow", "dividend", "pct", "percent", "weight", "yield"}.isdisjoint(self.said)
        return bool(is_named) and any(is_number(value) and not is_zero(value) for value in self.values)

    def not_held(self) -> bool:
        """Tell whether some rows are events, closed positions, or the same positions on another basis."""
        is_of_events = not _OF_EVENTS.isdisjoint(self.said) and bool(self.folded & _EVENTS)
        is_of_status = not _OF_STATUS.isdisjoint(self.said) and bool(self.folded & _CLOSED)
        return is_of_events or is_of_status or any(bases <= self.folded for bases in _BASES)

    def _has_contracts(self, *, by_symbol: bool = False) -> bool:
        named = (at for at, key in enumerate(self.heading.keys) if key in ("symbol", "description"))
        has_terms = not by_symbol and self.heading.has(frozenset({"strike", "expiry"}))
        return has_terms or any(is_contract(value) for at in named for value in self.profile.values(at))


_SEEMS = {
    "currency": Message("currency codes"),
    "unit": Message("the size of each contract"),
    "side": Message("which positions are short"),
    "level": Message("which rows are lots of another row"),
    "clearing": Message("which contracts are over the counter"),
    "kind": Message("which options are calls or puts"),
    "security_type": Message("types of security"),
    "account_type": Message("types of account"),
    "account": Message("the account of each row"),
}
_IN_FILES_OF_PRICES = ("currency", "unit")


def unread_columns(
    heading: Heading, profile: Profile, headers: Headers, defaults: Mapping[str, str]
) -> Iterator[Problem]:
    is_of_positions = heading.has(QUANTITIES)
    for at, name in enumerate(heading.names):
        if heading.keys[at] is not None or not (values := profile.values(at)):
            continue
        column = _Unread(heading, profile, at, values, defaults)
        if is_of_positions and name and column.cash():
            cause = Message(
                "The column “{name}” seems to give a cash balance, which is not read from beside the positions. "
                "Put each balance on a row of its own, with its currency as the symbol, and skip this column "
                "(--map {skip}).",
                name=quoted(name),
                skip=map_argument(name),
            )
            yield Problem(heading.row, None, cause)
            continue
        if is_of_positions and name and column.not_held():
            cause = Message(
                "The column “{name}” shows rows that may not be open positions, such as trades or closed positions. "
                "Keep only what is held, once each. If that is all there is, skip the column (--map {skip}).",
                name=quoted(name),
                skip=map_argument(name),
            )
            yield Problem(heading.row, None, cause)
            continue
        for key in _SEEMS if is_of_positions else _IN_FILES_OF_PRICES:
            if key in headers.columns and (key not in heading.keys or key == "currency") and getattr(column, key)():
                is_readable = key not in heading.keys and all(
                    reading(headers.columns[key].type, value) is not None or (key == "unit" and is_number(value))
                    for value in values
                )
                yield Problem(heading.row, key, _advice(name, at, key, is_readable=is_readable))
                break


def unread_remarks(heading: Heading, profile: Profile, defaults: Mapping[str, str]) -> Iterator[Problem]:
    """A column that is read may say more than is taken from it: "Short margin", "Margin USD", "Price (cents)"."""
    if not heading.has(QUANTITIES):
        return
    stated = {*heading.keys, *heading.given, *heading.copied, *profile.given, *defaults}
    # With the kind in a column, the file is in the portfolio file's own terms, which are Canadian dollars.
    lacks_currency = stated.isdisjoint({"currency", "listed_on", "kind"})
    if "symbol" in heading.keys and all(map(currency_named, profile.values(heading.keys.index("symbol")))):
        lacks_currency = False
    types = profile.values(heading.keys.index("account_type")) if "account_type" in heading.keys else set()
    for text in sorted(types):
        is_short = not _SHORT.isdisjoint(words(text)) or "decouvert" in words(text)
        if is_short and not profile.has_negative and stated.isdisjoint({"side", "short"}):
            cause = Message(
                "“{text}” speaks of short positions, yet no quantity is negative. Sign them, or give a column side.",
                text=quoted(text),
            )
            yield Problem(heading.row, "account_type", cause)
        elif currencies_mentioned(text) - {HOME_CURRENCY} and lacks_currency:
            cause = Message(
                "“{text}” names a currency, and the rows do not. Give them a column currency.", text=quoted(text)
            )
            yield Problem(heading.row, "account_type", cause)
    for at, name in enumerate(heading.names) if lacks_currency else ():
        if heading.keys[at] == "currency_price" or (heading.keys[at] is None and fold(name) in _EXCHANGE_RATES):
            rates = [number_readings(value).values() for value in profile.values(at)]
            # A rate of 1 beside others shows that they convert each row's own prices.
            if {1 in each for each in rates if each} == {True, False}:
                cause = Message(
                    "“{name}” shows that some rows are in another currency. Give them a column currency.",
                    name=quoted(name),
                )
                yield Problem(heading.row, "currency", cause)
    if "price" in heading.keys and "cents" in words(name := heading.name("price")):
        named = (at for at, key in enumerate(heading.keys) if key in ("symbol", "description"))
        if "strike" not in stated and not any(is_contract(value) for at in named for value in profile.values(at)):
            cause = Message(
                "Only currency options are priced in cents. Write “{name}” in dollars, and rename it.",
                name=quoted(name),
            )
            yield Problem(heading.row, "price", cause)


def _advice(name: str, at: int, key: str, *, is_readable: bool) -> Message:
    if not name:
        return Message(
            "Column number {number} has no header, and seems to give {what}. Give it a header, or remove it.",
            number=at + 1,
            what=_SEEMS[key],
        )
    said = {"name": quoted(name), "skip": map_argument(name)}
    if is_readable:
        return Message(
            "The column “{name}” seems to give {what}, and is not read. "
            "Read it (--map {read}), or skip it (--map {skip}).",
            what=_SEEMS[key],
            read=map_argument(name, key),
            **said,
        )
    return Message(
        "The column “{name}” seems to give {what}, in words that are not understood. "
        "Say the same in the column {column} if it matters, and skip this one (--map {skip}).",
        what=_SEEMS[key],
        column=key,
        **said,
    )


def unread_titles(findings: Remarks, survey: Survey, stated: Mapping[str, str], *, has_cash: bool) -> Iterator[Problem]:
    def is_settled(doubt: Doubt) -> bool:
        if doubt.matter == "cash":
            return has_cash and not doubt.sheet
        if doubt.matter == "side":
            return all(
                profile.has_negative or heading.has(frozenset({"side", "short"}))
                for heading, profile in survey.profiles.items()
            )
        return doubt.matter in stated or all(doubt.matter in heading.keys for heading in survey.profiles)

    for doubt in findings.doubts:
        if not is_settled(doubt):
            yield on_sheet(doubt.sheet, doubt.row, _doubt(doubt))


def on_sheet(sheet: str, row: int, cause: Message) -> Problem:
    if not sheet:
        return Problem(row, None, cause)
    cause = Message(
        "Sheet “{name}”, row {row}: {cause} To leave that sheet out, state the one to read (--sheet).",
        name=quoted(sheet),
        row=row,
        cause=cause,
    )
    return Problem(None, None, cause)


def _doubt(doubt: Doubt) -> Message:
    text = quoted(doubt.text)
    if doubt.matter in ("cash", "loan"):
        return Message(
            "“{text}” seems to give a cash balance, and is not understood. "
            "Write it like “Cash: -5000.00 CAD”, or remove it.",
            text=text,
        )
    if doubt.matter == "scale":
        return Message("“{text}” says that the figures are scaled. Write them in full, and remove it.", text=text)
    if doubt.matter == "position":
        return Message("“{text}” looks like a position, but is above the headers. Move it or remove it.", text=text)
    return Message(
        "The title “{text}” is not understood, and may give the {column} of the rows below it. "
        "Give them a column {column}, or remove the title.",
        text=text,
        column=doubt.matter,
    )
