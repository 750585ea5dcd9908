"""Groups of rules that several rulebooks share. Each rulebook passes in its own article numbers."""

from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules.amounts import parameter
from margin.rules.formulas import alone, combinations, futures, tracking
from margin.rules.formulas.basis import as_it_is
from margin.rules.instruments import AssetClass
from margin.rules.legs import Role
from margin.rules.parameters import Source
from margin.rules.rule import Basis, Formula, Proviso, Rule, Section, Strategy
from margin.rules.rulebooks import debt, numbers
from margin.rules.rulebooks.shares import shares_and_warrants

Paragraph: TypeAlias = tuple[str, Strategy, Formula]  # the article, what is held, and what is charged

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
    """Yield the rules for shares, units, baskets, bonds and warrants that are not paired with anything.

    With no article for `shares`, each kind of share cites CIRO's section.
    """
    successor = section.citing(Source.SUCCESSOR)
    index = successor.of(AssetClass.INDEX).resting_on(*numbers.BASKET_TEST).where(when.BASKET)
    yield from index.rules(baskets, held.HOLDINGS, alone.qualifying_basket, when.QUALIFYING, variant="basket")
    yield from index.rules(baskets, held.HOLDINGS, alone.other_basket, variant="other_basket")
    yield from shares_and_warrants(section, shares)
    yield from section.of(*INDEX_PRODUCTS).rules(baskets, held.HOLDINGS, alone.security)
    yield from debt.holdings(section, bonds)


def long_options(section: Section, article: str) -> Iterator[Rule]:
    yield from section.rules(article, held.LONG_OPTIONS, alone.long_dated_option, when.LONG_DATED, variant="long_dated")
    yield from section.rules(article, held.LONG_OPTIONS, alone.long_option)


def options_without_much_loan_value(section: Section, article: str) -> Iterator[Rule]:
    """Yield the rules under which a long option is paid in full, unless a firm may borrow on its in-the-money amount.

    They govern every long option under Rule Eleven, and over-the-counter options in the later rulebooks.
    """
    if not section.for_clients:
        yield from section.rules(
            article, held.LONG_OPTIONS, alone.lent_half_in_the_money, when.PREMIUM_COUNTS, variant="half_lent"
        )
    yield from section.rules(article, held.LONG_OPTIONS, alone.paid_in_full, variant="paid_in_full")


