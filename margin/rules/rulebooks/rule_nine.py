"""Rule Nine, with the currency articles of 2005. The two editions differ only in how 7210's rates are set."""

from collections.abc import Iterator
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules import unhedged
from margin.rules.account import AccountType
from margin.rules.amounts import parameter
from margin.rules.formulas import alone, combinations, hedges, tracking
from margin.rules.formulas.basis import as_it_is, less_short_values, with_short_values
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source
from margin.rules.rule import Basis, Formula, Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import numbers, shared
from margin.rules.rulebooks.shared import CURRENCIES, DEBT, EQUITIES, INDEX_PRODUCTS, INTEREST_RATES, paragraphs
from tabular.wording import N_

_CLIENTS = Section(AccountType.CLIENT, (*CURRENCIES, *shared.SECURITIES))
_FIRMS = Section(AccountType.FIRM, _CLIENTS.classes)
_FIRM_CURRENCY_HEDGES = (
    hedges.short_option_less_its_value,
    hedges.short_option_less_its_value,
    hedges.long_call,
    hedges.long_put_less_in_the_money,
    hedges.conversion,
    hedges.reconversion,
)


def _rules() -> Iterator[Rule]:
    yield from shared.over_the_counter(_CLIENTS, "9501", "9501", with_short_values)
    yield from shared.over_the_counter(_FIRMS, "9501", "9501")
    yield from _client_short_options()
    yield from firm_short_options(_FIRMS, "9203", "9403")
    yield from _FIRMS.of(*CURRENCIES).rules("9653", held.SHORT_OPTIONS, alone.short_option)
    # The 2004 amendment struck the rate on Treasury bills and kept their offsets, so the bill's own rate applies.
    bills = _FIRMS.of(AssetClass.TREASURY_BILL).citing(Source.ANALOGY)
    yield from bills.rules("9403", held.SHORT_OPTIONS, alone.short_option, variant="bill")

    yield from _currencies(_CLIENTS.of(*CURRENCIES), 9600)
    yield from _currencies(_FIRMS.of(*CURRENCIES), 9650)
    for section, equities, rates in ((_CLIENTS, 9100, 9300), (_FIRMS, 9200, 9400)):
        yield from shared.securities(section, shares="7202", baskets="7202", bonds="7204")
        yield from _equities_and_indices(section, equities)
        yield from _interest_rates(section, rates)
        yield from shared.futures_against_securities(
            section,
            shares=f"{equities + 23}",
            index=f"{equities + 25}",
            units=f"{equities + 25}",
            bonds=f"{rates + 23}",
        )


def _client_short_options() -> Iterator[Rule]:
    def short(floor: str, rate: str = "") -> Formula:
        return with_short_values(
            partial(alone.floored_short_option, floor=parameter(floor), rate=parameter(rate) if rate else None)
        )

    options = held.SHORT_OPTIONS
    yield from _CLIENTS.of(*CURRENCIES).rules("9603", options, short("currency_floor"))
    yield from _CLIENTS.of(*EQUITIES).rules("9103", options, short("equity_floor", "client_equity_rate"))
    yield from _CLIENTS.of(*INDEX_PRODUCTS).rules("9103", options, short("index_floor"), variant="index")
    yield from _CLIENTS.of(*DEBT).citing(Source.SUCCESSOR).rules("9303", options, short("bond_floor"), variant="debt")


