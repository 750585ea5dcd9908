"""Rule Nine, with the currency articles of 2005. The two editions differ only in how 7210's rates are set."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules import unhedged
from margin.rules.account import AccountType
from margin.rules.amounts import parameter
from margin.rules.formulas import alone, combinations, futures, hedges, tracking
from margin.rules.formulas.basis import less_short_values, with_short_values
from margin.rules.formulas.combinations import paid_for
from margin.rules.instruments import AssetClass
from margin.rules.parameters import Source
from margin.rules.rule import Formula, Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import debt, numbers, shared
from margin.rules.rulebooks.shared import CURRENCIES, DEBT, EQUITIES, INDEX_PRODUCTS, INTEREST_RATES
from tabular.wording import N_

_CLIENTS = Section(AccountType.CLIENT, (*CURRENCIES, *shared.SECURITIES))
_FIRMS = Section(AccountType.FIRM, _CLIENTS.classes)


def _rules() -> Iterator[Rule]:
    yield from shared.securities(_CLIENTS, shares="7202", baskets="7202", bonds="7204")
    yield from shared.securities(_FIRMS, shares="7202", baskets="7202", bonds="7204")
    yield from debt.bonds_with_bonds(_CLIENTS, "7204")
    yield from debt.bonds_with_bonds(_FIRMS, "7204")
    yield from _client_equities_and_indices()
    yield from _firm_equities_and_indices()
    yield from _client_interest_rates()
    yield from _firm_interest_rates()
    yield from shared.over_the_counter(_CLIENTS, long="9501", short="9501", basis=with_short_values)
    yield from shared.over_the_counter(_FIRMS, long="9501", short="9501")
    yield from _client_currencies()
    yield from _firm_currencies()


def _client_equities_and_indices() -> Iterator[Rule]:
    equities, indices = _CLIENTS.of(*EQUITIES), _CLIENTS.of(*INDEX_PRODUCTS)
    both = _CLIENTS.of(*EQUITIES, *INDEX_PRODUCTS)
    yield from shared.long_options(both, "9102")
    yield from equities.rules("9103", held.SHORT_OPTIONS, _client_short("equity_floor", "client_equity_rate"))
    yield from indices.rules("9103", held.SHORT_OPTIONS, _client_short("index_floor"), variant="index")
    yield from both.rules("9104", held.COVERED_OPTIONS, alone.covered_option)

    together = both.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    yield from together.rules("9105 a)", held.SPREADS, paid_for(combinations.spread), when.SHORT_EXPIRES_FIRST)
    yield from together.rules("9105 b)", held.SHORT_STRADDLE, less_short_values(combinations.short_straddle))
    yield from together.rules("9105 c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("9105 d)", held.THREE_LEGS, combinations.three_legs)
    yield from shared.warrant_spreads(equities, "9105 e)")

    yield from shared.options_with_the_underlying(
        equities.where(when.STYLES_AGREE),
        ("9106 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9106 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9106 c)", held.LONG_CALL_HEDGED, hedges.long_call_as_credit),
        ("9106 d)", held.LONG_PUT_HEDGED, hedges.long_put),
        ("9106 e)", held.CONVERSION, hedges.conversion),
        ("9106 f)", held.RECONVERSION, hedges.reconversion),
    )

    across = indices.citing(Source.SUCCESSOR).where(when.RELATED_PRODUCTS, when.STYLES_AGREE)
    straddle = tracking.at_least_tracking_error(less_short_values(combinations.short_straddle))
    yield from across.rules(
        "9108 a)", held.SPREADS, paid_for(tracking.spread), when.SHORT_EXPIRES_FIRST, variant="tracking"
    )
    yield from across.rules("9108 b)", held.SHORT_STRADDLE, straddle, variant="tracking")
    yield from shared.options_with_the_underlying(
        indices.where(when.STYLES_AGREE),
        ("9109 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9109 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9109 c)", held.LONG_CALL_HEDGED, hedges.long_call_as_credit),
        ("9109 d)", held.LONG_PUT_HEDGED, hedges.long_put),
        ("9109 e)", held.CONVERSION, hedges.conversion),
        ("9109 f)", held.RECONVERSION, hedges.reconversion),
    )

    yield from shared.outright_futures(both, "9122")
    yield from shared.futures_with_shares(equities, "9123")
    yield from shared.options_with_futures(
        equities,
        ("9124 a)", held.SHORT_CALL_AND_FUTURE, futures.short_option),
        ("9124 b)", held.SHORT_PUT_AND_FUTURE, futures.short_option),
        ("9124 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("9124 d)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("9124 e)", held.FUTURES_CONVERSION, futures.conversion),
        ("9124 f)", held.FUTURES_RECONVERSION, futures.reconversion),
    )
    yield from shared.futures_with_index_products(indices, "9125")
    yield from shared.baskets_with_units(indices, "9125")
    yield from shared.options_with_futures(
        indices,
        ("9126 a)", held.SHORT_CALL_AND_FUTURE, futures.short_option),
        ("9126 b)", held.SHORT_PUT_AND_FUTURE, futures.short_option),
        ("9126 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("9126 d)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("9126 e)", held.FUTURES_CONVERSION, futures.conversion),
        ("9126 f)", held.FUTURES_RECONVERSION, futures.reconversion),
    )


def _firm_equities_and_indices() -> Iterator[Rule]:
    """Annex 3 of the 2004 circular gives firms the clients' hedging formulas, except for a long call."""
    equities, indices = _FIRMS.of(*EQUITIES), _FIRMS.of(*INDEX_PRODUCTS)
    both = _FIRMS.of(*EQUITIES, *INDEX_PRODUCTS)
    yield from shared.long_options(both, "9202")
    yield from shared.firm_short_equity_options(_FIRMS, "9203")
    yield from both.rules("9204", held.COVERED_OPTIONS, alone.covered_option)

    together = both.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    yield from together.rules("9205 a)", held.SPREADS, combinations.spread)
    yield from together.rules("9205 b)", held.SHORT_STRADDLE, combinations.short_straddle)
    yield from together.rules("9205 c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("9205 d)", held.THREE_LEGS, combinations.three_legs)
    yield from shared.warrant_spreads(equities, "9205 e)")

    yield from shared.options_with_the_underlying(
        equities.where(when.STYLES_AGREE),
        ("9206 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9206 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9206 c)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("9206 d)", held.LONG_PUT_HEDGED, hedges.long_put),
        ("9206 e)", held.CONVERSION, hedges.conversion),
        ("9206 f)", held.RECONVERSION, hedges.reconversion),
    )

    across = indices.citing(Source.SUCCESSOR).where(when.RELATED_PRODUCTS, when.STYLES_AGREE)
    straddle = tracking.at_least_tracking_error(combinations.short_straddle)
    yield from across.rules("9208 a)", held.SPREADS, tracking.spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules("9208 b)", held.SHORT_STRADDLE, straddle, variant="tracking")
    yield from shared.options_with_the_underlying(
        indices.where(when.STYLES_AGREE),
        ("9209 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9209 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9209 c)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("9209 d)", held.LONG_PUT_HEDGED, hedges.long_put),
        ("9209 e)", held.CONVERSION, hedges.conversion),
        ("9209 f)", held.RECONVERSION, hedges.reconversion),
    )
    yield from shared.commitments(indices, alone_under="9210", call="9210", put="9210")

    yield from shared.outright_futures(both, "9222")
    yield from shared.futures_with_shares(equities, "9223")
    yield from shared.options_with_futures(
        equities,
        ("9224 a)", held.SHORT_CALL_AND_FUTURE, futures.short_option),
        ("9224 b)", held.SHORT_PUT_AND_FUTURE, futures.short_option),
        ("9224 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("9224 d)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("9224 e)", held.FUTURES_CONVERSION, futures.conversion),
        ("9224 f)", held.FUTURES_RECONVERSION, futures.reconversion),
    )
    yield from shared.futures_with_index_products(indices, "9225")
    yield from shared.baskets_with_units(indices, "9225")
    yield from shared.options_with_futures(
        indices,
        ("9226 a)", held.SHORT_CALL_AND_FUTURE, futures.short_option),
        ("9226 b)", held.SHORT_PUT_AND_FUTURE, futures.short_option),
        ("9226 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("9226 d)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("9226 e)", held.FUTURES_CONVERSION, futures.conversion),
        ("9226 f)", held.FUTURES_RECONVERSION, futures.reconversion),
    )


def _client_interest_rates() -> Iterator[Rule]:
    debt = _CLIENTS.of(*DEBT)
    yield from shared.long_options(debt, "9302")
    yield from debt.citing(Source.SUCCESSOR).rules(
        "9303", held.SHORT_OPTIONS, _client_short("bond_floor"), variant="debt"
    )
    yield from debt.rules("9304", held.COVERED_OPTIONS, alone.covered_option)

    together = debt.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    dated = together.where(when.BILLS_AT_ONE_EXPIRY)
    yield from dated.rules("9305 a)", held.SPREADS, paid_for(combinations.spread), when.SHORT_EXPIRES_FIRST)
    yield from dated.rules("9305 b)", held.SHORT_STRADDLE, less_short_values(combinations.short_straddle))
    yield from together.rules("9305 c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("9305 d)", held.THREE_LEGS, combinations.three_legs)

    yield from shared.options_with_the_underlying(
        debt.where(when.STYLES_AGREE),
        ("9306 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9306 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9306 c)", held.LONG_CALL_HEDGED, hedges.long_call_as_credit),
        ("9306 d)", held.LONG_PUT_HEDGED, hedges.long_put),
        ("9306 e)", held.CONVERSION, hedges.conversion),
        ("9306 f)", held.RECONVERSION, hedges.reconversion),
    )

    yield from shared.long_options_on_futures(_CLIENTS, "9311")
    yield from shared.short_options_on_futures(_CLIENTS, "9312")
    yield from shared.spreads_of_options_on_futures(_CLIENTS, "9313")
    yield from shared.outright_futures(_CLIENTS.of(*INTEREST_RATES), "9322")
    yield from shared.futures_with_bonds(_CLIENTS, "9323")
    yield from shared.options_on_futures_with_futures(_CLIENTS, "9325")


def _firm_interest_rates() -> Iterator[Rule]:
    debt = _FIRMS.of(*DEBT)
    yield from shared.long_options(debt, "9402")
    yield from shared.firm_short_bond_options(_FIRMS, "9403")
    # The 2004 amendment struck the rate on Treasury bills and kept their offsets, so the bill's own rate applies.
    bills = _FIRMS.of(AssetClass.TREASURY_BILL).citing(Source.ANALOGY)
    yield from bills.rules("9403", held.SHORT_OPTIONS, alone.short_option, variant="bill")
    yield from debt.rules("9404", held.COVERED_OPTIONS, alone.covered_option)

    together = debt.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    dated = together.where(when.BILLS_AT_ONE_EXPIRY)
    yield from dated.rules("9405 a)", held.SPREADS, combinations.spread)
    yield from dated.rules("9405 b)", held.SHORT_STRADDLE, combinations.short_straddle)
    yield from together.rules("9405 c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("9405 d)", held.THREE_LEGS, combinations.three_legs)

    yield from shared.options_with_the_underlying(
        debt.where(when.STYLES_AGREE),
        ("9406 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9406 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9406 c)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("9406 d)", held.LONG_PUT_HEDGED, hedges.long_put),
        ("9406 e)", held.CONVERSION, hedges.conversion),
        ("9406 f)", held.RECONVERSION, hedges.reconversion),
    )

    yield from shared.long_options_on_futures(_FIRMS, "9411")
    yield from shared.short_options_on_futures(_FIRMS, "9412")
    yield from shared.spreads_of_options_on_futures(_FIRMS, "9413")
    yield from shared.outright_futures(_FIRMS.of(*INTEREST_RATES), "9422")
    yield from shared.futures_with_bonds(_FIRMS, "9423")
    yield from shared.options_on_futures_with_futures(_FIRMS, "9425")


def _client_currencies() -> Iterator[Rule]:
    currencies = _CLIENTS.of(*CURRENCIES)
    yield from shared.long_options(currencies, "9602")
    yield from currencies.rules("9603", held.SHORT_OPTIONS, _client_short("currency_floor"))
    yield from currencies.rules("9604", held.COVERED_OPTIONS, alone.covered_option)

    together = currencies.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    yield from together.rules("9605 a)", held.SPREADS, paid_for(combinations.spread), when.SHORT_EXPIRES_FIRST)
    yield from together.rules("9605 b)", held.SHORT_STRADDLE, less_short_values(combinations.short_straddle))
    yield from together.rules("9605 c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("9605 d)", held.THREE_LEGS, combinations.three_legs)

    # The currency articles have no conversion and no reconversion.
    yield from shared.options_with_the_underlying(
        currencies,
        ("9606 a)", held.SHORT_CALL_HEDGED, hedges.short_option),
        ("9606 b)", held.SHORT_PUT_HEDGED, hedges.short_option),
        ("9606 c)", held.LONG_CALL_HEDGED, hedges.long_call_as_credit),
        ("9606 d)", held.LONG_PUT_HEDGED, hedges.long_put),
    )


def _firm_currencies() -> Iterator[Rule]:
    currencies = _FIRMS.of(*CURRENCIES)
    yield from shared.long_options(currencies, "9652")
    yield from currencies.rules("9653", held.SHORT_OPTIONS, alone.short_option)
    yield from currencies.rules("9654", held.COVERED_OPTIONS, alone.covered_option)

    together = currencies.where(when.ONE_UNDERLYING, when.STYLES_AGREE)
    yield from together.rules("9655 a)", held.SPREADS, combinations.spread)
    yield from together.rules("9655 b)", held.SHORT_STRADDLE, combinations.short_straddle)
    yield from together.rules("9655 c)", held.LONG_STRADDLE, combinations.long_straddle)
    yield from together.rules("9655 d)", held.THREE_LEGS, combinations.three_legs)

    # The currency articles have no conversion and no reconversion.
    yield from shared.options_with_the_underlying(
        currencies,
        ("9656 a)", held.SHORT_CALL_HEDGED, hedges.short_option_less_its_value),
        ("9656 b)", held.SHORT_PUT_HEDGED, hedges.short_option_less_its_value),
        ("9656 c)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("9656 d)", held.LONG_PUT_HEDGED, hedges.long_put_less_in_the_money),
    )


def _client_short(floor: str, rate: str = "") -> Formula:
    """Return a client's short-option formula with the named floor, at the named rate or else the underlying's own."""
    return with_short_values(
        partial(alone.floored_short_option, floor=parameter(floor), rate=parameter(rate) if rate else None)
    )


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
    "bourse-2005",
    N_("Rule Nine, with currency rates raised on offside days"),
    _PARAMETERS | by_name(*unhedged.EARLIER_FLOORS),
    _rules,
    _PROVISOS,
    tried_first=("9501",),
    tried_last=("9313", "9325", "9123", "9125", "9322", "9323", "9413", "9425", "9223", "9225", "9422", "9423"),
)
BOURSE_2006 = replace(
    BOURSE_2005, name="bourse-2006", title=N_("Rule Nine, with floating currency rates"), parameters=_PARAMETERS
)
