"""What the rules need to know of a bond or a bill, beyond its price and its maturity."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

from rates.securities.ratings import Grade, grades


class IssuerType(StrEnum):
    """Who issued the debt, or guarantees it."""

    CANADA = "canada"
    SOVEREIGN = "sovereign"
    PROVINCE = "province"
    MUNICIPALITY = "municipality"
    OTHER_PUBLIC = "other_public"
    BANK = "bank"
    CORPORATE = "corporate"


class DebtForm(StrEnum):
    PLAIN = "plain"
    FLOATING = "floating"
    MORTGAGE_BACKED = "mortgage_backed"
    CONVERTIBLE = "convertible"
    ACCEPTANCE = "acceptance"
    INCOME = "income"
    INCOME_PAYING = "income_paying"  # it has paid its full interest for two years (5226)
    IN_DEFAULT = "in_default"


UNITED_STATES, UNITED_KINGDOM, WORLD_BANK = "us", "uk", "ibrd"
_NAMED_IN_THE_RULES = {
    name: issuer
    for issuer, names in {
        UNITED_STATES: "usa unitedstates unitedstatesofamerica ustreasury unitedstatestreasury étatsunis etatsunis",
        UNITED_KINGDOM: "gb unitedkingdom royaumeuni",
        WORLD_BANK: "bird worldbank banquemondiale internationalbankforreconstructionanddevelopment",
    }.items()
    for name in names.split()
}


@dataclass(frozen=True, slots=True)
class DebtTerms:
    issuer_type: IssuerType | None = None
    issuer: str = ""
    rating: str = ""  # in any agency's letters; of a strip, that of the bond from which it comes
    strip: bool = False  # a stripped coupon or a residual
    form: DebtForm = DebtForm.PLAIN

    @classmethod
    def of(cls, facts: Mapping[str, Any]) -> Self:
        """Read facts that are keyed as the columns of a portfolio file."""
        get = facts.get
        return cls(
            IssuerType(facts["issuer_type"]) if get("issuer_type") else None,
            get("issuer") or "",
            get("rating") or "",
            bool(get("strip")),
            DebtForm(get("debt_form") or DebtForm.PLAIN),
        )

    @property
    def issuer_key(self) -> str:
        """The issuer's name, such that two spellings of it are equal."""
        name = "".join(filter(str.isalnum, self.issuer.casefold()))
        return _NAMED_IN_THE_RULES.get(name, name)

    @property
    def is_commercial(self) -> bool:
        return self.issuer_type in (IssuerType.BANK, IssuerType.CORPORATE)

    @property
    def in_default(self) -> bool:
        return self.form is DebtForm.IN_DEFAULT or self.rated_at_most(Grade.D)

    # The text asks for a rating "by a designated rating organization", so one of several is enough.
    def rated_at_least(self, grade: Grade) -> bool:
        return any(each >= grade for each in grades(self.rating) or ())

    def rated_at_most(self, grade: Grade) -> bool:
        return any(each <= grade for each in grades(self.rating) or ())


NO_DEBT_TERMS = DebtTerms()
