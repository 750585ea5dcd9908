"""Today's successor: CIRO's IDPC Rules of January 2026, cited by section.

Short values stay in equity, so every stated amount is the requirement, and clients and firms share the formulas.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules import unhedged
from margin.rules.account import AccountType
from margin.rules.amounts import parameter
from margin.rules.debt.kinds import NOT_GROSS_MARGINED
from margin.rules.formulas import alone, combinations, four_legs, futures, hedges, tracking
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source
from margin.rules.rule import Formula, Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import debt, numbers, shared
from margin.rules.rulebooks.citations import CIRO_SECTIONS
from margin.rules.rulebooks.shared import CURRENCIES, DEBT, EQUITIES, INDEX_PRODUCTS, SECURITIES
from tabular.wording import N_

_SUCCESSOR = Source.SUCCESSOR


def _rules() -> Iterator[Rule]:
    for account_type in AccountType:
        section = Section(account_type, (*CURRENCIES, *SECURITIES), source=_SUCCESSOR)
        offsets = section.where(when.CLIENTS_SHORT_EXPIRES_FIRST) if section.for_clients else section
        yield from shared.securities(section, bonds="5210", shares="", baskets="5360")
        yield from shared.commitments(section, alone_under="5550", call="5551", put="5552")
        yield from debt.bonds_with_bonds(section)
        yield from debt.bonds_with_futures(section)
        yield from _options_alone(section)
        yield from _options_together(offsets)
        yield from _four_legs(section.where(when.ONE_UNDERLYING, when.STYLES_AGREE))
        yield from _options_with_the_underlying(offsets.of(*CURRENCIES, *EQUITIES, *DEBT))
        yield from _options_with_the_underlying(offsets.of(*INDEX_PRODUCTS))
        yield from _options_with_futures(_with_futures(section).of(*INDEX_PRODUCTS))
        yield from _holdings_together(section)
        yield from shared.over_the_counter(section, long="5780", short="5781")
        yield from shared.outright_futures(section.of(*SECURITIES, AssetClass.INTEREST_RATE), "5790")
        yield from shared.long_options_on_futures(section, "5790")
        yield from shared.short_options_on_futures(section, "5790")
        yield from shared.spreads_of_options_on_futures(section, "5790")
        yield from shared.options_on_futures_with_futures(section, "5790")


def _with_futures(section: Section) -> Section:
    return section.where(NOT_GROSS_MARGINED) if section.for_clients else section


def _holdings_together(section: Section) -> Iterator[Rule]:
    for rule in shared.baskets_with_units(section, "5770"):
        yield replace(rule, article="5771") if rule.legs[0].role.is_short else rule
    yield from shared.futures_with_index_products(_with_futures(section), "5772")
    if not section.for_clients:
        shares = section.of(*EQUITIES).where(when.CANADIAN_LISTED)
        yield from shares.rules("5671", held.FUTURES_AGAINST_HOLDING, futures.net_position, variant="shares")


def _options_alone(section: Section) -> Iterator[Rule]:
    def floored(floor: str) -> Formula:
        return partial(alone.floored_short_option, floor=parameter(floor))

    shorts = held.SHORT_OPTIONS
    yield from shared.long_options(section, "5720")
    if section.for_clients:
        yield from section.of(*CURRENCIES).rules("5721", shorts, floored("currency_floor"), variant="currency")
        yield from section.of(*EQUITIES).rules("5721", shorts, floored("equity_floor"), variant="equity")
        yield from section.of(*INDEX_PRODUCTS).rules("5721", shorts, floored("index_floor"), variant="index")
        yield from section.of(*DEBT).rules("5721", shorts, floored("bond_floor"), variant="bond")
    else:
        yield from section.rules("5721", shorts, alone.short_option)
    yield from section.rules("5782", held.COVERED_OPTIONS, alone.covered_option, when.OVER_THE_COUNTER)
    yield from section.rules("5725", held.COVERED_OPTIONS, alone.covered_option)


def _options_together(section: Section) -> Iterator[Rule]:
    together = section.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    yield from together.rules("5730", held.SPREADS, combinations.spread)
    yield from together.rules("5731", held.SHORT_STRADDLE, combinations.short_straddle)
    yield from together.rules("5732", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("5733", held.THREE_LEGS, combinations.three_legs)
    yield from shared.warrant_spreads(section, "5734")

    # Sections 5730 to 5732 also pair options on an index with options on its units. These are tried after the rest.
    across = section.of(*INDEX_PRODUCTS).where(when.RELATED_PRODUCTS, when.STYLES_AGREE)
    straddle = tracking.at_least_tracking_error(combinations.short_straddle)
    yield from across.rules("5730", held.SPREADS, tracking.spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules("5731", held.SHORT_STRADDLE, straddle, variant="tracking")
    yield from across.rules("5732", held.LONG_STRADDLE, combinations.long_straddle, variant="related")


def _four_legs(section: Section) -> Iterator[Rule]:
    if section.for_clients:
        yield from section.rules("5735", held.BOX, four_legs.client_box, variant="client")
    else:
        yield from section.rules("5735", held.BOX, four_legs.firm_box)
    yield from section.rules("5736", held.LONG_BUTTERFLIES, four_legs.net_value)
    yield from section.rules("5737", held.SHORT_BUTTERFLIES, four_legs.one_wing)
    yield from section.rules("5738", held.LONG_CONDORS, four_legs.net_value)
    yield from section.rules("5739", held.SHORT_IRON_BUTTERFLY, four_legs.one_wing)
    if section.for_clients:
        yield from section.rules("5740", held.SHORT_IRON_CONDOR, four_legs.one_wing)


def _options_with_the_underlying(section: Section) -> Iterator[Rule]:
    yield from shared.options_with_the_underlying(
        section.where(when.STYLES_AGREE),
        ("5750", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("5751", held.LONG_PUT_HEDGED, hedges.long_put),
        ("5752", held.LONG_CALL_HEDGED, hedges.long_call),
        ("5753", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("5754", held.CONVERSION, hedges.conversion),
        ("5755", held.RECONVERSION, hedges.reconversion),
    )


def _options_with_futures(section: Section) -> Iterator[Rule]:
    yield from shared.options_with_futures(
        section,
        ("5760", held.SHORT_CALL_AND_FUTURE, futures.short_option),
        ("5761", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("5762", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("5763", held.SHORT_PUT_AND_FUTURE, futures.short_option),
        ("5764", held.FUTURES_CONVERSION, futures.conversion),
        ("5765", held.FUTURES_RECONVERSION, futures.reconversion),
    )


_FLOORS = (numbers.CURRENCY_FLOOR, numbers.EQUITY_FLOOR, numbers.INDEX_FLOOR, numbers.BOND_FLOOR)

CIRO = Rulebook(
    "ciro",
    N_("CIRO's rules of January 2026, the successor"),
    by_name(
        *numbers.cited("5720", *numbers.LONG_OPTIONS, source=_SUCCESSOR),
        *numbers.cited("5721", *_FLOORS, source=_SUCCESSOR),
        numbers.rate("least_broad_index_rate", "10", "5130", N_("Least rate on a broad index"), _SUCCESSOR),
        numbers.rate("least_sector_index_rate", "15", "5130", N_("Least rate on a sector index"), _SUCCESSOR),
        numbers.rate("least_broad_tracking_rate", "2", "5130", N_("Least tracking rate on a broad index"), _SUCCESSOR),
        numbers.rate(
            "least_sector_tracking_rate",
            "3",
            "5130",
            N_("Least tracking rate on a sector index or a share"),
            _SUCCESSOR,
        ),
        *numbers.IN_THE_MONEY_LOAN,
        numbers.OVER_THE_COUNTER_FLOOR,
        *numbers.WARRANTS,
        *numbers.FUTURES_OFFSETS,
        numbers.rate(
            "escrow_value_multiple",
            "110",
            "5725",
            N_("Value that escrowed securities must exceed, as a share of the exercise value"),
            _SUCCESSOR,
        ),
        *numbers.IN_EVERY_RULEBOOK,
        numbers.LEAST_RISK_ADJUSTED_CAPITAL,
        *numbers.cited("5725", *numbers.COVER, source=_SUCCESSOR),
        *numbers.CIRO_INDEX_TEST,
        *numbers.cited("5360", *numbers.BASKET_TEST),
        *(replace(each, article=CIRO_SECTIONS[each.article], source=_SUCCESSOR) for each in unhedged.CIRO_PARAMETERS),
    ),
    _rules,
    (shared.TAKE_OVER_BID,),
    citations=CIRO_SECTIONS,
    gross_customer_margining=True,
    escrow_for_delivery=True,
    tried_first=("5780", "5781"),
    tried_last=(
        *("5740", "5736", "5737", "5738", "5739"),
        *("5750", "5753", "5752", "5751", "5754", "5755", "5551", "5552"),
        *("5760", "5763", "5762", "5761", "5764", "5765"),
        *("5671", "5772", "5770", "5771", "5790"),
    ),
)