def over_the_counter(section: Section, long: str, short: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """Yield the rules for over-the-counter options. Try them first: the rules for listed options fit any option."""
    section = section.citing(Source.SUCCESSOR).where(when.OVER_THE_COUNTER)
    yield from options_without_much_loan_value(section, long)
    formula = alone.over_the_counter_short_option if section.for_clients else alone.short_option
    yield from section.rules(
        short, held.SHORT_OPTIONS, basis(formula), variant=f"{section.account_type}_over_the_counter"
    )


def firm_short_equity_options(firms: Section, article: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """Yield a firm's short options on shares, indices and units, at the rates that Rule Nine keeps from 11227 C)."""
    shares, indices, units = firms.of(*EQUITIES), firms.of(AssetClass.INDEX), firms.of(AssetClass.INDEX_UNIT)
    yield from shares.rules(article, held.SHORT_OPTIONS, basis(_at("firm_equity_rate")), variant="equity")
    yield from indices.rules(article, held.SHORT_OPTIONS, basis(_at("firm_index_rate")), variant="index")
    yield from units.rules(article, held.SHORT_OPTIONS, basis(_at("firm_index_unit_rate")), variant="index_unit")


def firm_short_bond_options(firms: Section, article: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """Yield a firm's short options on bonds. Article 11227 C) gives no rate for a bond under three years."""
    bonds, options = firms.of(AssetClass.BOND), held.SHORT_OPTIONS
    yield from bonds.rules(article, options, basis(_at("firm_long_bond_rate")), when.LONG_BOND, variant="long_bond")
    yield from bonds.rules(
        article, options, basis(_at("firm_medium_bond_rate")), when.MEDIUM_BOND, variant="medium_bond"
    )


def _at(rate: str) -> Formula:
    return partial(alone.short_option, rate=parameter(rate))


def warrant_spreads(section: Section, article: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    section = section.of(*EQUITIES, *INDEX_PRODUCTS).citing(Source.SUCCESSOR).where(when.ONE_UNDERLYING)
    long_dated = basis(partial(combinations.warrant_spread, long_dated=True))
    yield from section.rules(article, held.WARRANT_SPREAD, long_dated, when.LONG_DATED_WARRANT, variant="long_dated")
    yield from section.rules(article, held.WARRANT_SPREAD, basis(combinations.warrant_spread), when.SHORT_DATED_WARRANT)


def options_with_the_underlying(section: Section, *paragraphs: Paragraph) -> Iterator[Rule]:
    """Yield the offsets between options and a holding of their underlying, conversions included.

    An option on an index product also offsets a related product, with a charge for tracking error.
    Whatever the order of the paragraphs, the offsets are tried in the order of `strategies.HEDGES`.
    """
    across = section.citing(Source.SUCCESSOR).where(
        when.OPTIONS_ON_ONE_UNDERLYING, when.QUALIFYING, when.RELATED_PRODUCTS
    )
    for article, strategy, formula in sorted(paragraphs, key=lambda paragraph: held.HEDGES.index(paragraph[1])):
        plain = section.citing(Source.SUCCESSOR) if len(strategy.legs) == 3 else section
        yield from plain.rules(article, strategy, formula, when.ONE_UNDERLYING)
        if AssetClass.INDEX in section.classes:
            is_long_call = strategy is held.LONG_CALL_HEDGED
            adjusted = tracking.long_call if is_long_call else tracking.against_a_related_holding(formula)
            yield from across.of(*INDEX_PRODUCTS).rules(article, strategy, adjusted, variant="tracking")


def commitments(section: Section, alone_under: str, call: str, put: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """Yield the rules for a commitment to underwrite index units. A client has none: only a firm underwrites."""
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


def _on_futures(section: Section) -> Section:
    return section.of(*AssetClass).citing(Source.SUCCESSOR)


def long_options_on_futures(section: Section, article: str) -> Iterator[Rule]:
    section = _on_futures(section)
    yield from section.rules(article, held.LONG_FUTURE_OPTIONS, futures.long_option_from_the_table, when.IN_THE_TABLE)
    yield from section.rules(article, held.LONG_FUTURE_OPTIONS, futures.scanned, variant="scanned")


def short_options_on_futures(section: Section, article: str) -> Iterator[Rule]:
    section = _on_futures(section)
    yield from section.rules(article, held.SHORT_FUTURE_OPTIONS, futures.from_the_table, when.IN_THE_TABLE)
    yield from section.rules(article, held.SHORT_FUTURE_OPTIONS, futures.scanned, variant="scanned")


def spreads_of_options_on_futures(section: Section, article: str) -> Iterator[Rule]:
    section = _on_futures(section).where(when.IN_THE_TABLE, when.ONE_UNDERLYING)
    yield from section.rules(article, held.FUTURE_OPTION_SPREADS, futures.spread)


def options_on_futures_with_futures(section: Section, article: str) -> Iterator[Rule]:
    section = _on_futures(section).where(when.IN_THE_TABLE, when.ONE_UNDERLYING)
    yield from section.rules(article, held.FUTURE_OPTIONS_HEDGED, futures.option_against_futures)


def futures_with_shares(section: Section, article: str) -> Iterator[Rule]:
    section = section.of(*EQUITIES).citing(Source.ANALOGY)
    yield from section.rules(article, held.FUTURES_AGAINST_HOLDING, futures.against_a_holding, variant="shares")


def futures_with_index_products(section: Section, article: str) -> Iterator[Rule]:
    section = section.of(*INDEX_PRODUCTS).citing(Source.SUCCESSOR).where(when.QUALIFYING)
    yield from section.rules(article, held.FUTURES_AGAINST_HOLDING, futures.against_a_holding)


def baskets_with_units(section: Section, article: str) -> Iterator[Rule]:
    section = section.of(*INDEX_PRODUCTS).citing(Source.SUCCESSOR).where(when.QUALIFYING, when.BASKET_AND_UNITS)
    yield from section.rules(article, held.BASKET_AGAINST_UNITS, tracking.basket_against_units)


def futures_with_bonds(section: Section, article: str) -> Iterator[Rule]:
    return debt.bonds_with_futures(section, article)


def options_with_futures(section: Section, *paragraphs: Paragraph) -> Iterator[Rule]:
    """Yield the offsets between options and futures, to be tried in the order of `strategies.FUTURES_HEDGES`.

    No text on share futures is available, so their rules follow those of index futures by analogy.
    """
    source, variant = (Source.ANALOGY, "shares") if section.classes == EQUITIES else (Source.SUCCESSOR, "")
    section = section.citing(source).where(when.OPTIONS_ON_ONE_UNDERLYING, when.SETTLE_TOGETHER, when.STYLES_AGREE)
    for article, strategy, formula in sorted(paragraphs, key=lambda paragraph: held.FUTURES_HEDGES.index(paragraph[1])):
        if formula is futures.long_option:
            far, code = futures.long_option_out_of_the_money, f"{variant}_out_of_the_money".lstrip("_")
            yield from section.rules(article, strategy, far, when.OUT_OF_THE_MONEY, variant=code)
            yield from section.rules(article, strategy, formula, when.NOT_OUT_OF_THE_MONEY, variant=variant)
        else:
            yield from section.rules(article, strategy, formula, variant=variant)
