"""What a row that is no position says: a title, a label with its value, or a footer."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from margin.portfolio.layouts.terms import cash_label, folded, is_number, is_zero, reading, without_currency
from margin.portfolio.words import SECURITY_TYPES, AccountTypes, Kind, currency_named
from tabular.cells import fold, words
from tabular.dates import CLOCK, date_readings

_LABELS = {
    **dict.fromkeys(
        folded(
            "account, account number, account no, account id, acct, acct no, a/c, portfolio, compte, numéro de compte, "
            "no de compte, n° de compte, no compte, portefeuille"
        ),
        "account",
    ),
    **dict.fromkeys(folded("account name, nom du compte"), "account_name"),
    **dict.fromkeys(folded("account type, type de compte"), "account_type"),
    **dict.fromkeys(folded("client, client name, customer, nom du client, account holder, titulaire"), "client_name"),
    **dict.fromkeys(folded("currency, ccy, devise, monnaie"), "currency"),
    **dict.fromkeys(folded("base currency, devise de base"), "base_currency"),
    **dict.fromkeys(folded("account currency, devise du compte"), "account_currency"),
    **dict.fromkeys(folded("reporting currency, devise de présentation"), "value_currency"),
    **dict.fromkeys(folded("security type, asset class, asset type, type de titre, catégorie"), "security_type"),
    **dict.fromkeys(
        folded(
            "date, as of, as at, as of date, business date, business day, report date, statement date, position date, "
            "valuation date, period, statement period, en date du, au, date du relevé, date d'évaluation, période"
        ),
        "date",
    ),
}
_HARMLESS = re.compile(
    r"(page|printed|generated|prepared|created|run|exported|(date )?downloaded|source|notes?|disclaimer|end of"
    r"|advis[eo]r|branch|investments|net (liquidation|asset|account|worth)|nav|buying power|margin$|total|market value"
    r"|(margin|excess) (available|excess|requirement)|book (cost|value)|unreali[sz]ed|(exchange|fx) rate"
    r"|rows|records|(number|count) of|no (positions|holdings)|confidential|imprime|produit le|genere"
    r"|prepare|fin d[eu]|conseiller|succursale|placements$|valeur|pouvoir d achat|taux de change|aucune?)\b"
)
_FILLERS = folded(
    "position, positions, holding, holdings, held, open, securities, section, continued, cont, d, account, for, "
    "of, in, "
    "the, denominated, listed, detail, details, report, statement, summary, export, portfolio, as, at, on, and, "
    "titres, avoirs, suite, compte, en, de, du, des, le, les, la, au, à, et, relevé, rapport, portefeuille, sommaire"
)
_SECTORS = folded(
    "energy, materials, industrials, financials, utilities, technology, information, health, care, consumer, staples, "
    "discretionary, communication, services, real, estate, énergie, matériaux, finance, technologie, immobilier, santé"
)
_FILLERS |= _SECTORS
_SHORT = folded(
    "short, shorts, written, sold, vendeur, vendeurs, vendeuses, courte, courtes, découvert, vendues, vendus"
)
_LONG = folded("long, longs, bought, purchased, acheteur, acheteurs, acheteuses, longue, longues, achetées, achetés")
_COUNTRIES = {
    **dict.fromkeys(folded("canadian, canada, canadien, canadiens, canadienne, canadiennes"), "CA"),
    **dict.fromkeys(folded("us, usa, american, américain, américains, américaine, américaines"), "US"),
}
_ABROAD = folded("foreign, international, global, étranger, étrangers, étrangères, internationales")
_OF_THE_FIRM = re.compile(r"\b(inventory|inventaire|proprietary|market maker|mainteneur de marche|firme?|house)\b")
_ACCOUNT_TYPES = AccountTypes()
_SCALED = re.compile(
    r"\b(in|en) (thousands|millions|milliers|hundreds|centaines|pence)\b|(?<![\d,. ]) ?[($]+'?000'?s?\)|\b000'?s\b"
)
_OWED = re.compile(r"\b((margin|debit|credit) balance|(margin )?loan(?! value)|solde (debiteur|crediteur)|pret)\b")
_OF_CASH = re.compile(r"\b(cash|encaisse|liquidites|especes|solde|balance)\b")
_DATE = re.compile(
    r"(?<![\w-])(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}"
    r"|\d\d?(?:er|st|nd|rd|th)?[- ][^\W\d]{3,9}\.?[-, ]+\d{4}"
    r"|\d\d?-[^\W\d]{3,4}-\d\d|[^\W\d]{3,9}\.?[- ]\d\d?(?:st|nd|rd|th)?[-, ]+\d{4}|(?:(?<=of )|(?<=au )|^)\d{8})(?!\d)"
)
_CLOCK = re.compile(rf"(?:(?<=\d)T|\b){CLOCK}(?!\w)", re.IGNORECASE)
_DAY_CUE = re.compile(r"\b(as of|as at|en date du|au|for the period|period)\b:?", re.IGNORECASE)
_OTHER_DAY = re.compile(r"\b(expir|matur|echean|opened|ouvert|since|depuis|settle|effective|revis|updated|copyright)")
_EXPORT_DAY = re.compile(r"\b(download|exported|telecharg|exporte)")
_PRINT_DAY = re.compile(r"\b(print|generat|creat|run|prepar|imprim|genere|produit)")
_ACCOUNT = re.compile(
    r"\b(?:account|acct|a/c|compte|portfolio(?! \d{4}$)|portefeuille)\b\.?\s*(?:(?:no|number|n°|nº|numéro|id)\b\.?)?\s*"
    r"(?P<mark>[:#])?\s*(?P<rest>.+)",
    re.IGNORECASE,
)
_ACCOUNT_NUMBER = re.compile(r"[A-Z]{0,5}-?\d{3,}[-A-Z\d]*|.*(\.\.\.|…|\*\*|XXX)-?\d{3,}")
_PRICED_IN = re.compile(
    r"\b(?P<what>amounts|figures|prices|values|montants|prix|cours|valeurs)\b"
    r"[\w ]{0,30}? (?:in|en) (?P<code>\S*[^\s.,)])",
    re.IGNORECASE,
)
_DOLLARS = (
    (re.compile(r"\b(u\.?s\.?|american) (dollars?|funds\b(?= account))|dollars (us|américains)", re.IGNORECASE), "USD"),
    (re.compile(r"\bcanadian dollars?|dollars canadiens", re.IGNORECASE), "CAD"),
)
_PROSE_WORDS = 10


@dataclass(slots=True)
class Title:
    text: str
    given: dict[str, str] = field(default_factory=dict)
    everywhere: dict[str, str] = field(default_factory=dict)
    day: str = ""
    export_day: str = ""
    cash: list[tuple[str, str]] = field(default_factory=list)
    """Each balance's currency, if it is named, and its amount."""
    is_of_cash: bool = False
    is_prose: bool = False
    is_understood: bool = True
    doubts: set[str] = field(default_factory=set)
    """The matters that it speaks of in a way that is not understood."""


