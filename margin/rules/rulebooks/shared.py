"""Groups of rules that several rulebooks have alike, each under its own articles."""

from collections.abc import Iterator, Sequence
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules.formulas import alone, combinations, futures, hedges, tracking
from margin.rules.formulas.basis import as_it_is
from margin.rules.instruments import AssetClass
from margin.rules.legs import Role
from margin.rules.parameters import Source
from margin.rules.rule import Basis, Formula, Proviso, Rule, Section
from margin.rules.rulebooks import numbers

CURRENCIES: tuple[AssetClass, ...] = (AssetClass.CURRENCY,)
EQUITIES: tuple[AssetClass, ...] = (AssetClass.EQUITY,)
INDEX_PRODUCTS: tuple[AssetClass, ...] = (AssetClass.INDEX, AssetClass.INDEX_UNIT)
DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
SECURITIES = (*EQUITIES, *INDEX_PRODUCTS, *DEBT)
INTEREST_RATES = (*DEBT, AssetClass.INTEREST_RATE)

TAKE_OVER_BID = Proviso(
    "take_over_bid",
    when.UNDER_A_BID,
    lambda rule: [leg.role for leg in rule.legs] == [Role.LONG_CALL] and _on_listed_equities(rule),
    alone.under_a_bid,
)
SPONSORED_OFFSETS = Proviso(
    "sponsored",
    when.SPONSORED,
    lambda rule: len(rule.legs) > 1 and any(leg.role.is_option for leg in rule.legs) and rule.classes != CURRENCIES,
    combinations.with_a_sponsored_leg,
)


def _on_listed_equities(rule: Rule) -> bool:
    return AssetClass.EQUITY in rule.classes and when.OVER_THE_COUNTER not in rule.conditions


def securities(section: Section, shares: str, baskets: str, bonds: str) -> Iterator[Rule]:
    """Shares, units, baskets, bonds and warrants on their own."""
    successor = section.citing(Source.SUCCESSOR)
    index = successor.of(AssetClass.INDEX).resting_on(*numbers.BASKET_TEST).where(when.BASKET)
    yield from index.rules(baskets, held.HOLDINGS, alone.qualifying_basket, when.QUALIFYING, variant="basket")
    yield from index.rules(baskets, held.HOLDINGS, alone.other_basket, variant="other_basket")
    yield from section.of(*INDEX_PRODUCTS).rules(baskets, held.HOLDINGS, alone.security)
    yield from successor.of(*EQUITIES).rules(
        shares, held.SHORT_HOLDING, alone.cheap_short_share, when.CHEAP_SHORT_SHARE, variant="least"
    )
    for article, classes, rates in ((shares, EQUITIES, numbers.SHARE_RATES), (bonds, DEBT, numbers.BOND_RATES)):
        yield from section.of(*classes).rules(article, held.HOLDINGS, alone.security, when.RATE_ENTERED)
        usual = successor.of(*classes).resting_on(*rates)
        yield from usual.rules(article, held.HOLDINGS, alone.security_without_a_rate, variant="usual")
    yield from successor.of(*EQUITIES).resting_on(*numbers.SHARE_RATES).rules(shares, held.WARRANTS, alone.warrant)


def long_options(section: Section, article: str) -> Iterator[Rule]:
    yield from section.rules(article, held.LONG_OPTIONS, alone.long_dated_option, when.LONG_DATED, variant="long_dated")
    yield from section.rules(article, held.LONG_OPTIONS, alone.long_option)


def options_without_much_loan_value(section: Section, article: str) -> Iterator[Rule]:
    """Long options under Rule Eleven, and long over-the-counter options since."""
    if not section.for_clients:
        yield from section.rules(
            article, held.LONG_OPTIONS, alone.lent_half_in_the_money, when.PREMIUM_COUNTS, variant="half_lent"
        )
    yield from section.rules(article, held.LONG_OPTIONS, alone.paid_in_full, variant="paid_in_full")


