"""The lines that article 7210 can produce, and the names of their terms."""

from collections.abc import Iterable
from decimal import Decimal

from margin.rules.account import AccountType, Position
from margin.rules.entry import Entry
from margin.rules.parameters import Term, Unit
from margin.rules.results import Line
from tabular.wording import N_

_FIRM, _CLIENT = (AccountType.FIRM,), (AccountType.CLIENT,)
_TERM_RATES = tuple(f"{name}_group_{group}" for name in ("term_rate", "maximum_term_rate") for group in range(1, 5))
_AT_THE_EXCHANGE = "{outright_margin} + {spread_margin}"
_GREATER_LEG = "max({bought_margin}, {sold_margin})"

ENTRIES = (
    Entry(
        "currency_futures_unrecognized",
        "7210 1) F)",
        N_("Currency futures on an exchange that is not recognized"),
        _AT_THE_EXCHANGE,
        N_(
            "Only futures on a recognized exchange are spared their exchange's margin by being in the net position. "
            "These bear both."
        ),
        account_types=_FIRM,
    ),
    Entry(
        "currency_non_allowable",
        "7210 1) G)",
        N_("Non-allowable assets, left out by election"),
        "0",
        N_("Once the participant elects it, every monetary asset marked non-allowable is left out. Liabilities stay."),
        account_types=_FIRM,
    ),
    Entry(
        "currency_spot",
        "7210 2) A)",
        N_("Spot risk on the net position"),
        "{unhedged_position} × {spot} × {spot_rate}",
        N_("All items of a currency net, whatever their term. What is paired with options is charged there, not here."),
        tuple(f"spot_rate_group_{group}" for group in range(1, 5)),
    ),
    Entry(
        "currency_near",
        "7210 2) B) iv) i)",
        N_("Term risk, two years or less: assets and liabilities net"),
        "abs({asset_term_risk} − {liability_term_risk})",
        N_(
            "An item's term risk is its value × the yearly rate × its days ÷ 365, up to the group's maximum. "
            "A spot item has none. An item that hedges an option keeps it."
        ),
        ("near_years", *_TERM_RATES),
    ),
    Entry(
        "currency_far",
        "7210 2) B) iv) ii)",
        N_("Term risk, over two years: the greater side"),
        "max({asset_term_risk}, {liability_term_risk})",
        N_("Years are calendar years. The weight of days ÷ 365 runs on beyond them, up to the group's maximum."),
        ("near_years", *_TERM_RATES),
    ),
    Entry(
        "currency_matched_net",
        "7210 2) B) iv) iii) a)",
        N_("Term risk, a near and a far item that fall due close together: their net"),
        "abs({far_term_risk} − {near_term_risk})",
        N_(
            "The two term risks net even if the amounts differ. Items are matched, in whole or in part, where that "
            "gives the least total."
        ),
        ("netting_days",),
    ),
    Entry(
        "currency_matched_cap",
        "7210 2) B) iv) iii) b)",
        N_("Term risk, a near and a far item that offset: their sum, capped"),
        "min({near_term_risk} + {far_term_risk}, {matched_value} × {offset_cap})",
        N_("Equal amounts are matched, in whole or in part, where that gives the least total."),
        tuple(f"offset_cap_group_{group}" for group in range(1, 5)),
    ),
    Entry(
        "currency_capped",
        "7210 2) B) vi)",
        N_("Spot risk on a security, up to its whole value with its own margin"),
        "{capped_position} × {spot} × max(1 − {security_rate}, 0)",
        N_("The net position is traced first to the securities with the highest rates of their own."),
    ),
    Entry(
        "currency_futures_elected",
        "7210 3) A)",
        N_("Currency futures at the exchange's margin, by election"),
        _AT_THE_EXCHANGE,
        N_("A future that is missing from the exchange's table stays in the net position."),
        account_types=_FIRM,
    ),
    Entry(
        "currency_cross_forward",
        "7210 3) B)",
        N_("Forward between two foreign currencies: the greater leg, by election"),
        _GREATER_LEG,
        N_(
            "Both currencies need a listed future. Two forwards with one settlement date and equal, opposite amounts "
            "of a common currency count as one, where that gives the least total."
        ),
        account_types=_FIRM,
    ),
    Entry(
        "currency_cross_future",
        "7210 3) C)",
        N_("Future between two foreign currencies: the greater leg, by election"),
        _GREATER_LEG,
        N_(
            "Each leg bears the rates of this article, not those of the exchange. The exchange's margin applies "
            "instead where it is no higher."
        ),
        account_types=_FIRM,
    ),
    Entry(
        "currency_institution",
        "7210 4) i)",
        N_("Acceptable institution: no margin"),
        "0",
        N_("Nor is its loss on currency a deficiency. A client of unknown type is never exempt."),
        account_types=_CLIENT,
    ),
    Entry(
        "currency_at_market",
        "7210 4) ii)",
        N_("Acceptable counterparty or regulated entity: only a loss at market"),
        "0",
        N_("No cushion is required. A loss lowers equity, and equity below zero is a deficiency."),
        account_types=_CLIENT,
    ),
    Entry(
        "currency_security",
        "7210 4) iii)",
        N_("Foreign security whose own rate is above the spot rate: no currency margin"),
        "0",
        N_("The security stays out of the net position, so it does not offset foreign cash."),
        account_types=_CLIENT,
    ),
    Entry(
        "currency_cash",
        "7210 4) iii)",
        N_("A client's foreign cash: no currency margin"),
        "0",
        N_("Where the rulebook spares cash balances, they stay out of the net position. A sum due later is not cash."),
        ("client_cash_margined",),
        account_types=_CLIENT,
    ),
    Entry(
        "currency_of_the_account",
        "7210 4) iii)",
        N_("Positions in the account's own currency: no currency margin"),
        "0",
        N_(
            "Every other currency is foreign to this account, the Canadian dollar too. Each bears the higher of its "
            "own rates and those of the account's currency."
        ),
        account_types=_CLIENT,
    ),
    Entry(
        "currency_futures",
        "7210 4) iv)",
        N_("A client's currency futures, at the exchange's margin"),
        _AT_THE_EXCHANGE,
        N_("A future that is missing from the exchange's table bears the spot risk rate on its value at spot."),
        account_types=_CLIENT,
    ),
)
RULES = {entry.rule: entry for entry in ENTRIES}

