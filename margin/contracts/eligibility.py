"""Article 6602: the conditions that an underlying must meet."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from margin.contracts.models import ContractTerms, Eligibility, OptionClass
from rates.models import AssetClass
from tabular.wording import Message, Money


class Condition(NamedTuple):
    article: str
    text: Message
    is_met: bool | None  # None: not known


def conditions(facts: Eligibility, terms: ContractTerms, day: date) -> Iterator[Condition]:
    clearing = Message("The security meets CDCC's criteria.")
    match terms.option_class:
        case OptionClass.EQUITY:
            yield Condition("6602 a)", Message("The share is listed on a Canadian exchange."), facts.listed_in_canada)
            yield Condition("6602 a)", clearing, facts.meets_clearing_criteria)
            yield Condition("6602 a)", Message("The share is recommended for approval."), facts.recommended)
        case OptionClass.BOND if (least := terms.minimum_outstanding) is not None:
            text = Message("At least {amount} of the issue is outstanding.", amount=Money(Decimal(least)))
            outstanding = facts.amount_outstanding
            yield Condition("6602 b)", text, None if outstanding is None else outstanding >= least)
        case OptionClass.FUTURE:
            yield Condition("6602 c)", Message("The future is listed on the Bourse."), facts.future_listed)
        case OptionClass.CURRENCY:
            yield Condition("6602 d)", Message("The Bourse has approved the currency."), _done(facts.approved_on, day))
        case OptionClass.SPONSORED:
            if facts.is_international:
                traded = Message("The security trades on a recognized exchange.")
                derived = Message("The security has an option or a future on a recognized exchange.")
                yield Condition("6602 f)", traded, facts.on_recognized_exchange)
                yield Condition("6602 f)", derived, facts.has_listed_derivative)
            else:
                yield Condition("6602 e)", clearing, facts.meets_clearing_criteria)
            if facts.product.underlying.asset_class == AssetClass.INDEX:
                licence = Message("The sponsor has filed its licence for the index.")
                yield Condition("6602 g)", licence, _done(facts.licence_filed_on, day))


def _done(on: date | None, day: date) -> bool:
    """Tell whether the Bourse had acted by `day`. An act that is not on record has not happened."""
    return on is not None and on <= day