@lru_cache(maxsize=1024)
def is_label(cell: str) -> bool:
    said = " ".join(words(cell))
    return fold(cell) in _LABELS or cash_label(cell) is not None or bool(_HARMLESS.match(said) or said[:6] == "as of ")


def is_whole_label(cell: str) -> bool:
    """Tell a label from a name that only starts like one, such as "Source Energy"."""
    said = re.sub(r" (value|of \w+)$", "", " ".join(words(cell)))
    return len(cell) > 4 and (
        fold(cell) in _LABELS or bool(_HARMLESS.fullmatch(said) or _HARMLESS.fullmatch(" ".join(words(cell))))
    )


def names_a_group(text: str) -> bool:
    """Tell whether the words beside "Total" surely name a group of rows. A sector may be part of a company's name."""
    return _SECTORS.isdisjoint(words(text)) and read_title([text]).is_understood


def read_title(cells: Sequence[str]) -> Title:
    """Read the filled cells of a row."""
    title = Title(", ".join(cells))
    parts = [part for cell in cells for part in (re.split(r"\s+\|\s+|;\s+|\s{3,}", cell) if " " in cell else [cell])]
    free = []
    while parts:
        label, *value = re.split(r"\s*:\s*", parts[0], maxsplit=1) if ":" in parts[0] else parts[:1]
        rest = [*filter(None, value), *parts[1:]]
        if rest and (taken := _read_pair(title, label, rest)):
            parts = rest[taken:]
        else:
            free.append(parts.pop(0))
    if free:
        _read_text(title, ", ".join(free))
    return title


