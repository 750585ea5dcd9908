"""The margin rate of a bond or a bill: sections 5210 to 5240. Prices are for $100 of par."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal, localcontext
from enum import Enum, auto
from functools import lru_cache

from margin.rules.dates import years_after
from margin.rules.debt.terms import UNITED_KINGDOM, UNITED_STATES, WORLD_BANK, DebtForm, DebtTerms, IssuerType
from margin.rules.instruments import AssetClass, Underlying
from margin.rules.results import EXACT
from margin.rules.rule import Setting
from rates.securities.ratings import Grade
from tabular.wording import N_

DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
PAR = Decimal(100)
_DAYS_A_YEAR = 365

_TAKEN_FOR_A_CANADA = N_("{name} has no type of issuer and no rate, so it is taken as the Government of Canada's.")
_UNKNOWN_COUNTRY = N_(
    "{name} has neither an issuer nor a rating. Its rate is lower if it is a bond of the United States, "
    "of the United Kingdom or of a country rated AAA."
)
_UNKNOWN_RATING = N_(
    "{name} is at half of par or less, and has no rating. A rating of B or lower would raise its margin."
)
_UNKNOWN_SOURCE = N_(
    "{name} is a strip with a low rating. It is charged as if the bond from which it comes were at half of par or less."
)
_SOURCE_NOT_CHEAP = N_(
    "{name} is a strip with a low rating. It needs more if the bond from which it comes is at half of par or less."
)
_NO_ALTERNATIVE = N_(
    "{name} is convertible. It is margined without regard to its shares, which may be more than the rules ask."
)


class Category(Enum):
    """A column of the tables."""

    NATIONAL = auto()  # 5210 (i)
    PROVINCIAL = auto()  # 5210 (ii)
    MUNICIPAL = auto()  # 5210 (iii)
    OTHER_PUBLIC = auto()  # 5214
    CORPORATE = auto()  # 5220
    BANK = auto()  # 5222


# The parameter that holds each band's rate. The last one runs on down its column.
_COLUMNS = {
    Category.NATIONAL: ("bond_band_1_rate", "bond_band_2_rate", "bond_band_3_rate", "bond_band_4_rate"),
    Category.PROVINCIAL: tuple(f"province_band_{band}_rate" for band in (1, 2, 3, 4)),
    Category.MUNICIPAL: ("municipal_band_1_rate", "municipal_band_2_rate"),
    Category.CORPORATE: tuple(f"corporate_band_{band}_rate" for band in (1, 2, 3, 4)),
    Category.BANK: ("bank_band_1_rate", *(f"corporate_band_{band}_rate" for band in (2, 3, 4))),
}


@dataclass(frozen=True, slots=True)
class DebtRate:
    section: str  # empty if no table gives the rate
    rate: Decimal | None
    notes: tuple[str, ...] = ()  # each names the security as {name}


def issuer_type(bond: Underlying) -> IssuerType | None:
    """Return the type of issuer. A dated bond with neither one nor a rate is a Canada, and its rate has a note."""
    is_assumed = bond.margin_rate is None and bond.maturity is not None
    return bond.debt.issuer_type or (IssuerType.CANADA if is_assumed else None)


def category(terms: DebtTerms) -> Category:
    """Return a bond's column. With no type of issuer it is the lowest, under which no entered rate may go."""
    match terms.issuer_type:
        case IssuerType.BANK:
            return Category.BANK
        case IssuerType.CORPORATE:
            return Category.CORPORATE
        case IssuerType.PROVINCE:
            return Category.PROVINCIAL
        case IssuerType.MUNICIPALITY:
            return Category.MUNICIPAL
        case IssuerType.SOVEREIGN | IssuerType.OTHER_PUBLIC if terms.issuer_key == WORLD_BANK:
            return Category.PROVINCIAL
        case IssuerType.OTHER_PUBLIC:
            return Category.OTHER_PUBLIC
        case IssuerType.SOVEREIGN:
            qualifies = terms.issuer_key in (UNITED_STATES, UNITED_KINGDOM) or terms.rated_at_least(Grade.AAA)
            return Category.NATIONAL if qualifies else Category.OTHER_PUBLIC
    return Category.NATIONAL


def maturity_band(maturity: date, setting: Setting, *, commercial: bool = False) -> int:
    """Return the band, from 1 to 5. A government's band starts on an anniversary, and a company's ends on one."""
    edges = (setting.numbers[f"bond_band_{band}_years"] for band in (1, 2, 3, 4))
    return 1 + sum(_is_past(maturity, years, setting, commercial) for years in edges)


def _is_past(maturity: date, years: Decimal, setting: Setting, commercial: bool) -> bool:
    edge = years_after(setting.day, years)
    return maturity > edge if commercial else maturity >= edge


