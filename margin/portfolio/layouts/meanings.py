"""Vague headers, such as `Type`, whose cells tell what they stand for."""

from margin.portfolio.layouts.blocks import Remarks
from margin.portfolio.layouts.headings import QUANTITIES, Headers, Heading
from margin.portfolio.layouts.survey import Profile
from margin.portfolio.layouts.terms import folded, is_cash_word, is_contract, is_ticker, reading
from margin.portfolio.words import HOME_CURRENCY, KINDS, SECURITY_TYPES, AccountTypes, Kind, currency_named
from tabular.cells import fold, words
from tabular.columns import YesNo
from tabular.problems import quoted
from tabular.wording import Message

SUB_ACCOUNTS = folded("cash, margin, comptant, marge")
_ALSO_TICKERS = {"BILL", "BND", "BOND", "C", "CASH", "CDR", "CPG", "FUND", "FX", "GIC", "IND", "MF", "P", "SPOT", "WAR"}
_REMARKS = folded("note, notes, comment, comments, remark, remarks, memo, hedge, hedged, commentaire, remarque")
_VAGUE = folded("type, product, produit")
# These columns hold yes or no, but a broker's column of the same name holds amounts or industries.
_FLAGS = ("face_value", "sector")


def settle(heading: Heading, profile: Profile, headers: Headers, findings: Remarks) -> None:
    """Change the keys of a heading to what its cells show."""
    # A column of names must give up the symbol before a column of tickers can take it.
    for at, name in sorted(enumerate(heading.names), key=lambda each: fold(each[1]) == "ticker"):
        key = heading.keys[at]
        if key == "" or headers.is_stated(name):
            continue
        meant = _meaning(heading, profile, at)
        if meant is None and key and fold(name) in _VAGUE and _is_sub_account(heading, profile, at):
            # A short sub-account may be all that shows which positions are short, so it is left to be checked.
            heading.keys[at] = None if "short" in map(fold, profile.values(at)) else ""
            findings.note(Message("“{name}” was taken for a sub-account, and not read.", name=quoted(name)))
        elif _is_a_namesake(name, key, profile.values(at), headers):
            heading.keys[at] = None
        elif meant in headers.columns and meant not in heading.keys:
            heading.keys[at] = meant
            findings.note(
                Message("“{name}” was read as {column}, from what it holds.", name=quoted(name), column=meant)
            )
        elif meant and key in ("product", "symbol") and meant != key:
            heading.keys[at] = None
    _find_terms(heading, profile, headers, findings)
    _price_like_value(heading, profile)
    for copy, source in heading.copied.items():
        shown = quoted(heading.name(source))
        findings.note(Message("“{name}” was also read as {column}, which has no column.", name=shown, column=copy))
    for given, text in heading.given.items():
        findings.note_given(heading.row, given, text)


def _find_terms(heading: Heading, profile: Profile, headers: Headers, findings: Remarks) -> None:
    """Options' terms may be under any header. Left unread, each option would be taken for its underlying."""
    if "description" not in headers.columns or "strike" in heading.keys:
        return
    places = (at for at, key in enumerate(heading.keys) if key in (None, "symbol", "description"))
    spelt = [at for at in places if any(len(value) > 7 and is_contract(value) for value in profile.values(at))]
    spelt = [at for at in spelt if heading.keys[at] or _REMARKS.isdisjoint(words(heading.names[at]))]
    if spelt and not any(heading.keys[at] for at in spelt):
        heading.keys[:] = [None if key == "description" else key for key in heading.keys]
        heading.keys[spelt[0]] = "description"
        name = quoted(heading.names[spelt[0]])
        findings.note(Message("“{name}” was read as {column}, from what it holds.", name=name, column="description"))


def _is_a_namesake(name: str, key: str | None, values: set[str], headers: Headers) -> bool:
    """Tell whether a column has the name of one of ours, and holds something else."""
    if key == fold(name) == "level":
        return not any(reading(headers.columns["level"].type, value) for value in values)
    return key in _FLAGS and name != key and _holds_no_flag(values)


def _holds_no_flag(values: set[str]) -> bool:
    return all(reading(YesNo(), value) is None and fold(value) not in ("narrow", "etroit") for value in values)


def _meaning(heading: Heading, profile: Profile, at: int) -> str | None:
    name = fold(heading.names[at])
    if name == "ticker":
        has_kinds = "kind" in heading.keys and fold(heading.name("kind")) != "type"
        has_terms = has_kinds or heading.has(frozenset({"strike", "class"})) or not heading.has(QUANTITIES)
        return "symbol" if profile.has_contract_ticker or not has_terms else None
    if name in ("value", "valeur"):
        return None if heading.has(QUANTITIES | {"price", "underlying_price"}) else "price"
    if name in ("security", "instrument", "titre") and heading.keys[at] == "symbol":
        is_named = heading.has(frozenset({"underlying", "product"}))
        return "description" if is_named and not all(map(is_ticker, profile.values(at))) else None
    if name not in _VAGUE or not (values := profile.values(at)) or _is_sub_account(heading, profile, at):
        return None
    types = [
        value for value in values if reading(SECURITY_TYPES, value) and (name == "type" or value not in _ALSO_TICKERS)
    ]
    if heading.keys[at] == "kind" and all(isinstance(reading(KINDS, value), Kind) for value in types) and types:
        return None
    if 2 * len(types) >= len(values):
        return "security_type"
    return "account_type" if name == "type" and all(reading(AccountTypes(), value) for value in values) else None


def _is_sub_account(heading: Heading, profile: Profile, at: int) -> bool:
    """Tell whether a Type column names sub-accounts. "Cash" alone does so only beside the tickers of shares."""
    values = set(map(fold, profile.values(at)))
    if fold(heading.names[at]) != "type" or not values or not values <= SUB_ACCOUNTS | {"short"}:
        return False
    if values != {"cash"}:
        return not values.isdisjoint(SUB_ACCOUNTS)
    held = (profile.values(place) for place, key in enumerate(heading.keys) if key in ("symbol", "underlying"))
    return any(not currency_named(value) and not is_cash_word(value) for each in held for value in each)


def _price_like_value(heading: Heading, profile: Profile) -> None:
    """Take prices to be in the currency of the values, if nothing says otherwise.

    The check of each value tests that.
    """
    is_unsaid = (
        not heading.has(frozenset({"currency", "listed_on"})) and "currency" not in profile.given | heading.copied
    )
    if is_unsaid and heading.given.get("value_currency", HOME_CURRENCY) != HOME_CURRENCY:
        heading.given.setdefault("currency", heading.given["value_currency"])