def _read_pair(title: Title, label: str, values: list[str]) -> int:
    """Return how many of the values the label takes."""
    if (currency := cash_label(label, or_balance=True)) is not None:
        return _read_cash(title, currency, values)
    key, value = _LABELS.get(fold(label)), values[0]
    if key == "date":
        # A date that was not quoted is cut at its comma.
        taken = 2 if values[1:] and re.match(r"\d{4}\b", values[1]) and not _days(value) else 1
        title.day = value if date_readings(value) else next(reversed(_days(", ".join(values[:taken]))), "")
        return taken
    if key == "account":
        _read_words(title, _take_account(title, value), is_of_account=True)
    elif key == "account_currency":
        title.given |= {"base_currency": value, "currency": value}
    elif key in ("currency", "base_currency", "value_currency"):
        value = _with_codes(value)
        if not currency_named(value):
            return 0
        title.given[key] = value
    elif key:
        title.given[key] = value
    return bool(key)


def _read_cash(title: Title, currency: str, values: list[str]) -> int:
    taken = next((at for at, value in enumerate(values) if is_label(value.partition(":")[0])), len(values))
    amounts = []
    for value in values[:taken]:
        code = re.fullmatch(r"(US ?\$|\$ ?US)?(.*?)(US ?\$|\$ ?US)?", value, re.DOTALL)
        amount, named = (code[2].strip(), "USD") if code and code[2] != value else without_currency(value)
        if currency_named(value):
            amount, named = "", value
        if named and currency not in ("", named):
            return 0
        currency = named or currency
        amounts += [amount] if amount else []
    if len(amounts) != 1 or not is_number(amounts[0]):
        return 0
    title.cash.append((currency, amounts[0]))
    return taken


def _days(text: str) -> list[str]:
    return [found for found in _DATE.findall(text) if date_readings(found)]


def _with_codes(text: str) -> str:
    for pattern, code in _DOLLARS:
        text = pattern.sub(code, text)
    return text


def _read_text(title: Title, text: str) -> None:
    said = " ".join(words(text))
    if _SCALED.search(text.lower()):
        title.doubts.add("scale")
    text = _take_day(title, _with_codes(_CLOCK.sub(" ", text)))
    if (priced := _PRICED_IN.search(text)) and currency_named(priced["code"]):
        what = priced["what"].lower()
        if what not in ("values", "valeurs"):
            title.everywhere["currency"] = priced["code"]
        if what not in ("prices", "prix", "cours"):
            title.everywhere["value_currency"] = priced["code"]
        return
    account = _ACCOUNT.search(text)
    is_account = account and (account["mark"] or re.match(r"(\S+ ){0,2}\S*\d|[A-Z]{1,2}\b(?!\w)", account["rest"]))
    is_sentence = len(words(text)) >= _PROSE_WORDS or (len(words(text)) > 3 and text.endswith("."))
    if account and is_account and not is_sentence:
        rest = f"{text[: account.start()]} {_take_account(title, account['rest'])}"
        _read_words(title, rest, is_of_account=True)
        return
    figures = [figure for figure in re.findall(r"\d[\d.,]*", text) if not is_zero(figure.rstrip(".,"))]
    if figures and not is_sentence and _OWED.search(said):
        title.doubts.add("loan")
    elif figures and _OF_CASH.search(said) and not _ACCOUNT_NUMBER.fullmatch(re.sub(r"^\w+ - | - \w+$", "", text)):
        title.doubts |= set() if is_sentence and not re.search(r"[$€£]|\d[.,]\d", text) else {"cash"}
    elif is_sentence or _HARMLESS.match(said):
        title.is_prose = True
    elif cash_label(text, or_balance=True) is not None:
        title.is_of_cash = True
        title.given |= {"security_type": "cash"} | ({"currency": code} if (code := without_currency(text)[1]) else {})
    elif ", " not in text and any(map(_ACCOUNT_NUMBER.fullmatch, re.split(r" [-–—] | \(", text))):
        _read_words(title, _take_account(title, text), is_of_account=True)
    else:
        _read_words(title, text, is_of_account=False)