def over_the_counter(section: Section, long: str, short: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """These come before the rules for listed options, which take whatever is left."""
    section = section.citing(Source.SUCCESSOR).where(when.OVER_THE_COUNTER)
    yield from options_without_much_loan_value(section, long)
    formula = alone.private_short_option if section.for_clients else alone.short_option
    yield from section.rules(
        short, held.SHORT_OPTIONS, basis(formula), variant=f"{section.account_type}_over_the_counter"
    )


def warrant_spreads(section: Section, article: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    section = section.of(*EQUITIES).citing(Source.SUCCESSOR)
    long_dated = basis(partial(combinations.warrant_spread, long_dated=True))
    yield from section.rules(article, held.WARRANT_SPREAD, long_dated, when.LONG_DATED_WARRANT, variant="long_dated")
    yield from section.rules(article, held.WARRANT_SPREAD, basis(combinations.warrant_spread), when.SHORT_DATED_WARRANT)


def hedged_options(section: Section, articles: Sequence[str | None], formulas: Sequence[Formula]) -> Iterator[Rule]:
    """Paragraphs a) to f): each option against the underlying, the conversion and the reconversion.

    There is no rule where the article is None. Index products also offset across one another, with tracking error.
    """
    across = section.citing(Source.SUCCESSOR).where(
        when.OPTIONS_ON_ONE_UNDERLYING, when.QUALIFYING, when.RELATED_PRODUCTS
    )
    for strategy, article, formula in zip(held.HEDGES, articles, formulas, strict=True):
        if article is None:
            continue
        plain = section.citing(Source.SUCCESSOR) if len(strategy.legs) == 3 else section
        yield from plain.rules(article, strategy, formula, when.ONE_UNDERLYING)
        if AssetClass.INDEX in section.classes:
            is_long_call = strategy is held.LONG_CALL_HEDGED
            adjusted = tracking.long_call if is_long_call else tracking.against_a_related_holding(formula)
            yield from across.of(*INDEX_PRODUCTS).rules(article, strategy, adjusted, variant="tracking")


def commitments(section: Section, alone_under: str, call: str, put: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """Only a firm underwrites."""
    if section.for_clients:
        return
    section = section.of(*INDEX_PRODUCTS)
    yield from section.citing(Source.ANALOGY).rules(alone_under, held.COMMITMENT, alone.commitment)
    section = section.citing(Source.SUCCESSOR).where(when.BASKET_AND_UNITS, when.QUALIFYING, when.UNDERWRITTEN)
    yield from section.rules(call, held.COMMITMENT_AND_CALL, basis(tracking.commitment_and_call))
    yield from section.rules(put, held.COMMITMENT_AND_PUT, tracking.commitment_and_put)


def outright_futures(section: Section, article: str) -> Iterator[Rule]:
    table = section.citing(Source.SUCCESSOR).where(when.IN_THE_TABLE)
    yield from table.rules(article, held.FUTURES, futures.from_the_table)
    yield from section.citing(Source.ANALOGY).rules(
        article, held.FUTURES, futures.at_the_entered_rate, variant="entered_rate"
    )
    yield from table.rules(article, held.FUTURES_SPREAD, futures.spread, when.ONE_UNDERLYING)


def options_on_futures(section: Section, long: str, short: str, spreads: str, hedges: str) -> Iterator[Rule]:
    section = section.of(*AssetClass).citing(Source.SUCCESSOR)
    table = section.where(when.IN_THE_TABLE)
    yield from table.rules(long, held.LONG_FUTURE_OPTIONS, futures.long_option_from_the_table)
    yield from section.rules(long, held.LONG_FUTURE_OPTIONS, futures.scanned, variant="scanned")
    yield from table.rules(short, held.SHORT_FUTURE_OPTIONS, futures.from_the_table)
    yield from section.rules(short, held.SHORT_FUTURE_OPTIONS, futures.scanned, variant="scanned")
    yield from table.rules(spreads, held.FUTURE_OPTION_SPREADS, futures.spread, when.ONE_UNDERLYING)
    yield from table.rules(hedges, held.FUTURE_OPTIONS_HEDGED, futures.option_against_futures, when.ONE_UNDERLYING)


def futures_against_securities(section: Section, shares: str, index: str, units: str, bonds: str) -> Iterator[Rule]:
    strategies, successor = held.FUTURES_AGAINST_HOLDING, section.citing(Source.SUCCESSOR)
    yield from (
        section.of(*EQUITIES)
        .citing(Source.ANALOGY)
        .rules(shares, strategies, futures.against_a_holding, variant="shares")
    )
    baskets = successor.of(*INDEX_PRODUCTS).where(when.QUALIFYING)
    yield from baskets.rules(index, strategies, futures.against_a_holding)
    yield from baskets.rules(units, held.BASKET_AGAINST_UNITS, tracking.basket_against_units, when.BASKET_AND_UNITS)
    debt = successor.of(AssetClass.BOND).resting_on(*numbers.BOND_RATES)
    yield from debt.rules(bonds, strategies, futures.bonds_in_one_band, when.ONE_BAND, variant="one_band")
    yield from debt.rules(bonds, strategies, futures.bonds_across_bands, when.OTHER_BANDS, variant="across_bands")


def futures_against_options(
    section: Section, articles: Sequence[str | None], basis: Basis = as_it_is
) -> Iterator[Rule]:
    """Paragraphs a) to f). Share futures have no text at hand, so they take the formulas of index futures."""
    source, variant = (Source.ANALOGY, "shares") if section.classes == EQUITIES else (Source.SUCCESSOR, "")
    section = section.citing(source).where(when.OPTIONS_ON_ONE_UNDERLYING, when.SETTLE_TOGETHER, when.STYLES_AGREE)
    short, long = basis(futures.short_option), futures.long_option
    formulas = (short, short, long, long, basis(futures.conversion), basis(futures.reconversion))
    for strategy, article, formula in zip(held.FUTURES_HEDGES, articles, formulas, strict=True):
        if article is not None:
            yield from section.rules(article, strategy, formula, variant=variant)


def paragraphs(article: object, letters: str = "abcdef") -> list[str | None]:
    """`paragraphs(9106, "ab--")` is 9106 a), 9106 b) and no rule for the other two."""
    return [None if letter == "-" else f"{article} {letter})" for letter in letters]


# Annex 3 of the 2004 circular gives firms the clients' formulas, but for a long call.
CLIENT_HEDGES = (
    hedges.short_option,
    hedges.short_option,
    hedges.long_call_as_credit,
    hedges.long_put,
    hedges.conversion,
    hedges.reconversion,
)
FIRM_HEDGES = (*CLIENT_HEDGES[:2], hedges.long_call, *CLIENT_HEDGES[3:])