TERMS = {
    "net_position": Term(N_("Net position, in the currency"), Unit.NUMBER),
    "taken_position": Term(N_("Left out of it, as paired with options in the accounts"), Unit.NUMBER),
    "capped_position": Term(N_("Part in securities margined up to their whole value"), Unit.NUMBER),
    "paired_position": Term(N_("Part paired with options"), Unit.NUMBER),
    "unhedged_position": Term(N_("Unhedged position"), Unit.NUMBER),
    "spot": Term(N_("Spot exchange rate"), Unit.NUMBER),
    "spot_rate": Term(N_("Spot risk margin rate"), Unit.RATE),
    "security_rate": Term(N_("The security's own margin rate"), Unit.RATE),
    "asset_term_risk": Term(N_("Term risk of the assets")),
    "liability_term_risk": Term(N_("Term risk of the liabilities")),
    "near_term_risk": Term(N_("Term risk of the near item")),
    "far_term_risk": Term(N_("Term risk of the far item")),
    "days_apart": Term(N_("Days between the two maturities"), Unit.DAYS),
    "matched_value": Term(N_("Market value matched")),
    "offset_cap": Term(N_("The group's cap"), Unit.RATE),
    "term_rate": Term(N_("Term risk rate, for a year"), Unit.RATE),
    "maximum_term_rate": Term(N_("Maximum term risk rate"), Unit.RATE),
    "outright_margin": Term(N_("Margin on the outright contracts")),
    "spread_margin": Term(N_("Margin on the spreads")),
    "bought_margin": Term(N_("Margin on the currency bought")),
    "sold_margin": Term(N_("Margin on the currency sold")),
}


def line(
    rule: str, currency: str, quantity: Decimal, amount: Decimal, legs: Iterable[Position], **terms: Decimal
) -> Line:
    """Build a line of article 7210. Its stated amount and its requirement are always equal."""
    return Line(
        article=RULES[rule].article,
        rule=rule,
        quantity=quantity,
        stated=amount,
        requirement=amount,
        legs=tuple(legs),
        formula=RULES[rule].formula,
        terms=terms,
        currency=currency,
    )