@lru_cache(maxsize=4096)
def debt_rate(bond: Underlying, setting: Setting) -> DebtRate:
    """Return the rate on a bond's market value, and its section. An entered rate applies where it is the higher."""
    with localcontext(EXACT):
        found = _from_the_tables(bond, setting)
        terms, entered, rate = bond.debt, bond.margin_rate, found.rate
        if rate is None:
            return DebtRate("", entered)
        if found.section not in ("5227", "5230"):
            rate *= 1 + setting.numbers["debt_surcharge"]
    if entered is not None and entered >= rate:
        may_be_low = entered < setting.numbers["low_debt_rate"]
        doubts = tuple(note for note in found.notes if may_be_low and note in (_UNKNOWN_RATING, _SOURCE_NOT_CHEAP))
        return DebtRate(found.section if terms.issuer_type else "", entered, doubts)
    notes = found.notes
    if terms.issuer_type is None and entered is None and not terms.in_default:
        notes += (_TAKEN_FOR_A_CANADA,)
    if terms.issuer_type is IssuerType.SOVEREIGN and not (terms.issuer or terms.rating or terms.in_default):
        notes += (_UNKNOWN_COUNTRY,)
    return DebtRate(found.section, rate, notes)


def _from_the_tables(bond: Underlying, setting: Setting) -> DebtRate:
    terms, numbers = bond.debt, setting.numbers
    if terms.in_default:
        return DebtRate("5230", numbers["defaulted_debt_rate"])
    if terms.form in (DebtForm.INCOME, DebtForm.INCOME_PAYING):
        return DebtRate("5226", numbers[f"{terms.form}_bond_rate"])
    # A convertible residual (5224) needs the price of the bond from which it comes.
    if bond.maturity is None or (terms.form is DebtForm.CONVERTIBLE and (terms.strip or not terms.is_commercial)):
        return DebtRate("", None)
    if terms.is_commercial:
        return _commercial(bond, bond.maturity, setting)
    return _public(bond, bond.maturity, setting)


def _public(bond: Underlying, maturity: date, setting: Setting) -> DebtRate:
    terms, rate = bond.debt, _plain_rate(bond.debt, maturity, setting)
    is_other = category(terms) is Category.OTHER_PUBLIC
    if terms.strip:
        return DebtRate("5214" if is_other else "5211", rate * _strip_multiple(terms, maturity, setting))
    if terms.form is DebtForm.MORTGAGE_BACKED:
        return DebtRate("5213", rate * setting.numbers["mortgage_backed_multiple"])
    if terms.form is DebtForm.FLOATING and not is_other:
        return DebtRate("5212", _floating(rate, bond.price, setting))
    return DebtRate("5214" if is_other else "5210", rate)


def _commercial(bond: Underlying, maturity: date, setting: Setting) -> DebtRate:
    terms, numbers, price = bond.debt, setting.numbers, bond.price
    if maturity < setting.day:  # unpaid, so perhaps in default
        return DebtRate("", None)
    is_cheap = price is not None and price <= PAR * numbers["low_debt_price"]
    is_low_rated = terms.rated_at_most(Grade.B)
    notes: tuple[str, ...] = (_UNKNOWN_RATING,) if is_cheap and not terms.rating else ()
    # Only plain bank paper has a column of its own.
    as_corporate = _plain_rate(replace(terms, issuer_type=IssuerType.CORPORATE), maturity, setting)
    if terms.strip:
        if is_low_rated and bond.margin_rate is None:
            return DebtRate("5223", numbers["low_debt_rate"], (_UNKNOWN_SOURCE,))
        notes += (_SOURCE_NOT_CHEAP,) if is_low_rated else ()
        return DebtRate("5223", as_corporate * _strip_multiple(terms, maturity, setting), notes)
    is_distressed = is_cheap and is_low_rated
    rate = numbers["low_debt_rate"] if is_distressed else _plain_rate(terms, maturity, setting)
    if terms.form is DebtForm.CONVERTIBLE:
        on_par = maturity_band(maturity, setting, commercial=True) == 1
        converted = rate if is_distressed else _convertible(as_corporate, price, on_par)
        return DebtRate("5221", converted, (*notes, _NO_ALTERNATIVE))
    if terms.form is DebtForm.FLOATING:
        return DebtRate("5225", _floating(rate, price, setting), notes)
    if terms.form is DebtForm.MORTGAGE_BACKED:
        return DebtRate("5227", rate * numbers["mortgage_backed_multiple"], notes)
    return DebtRate("5222" if terms.issuer_type is IssuerType.BANK else "5220", rate, notes)


def _plain_rate(terms: DebtTerms, maturity: date, setting: Setting) -> Decimal:
    column = _COLUMNS.get(category(terms))
    if column is None:
        return setting.numbers["other_public_debt_rate"]
    band = maturity_band(maturity, setting, commercial=terms.is_commercial)
    rate = setting.numbers[column[min(band, len(column)) - 1]]
    return rate if band > 1 else rate * max((maturity - setting.day).days, 0) / _DAYS_A_YEAR


def _strip_multiple(terms: DebtTerms, maturity: date, setting: Setting) -> Decimal:
    """Every cell of 5211, 5214 (ii) and 5223 is one of two multiples of the plain bond's rate."""
    is_long = _is_past(maturity, setting.numbers["long_strip_years"], setting, terms.is_commercial)
    return setting.numbers["long_strip_multiple" if is_long else "strip_multiple"]


def _floating(rate: Decimal, price: Decimal | None, setting: Setting) -> Decimal:
    if not price:
        return rate
    return rate * (setting.numbers["floating_debt_share"] * PAR + max(price, PAR) - PAR) / price


def _convertible(rate: Decimal, price: Decimal | None, on_par: bool) -> Decimal:
    if not price or (price <= PAR and not on_par):
        return rate
    return (rate * PAR + max(price, PAR) - PAR) / price
