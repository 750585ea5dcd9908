"""The tables of debt, typed again from the text for 21 October 2005. Amounts are for a dollar of market value."""

from datetime import date
from fractions import Fraction as F

DAY = date(2005, 10, 21)
# In per cent: under 1 year, then from 1, 3, 7, 11 and 20 years.
TABLES = {
    ("canada", False): (1, 1, 2, 4, 4, 4),
    ("province", False): (2, 3, 4, 5, 5, 5),
    ("municipality", False): (3, 5, 5, 5, 5, 5),
    ("corporate", False): (3, 6, 7, 10, 10, 10),
    ("canada", True): (1.5, 1.5, 3, 6, 6, 12),
    ("province", True): (3, 4.5, 6, 7.5, 7.5, 15),
    ("municipality", True): (4.5, 7.5, 7.5, 7.5, 7.5, 15),
    ("corporate", True): (4.5, 9, 10.5, 15, 15, 30),
}
HIGH = ("AAA", "AA", "A")
# The section and the formula of each pair in one band.
ONE_BAND = {
    ("canada", "province"): ("5614", "half"),
    ("canada", "high municipality"): ("5614", "half"),
    ("province", "high municipality"): ("5614", "half"),
    ("canada", "us"): ("5614", "greater"),
    ("us", "province"): ("5614", "greater"),
    ("canada", "municipality"): ("5614", "greater"),
    ("us", "municipality"): ("5614", "greater"),
    ("us", "high municipality"): ("5614", "greater"),
    ("province", "municipality"): ("5614", "greater"),
    ("canada strip", "canada"): ("5615", "excess"),
    ("us strip", "us"): ("5615", "excess"),
    ("province strip", "province"): ("5615", "excess"),
    ("canada", "province strip"): ("5615", "mean"),
    ("province", "canada strip"): ("5615", "mean"),
    ("canada strip", "canada strip"): ("5615", "difference"),
    ("province strip", "province strip"): ("5615", "difference"),
    ("canada strip", "province strip"): ("5615", "mean"),
    ("canada mortgages", "canada"): ("5616", "excess"),
    ("high corporate", "high corporate"): ("5621", "greater"),
    ("high corporate", "high corporate strip"): ("5623", "capped"),
    ("canada", "high corporate"): ("5631", "greater"),
    ("us", "high corporate"): ("5631", "greater"),
    ("province", "high corporate"): ("5631", "greater"),
}


def row(bond):
    edges = [DAY.replace(year=DAY.year + years) for years in (1, 3, 7, 11, 20)]
    is_corporate = bond.debt.issuer_type == "corporate"
    return sum(bond.maturity > edge or (bond.maturity == edge and not is_corporate) for edge in edges)


def band(bond):
    return min(row(bond), 4)


def rate(bond):
    column = {None: "canada", "sovereign": "canada"}.get(bond.debt.issuer_type, bond.debt.issuer_type)
    found = F(TABLES[column, bond.debt.strip][row(bond)]) / 100
    found *= F(5, 4) if bond.debt.form == "mortgage_backed" else 1
    return found if row(bond) else found * (bond.maturity - DAY).days / 365


def kind(bond):
    """The only sovereign here is the United States."""
    terms = bond.debt
    if terms.issuer_type is None:
        return "canada" if bond.margin_rate is None else "unknown"
    name = "us" if terms.issuer_type == "sovereign" else str(terms.issuer_type)
    name = f"high {name}" if name in ("municipality", "corporate") and terms.rating in HIGH else name
    return name + " strip" * terms.strip + " mortgages" * (terms.form == "mortgage_backed")


def two_bonds(first, a, second, b):
    kinds = kind(first), kind(second)
    if band(first) != band(second):
        return ("5613", max(a, b) / 2) if set(kinds) <= {"canada", "province"} else None
    if kinds[0] == kinds[1] and kinds[0] in ("canada", "us", "province"):
        return ("5612", 0) if band(first) else ("5611", abs(a - b))
    if kinds not in ONE_BAND:
        return two_bonds(second, b, first, a) if kinds[::-1] in ONE_BAND else None
    section, how = ONE_BAND[kinds]
    if section in ("5621", "5623") and first.debt.issuer != second.debt.issuer:
        return None
    if section == "5616" and first.price >= 100:
        how = "greater"
    amounts = {"half": max(a, b) / 2, "greater": max(a, b), "excess": max(a - b, 0), "mean": (a + b) / 2}
    return section, (amounts | {"difference": abs(a - b), "capped": min(max(a, b), F(1, 5))})[how]


def with_futures(bond, a, notional, b):
    together = band(bond) == band(notional)
    if kind(bond) == "canada" and together:
        return "5617", 0
    if kind(bond) in ("canada", "province") or (kind(bond) == "high municipality" and together):
        return "5618", max(a, b) / 2
    return ("5624", max(a, b)) if kind(bond) == "high corporate" and together else None