def firm_short_options(firms: Section, equities: str, bonds: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    """The rates of article 11227 C), which Rule Nine keeps. There is none for a bond under three years."""
    for article, asset_class, variant, conditions in (
        (equities, AssetClass.EQUITY, "equity", ()),
        (equities, AssetClass.INDEX, "index", ()),
        (equities, AssetClass.INDEX_UNIT, "index_unit", ()),
        (bonds, AssetClass.BOND, "long_bond", (when.LONG_BOND,)),
        (bonds, AssetClass.BOND, "medium_bond", (when.MEDIUM_BOND,)),
    ):
        formula = basis(partial(alone.short_option, rate=parameter(f"firm_{variant}_rate")))
        yield from firms.of(asset_class).rules(article, held.SHORT_OPTIONS, formula, *conditions, variant=variant)


def _options(section: Section, first: int) -> Iterator[Rule]:
    """Articles 2, 4 and 5 of a section: long options, covered options, and options held together."""
    yield from shared.long_options(section, f"{first + 2}")
    yield from section.rules(f"{first + 4}", held.COVERED_OPTIONS, alone.covered_option)

    article, together = first + 5, section.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    dated = together.where(when.BILLS_AT_ONE_EXPIRY) if section.classes == DEBT else together
    if section.for_clients:
        spread = combinations.paid_for(combinations.spread)
        yield from dated.rules(f"{article} a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST)
        yield from dated.rules(f"{article} b)", held.SHORT_STRADDLE, less_short_values(combinations.short_straddle))
    else:
        yield from dated.rules(f"{article} a)", held.SPREADS, combinations.spread)
        yield from dated.rules(f"{article} b)", held.SHORT_STRADDLE, combinations.short_straddle)
    yield from together.rules(f"{article} c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules(f"{article} d)", held.THREE_LEGS, combinations.three_legs)


def _currencies(section: Section, first: int) -> Iterator[Rule]:
    """Articles 9602 to 9606, and 9652 to 9656. They have no conversion."""
    yield from _options(section, first)
    formulas = shared.CLIENT_HEDGES if section.for_clients else _FIRM_CURRENCY_HEDGES
    yield from shared.hedged_options(section, paragraphs(first + 6, "abcd--"), formulas)


def _equities_and_indices(section: Section, first: int) -> Iterator[Rule]:
    """Articles 9102 to 9126, and 9202 to 9226."""
    equities, indices, both = section.of(*EQUITIES), section.of(*INDEX_PRODUCTS), section.of(*EQUITIES, *INDEX_PRODUCTS)
    formulas = shared.CLIENT_HEDGES if section.for_clients else shared.FIRM_HEDGES
    yield from _options(both, first)
    yield from shared.warrant_spreads(section, f"{first + 5} e)")
    yield from shared.hedged_options(equities.where(when.STYLES_AGREE), paragraphs(first + 6), formulas)

    across = indices.citing(Source.SUCCESSOR).where(when.RELATED_PRODUCTS, when.STYLES_AGREE)
    spread, straddle = tracking.spread, combinations.short_straddle
    if section.for_clients:
        spread, straddle = combinations.paid_for(spread), less_short_values(straddle)
    yield from across.rules(f"{first + 8} a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules(
        f"{first + 8} b)", held.SHORT_STRADDLE, tracking.at_least_tracking_error(straddle), variant="tracking"
    )
    yield from shared.hedged_options(indices.where(when.STYLES_AGREE), paragraphs(first + 9), formulas)
    yield from shared.commitments(section, "9210", "9210", "9210")

    yield from shared.outright_futures(both, f"{first + 22}")
    yield from shared.futures_against_options(equities, paragraphs(first + 24))
    yield from shared.futures_against_options(indices, paragraphs(first + 26))


def _interest_rates(section: Section, first: int) -> Iterator[Rule]:
    """Articles 9302 to 9325, and 9402 to 9425."""
    debt = section.of(*DEBT)
    formulas = shared.CLIENT_HEDGES if section.for_clients else shared.FIRM_HEDGES
    yield from _options(debt, first)
    yield from shared.hedged_options(debt.where(when.STYLES_AGREE), paragraphs(first + 6), formulas)
    yield from shared.options_on_futures(section, *(f"{first + number}" for number in (11, 12, 13, 25)))
    yield from shared.outright_futures(section.of(*INTEREST_RATES), f"{first + 22}")


_PARAMETERS = by_name(
    *numbers.LONG_OPTIONS,
    numbers.CURRENCY_FLOOR,
    numbers.CLIENT_EQUITY_RATE,
    numbers.EQUITY_FLOOR,
    numbers.INDEX_FLOOR,
    numbers.BOND_FLOOR,
    *numbers.FIRM_SHORT_RATES,
    numbers.SPONSORED_FLOOR,
    *numbers.IN_THE_MONEY_LOAN,
    numbers.OVER_THE_COUNTER_FLOOR,
    *numbers.WARRANTS,
    *numbers.FUTURES_OFFSETS,
    numbers.ESCROW_PAR_SHARE,
    *numbers.IN_EVERY_RULEBOOK,
    *unhedged.PARAMETERS,
)
_PROVISOS = (shared.TAKE_OVER_BID, shared.SPONSORED_OFFSETS)

BOURSE_2005 = Rulebook(
    "bourse-2005", N_("Rule Nine, with currency rates raised on offside days"), _PARAMETERS, _rules, _PROVISOS
)
BOURSE_2006 = Rulebook("bourse-2006", N_("Rule Nine, with floating currency rates"), _PARAMETERS, _rules, _PROVISOS)
