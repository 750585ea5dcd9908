"""What a file must say of a bond or a bill for the rules to give it a rate."""

from collections.abc import Mapping
from typing import Any

from margin.portfolio.columns import Kind
from margin.portfolio.knowledge import MissingFact
from margin.portfolio.rows import FUTURES, Description
from margin.rules.debt.terms import DebtForm, DebtTerms
from rates.securities.ratings import Grade, grades
from tabular.problems import BadValue, quoted
from tabular.wording import Message

_OF_COMPANIES = (DebtForm.CONVERTIBLE, DebtForm.ACCEPTANCE, DebtForm.INCOME, DebtForm.INCOME_PAYING)


def check_debt(description: Description, facts: Mapping[str, Any]) -> None:
    """Raise `BadValue` for terms that cannot be right, and `MissingFact` for one that the rate needs."""
    name, terms = description.underlying, DebtTerms.of(facts)
    if grades(terms.rating) is None:
        cause = Message(
            "“{text}” is not a credit rating. Write it as AA-, Baa1, A (low) or NR.", text=quoted(terms.rating)
        )
        raise BadValue(cause, "rating")
    if terms.form in _OF_COMPANIES and terms.issuer_type and not terms.is_commercial:
        raise BadValue(Message("Only a company or a bank issues debt of this form."), "debt_form")
    if facts.get("margin_rate") is not None or description.kind in FUTURES:
        return
    if terms.strip and terms.form is DebtForm.CONVERTIBLE:
        cause = Message("Give the margin rate of {name}, a convertible residual (5224).", name=quoted(name))
        raise MissingFact(cause, "margin_rate", name)
    is_inferred = description.kind is Kind.ASSET and not description.is_explicit
    # A row that gives an issuer, a company's form or a rating under AAA is not a Canada's by default.
    is_doubtful = bool(terms.issuer) or terms.form in _OF_COMPANIES or set(grades(terms.rating) or ()) - {Grade.AAA}
    for key, fact, is_needed in (
        ("bond_maturity", Message("its maturity"), is_inferred),
        ("issuer_type", Message("its type of issuer"), is_inferred or is_doubtful),
    ):
        if is_needed and facts.get(key) is None:
            cause = Message("To find the margin rate of {name}, give {fact}.", name=quoted(name), fact=fact)
            raise MissingFact(cause, key, name)