def _take_day(title: Title, text: str) -> str:
    """Return the text without its dates. A period's day is its last."""
    days = _days(text)
    if not days:
        return text
    cue = _DAY_CUE.search(text)
    said = " ".join(words(text))
    if cue and (after := _days(re.split(r"(?i)\(|\b(?:print|generat|imprim)", text[cue.end() :])[0])):
        title.day = after[-1]
    elif _OTHER_DAY.search(said):
        return text
    elif _EXPORT_DAY.search(said):
        title.export_day = days[-1]
    elif not _PRINT_DAY.search(said) and len(said.split()) < _PROSE_WORDS + 3:
        title.day = days[-1]
    for day in days:
        text = text.replace(day, " ")
    return re.sub(r"\s+", " ", _DAY_CUE.sub(" ", text)).strip(" ,-–—")


def _take_account(title: Title, text: str) -> str:
    """Take the account's number out of "Broker - 12345 (Margin)", and return the rest."""
    parts = [part.strip() for part in re.split(r" [-–—] |[(),]", text) if part.strip()]
    numbered = [part for part in parts if re.search(r"\d", part)]
    if len(numbered) != 1 or any(len(part) < 3 for part in parts if part not in numbered):
        title.given["account"] = re.sub(r"(?i)\W*\((continued|suite)\)$", "", text).strip()
        return ""
    account = numbered[0].split()
    rest = [part for part in parts if part != numbered[0]]
    while not re.search(r"\d", last := account[-1]) and (
        fold(last) in _FILLERS - {"a", "d"} or currency_named(last) or reading(_ACCOUNT_TYPES, last)
    ):
        rest.append(account.pop())
    title.given["account"] = " ".join(account)
    return ", ".join(rest)


def _read_words(title: Title, text: str, *, is_of_account: bool) -> None:
    """Read a side, a currency, a country and a type of security. Beside an account, other words are its name."""
    given: dict[str, str] = {}
    text = re.sub(r"(?i)\b(short|long)[- ]term\b|\bà (court|long) terme\b", " term ", text).replace("U.S.", "US")
    for token in re.findall(r"[^\s(),:–—-]+", text):
        if fold(token) not in _COUNTRIES and token.upper() != "CAN" and (currency_named(token) or token == "US$"):
            given["currency"], text = token, text.replace(token, " ")
    said = words(text)
    if _SHORT.isdisjoint(said) != _LONG.isdisjoint(said):
        given["side"] = "long" if _SHORT.isdisjoint(said) else "short"
    if is_of_account:
        firm = _OF_THE_FIRM.search(" ".join(said))
        if firm or reading(_ACCOUNT_TYPES, text):
            # A firm's name may hold any of these words, so only the plainest are taken at their word.
            if firm and firm[1] in ("firm", "firme", "house") and set(said) - _FILLERS - {firm[1]}:
                title.doubts.add("account_type")
            else:
                title.given["account_type"] = firm[1] if firm else str(reading(_ACCOUNT_TYPES, text))
        said = [word for word in said if not reading(_ACCOUNT_TYPES, word)]
    if len(countries := {_COUNTRIES[word] for word in said if word in _COUNTRIES}) == 1:
        given["listed_on"] = countries.pop()
    is_abroad = not _ABROAD.isdisjoint(said) or len(countries) > 1
    said = [word for word in said if word not in _SHORT | _LONG | _ABROAD and word not in _COUNTRIES]
    if kind := _type_among(said):
        given["security_type"] = kind
    elif not _FILLERS.issuperset(said) and not is_of_account:
        title.is_understood = False
        title.doubts |= {key for key in ("side", "currency") if given.get(key) not in (None, "long", "CAD")}
        title.doubts |= {"account_type"} if re.search(r"\b(inventory|inventaire)\b", " ".join(said)) else set()
        title.doubts |= {"clearing"} if re.search(r"\botc\b|over the counter|gre a gre", " ".join(said)) else set()
        return
    elif not _FILLERS.issuperset(said):
        # "Short" may be the client's name.
        given.pop("listed_on", None)
        title.doubts |= {"side"} if given.pop("side", None) == "short" else set()
    if is_abroad and "currency" not in given and (kind or not is_of_account):
        title.doubts.add("currency")
    title.given |= given


def _type_among(said: list[str]) -> str:
    """Return the type of security that these words name, once the fillers at either end are left out."""
    plain = [at for at, word in enumerate(said) if word not in _FILLERS]
    text = " ".join(said[plain[0] : plain[-1] + 1]) if plain else ""
    found = reading(SECURITY_TYPES, text) if len(text) > 2 else None
    return text if found is not None and found not in (Kind.MEMBER, Kind.SPECIAL) else ""
