"""Today's successor: CIRO's IDPC Rules of January 2026, cited by section.

Short values stay in equity, so every stated amount is the requirement, and clients and firms share the formulas.
"""

from collections.abc import Iterator
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules import unhedged
from margin.rules.account import AccountType
from margin.rules.amounts import parameter
from margin.rules.formulas import alone, combinations, four_legs, tracking
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source
from margin.rules.rule import Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import numbers, shared
from margin.rules.rulebooks.shared import CURRENCIES, DEBT, EQUITIES, INDEX_PRODUCTS, SECURITIES
from tabular.wording import N_

_SUCCESSOR = Source.SUCCESSOR
_HEDGES = ("5750", "5753", "5752", "5751", "5754", "5755")
_FUTURES_HEDGES = ("5760", "5763", "5762", "5761", "5764", "5765")


def _rules() -> Iterator[Rule]:
    for account_type in AccountType:
        section = Section(account_type, (*CURRENCIES, *SECURITIES), source=_SUCCESSOR)
        offsets = section.where(when.CLIENTS_SHORT_EXPIRES_FIRST) if section.for_clients else section
        yield from _alone(section)
        yield from _options_together(offsets)
        yield from _four_legs(section.where(when.ONE_UNDERLYING, when.STYLES_AGREE))
        for classes in ((*CURRENCIES, *EQUITIES, *DEBT), INDEX_PRODUCTS):
            yield from shared.hedged_options(offsets.of(*classes).where(when.STYLES_AGREE), _HEDGES, shared.FIRM_HEDGES)
        yield from shared.commitments(section, "5550", "5551", "5552")
        for classes in (EQUITIES, INDEX_PRODUCTS):
            yield from shared.futures_against_options(offsets.of(*classes), _FUTURES_HEDGES)
        yield from shared.futures_against_securities(
            section, shares="5771", index="5771, 5772", units="5770", bonds="5617, 5618"
        )
        yield from shared.outright_futures(section.of(*SECURITIES, AssetClass.INTEREST_RATE), "5790")
        yield from shared.options_on_futures(section, "5790", "5790", "5790", "5790")


def _alone(section: Section) -> Iterator[Rule]:
    yield from shared.securities(section, shares="5310", baskets="5360", bonds="5210")
    yield from shared.over_the_counter(section, "5780", "5781")
    yield from shared.long_options(section, "5720")
    if section.for_clients:
        floors = {"currency": CURRENCIES, "equity": EQUITIES, "index": INDEX_PRODUCTS, "bond": DEBT}
        for name, classes in floors.items():
            formula = partial(alone.floored_short_option, floor=parameter(f"{name}_floor"))
            yield from section.of(*classes).rules("5721", held.SHORT_OPTIONS, formula, variant=name)
    else:
        yield from section.rules("5721", held.SHORT_OPTIONS, alone.short_option)
    yield from section.rules("5725", held.COVERED_OPTIONS, alone.covered_option)


def _options_together(section: Section) -> Iterator[Rule]:
    together = section.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    yield from together.rules("5730", held.SPREADS, combinations.spread)
    yield from together.rules("5731", held.SHORT_STRADDLE, combinations.short_straddle)
    yield from together.rules("5732", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("5733", held.THREE_LEGS, combinations.three_legs)
    yield from shared.warrant_spreads(section, "5734")

    across = section.of(*INDEX_PRODUCTS).where(when.RELATED_PRODUCTS, when.STYLES_AGREE)
    straddle = tracking.at_least_tracking_error(combinations.short_straddle)
    yield from across.rules("5730", held.SPREADS, tracking.spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules("5731", held.SHORT_STRADDLE, straddle, variant="tracking")


def _four_legs(section: Section) -> Iterator[Rule]:
    if section.for_clients:
        yield from section.rules("5735", held.BOX, four_legs.client_box, variant="client")
        yield from section.rules("5740", held.SHORT_IRON_CONDOR, four_legs.one_wing)
    else:
        yield from section.rules("5735", held.BOX, four_legs.firm_box)
    yield from section.rules("5736", held.LONG_BUTTERFLIES, four_legs.net_value)
    yield from section.rules("5737", held.SHORT_BUTTERFLIES, four_legs.one_wing)
    yield from section.rules("5738", held.LONG_CONDORS, four_legs.net_value)
    yield from section.rules("5739", held.SHORT_IRON_BUTTERFLY, four_legs.one_wing)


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
        *numbers.cited("5725", *numbers.COVER, source=_SUCCESSOR),
        *unhedged.CIRO_PARAMETERS,
    ),
    _rules,
    (shared.TAKE_OVER_BID,),
)
