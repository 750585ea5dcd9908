"""Rule Eleven, as it stood before 2005. It has no currency options, and keeps annex 2's offsets for firms.

Every amount that holds a short option is a credit balance. Where the circulars do not give Rule Eleven's article,
a rule is cited by its section, or by the article of Rule Nine that took its place.
"""

from collections.abc import Iterator
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules import strikes, unhedged
from margin.rules.account import AccountType
from margin.rules.amounts import parameter
from margin.rules.formulas import alone, combinations, futures, hedges, tracking
from margin.rules.formulas import rule_eleven as old
from margin.rules.formulas.basis import less_short_values, with_short_values
from margin.rules.instruments import AssetClass
from margin.rules.legs import Leg
from margin.rules.parameters import Source, Unit
from margin.rules.rule import Charge, Formula, Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import debt, numbers, shared
from margin.rules.rulebooks.shared import DEBT, EQUITIES, INDEX_PRODUCTS, INTEREST_RATES, SECURITIES
from tabular.wording import N_

_CLIENTS = Section(AccountType.CLIENT, SECURITIES)
_FIRMS = Section(AccountType.FIRM, SECURITIES)
_TOGETHER = (when.ONE_UNDERLYING, when.STYLES_AGREE)
_ACROSS = (when.RELATED_PRODUCTS, when.STYLES_AGREE)
_SHORT_STRADDLE = less_short_values(old.short_straddle)
_TRACKED_STRADDLE = tracking.at_least_tracking_error(_SHORT_STRADDLE)


def _rules() -> Iterator[Rule]:
    yield from shared.securities(_CLIENTS, shares="7202", baskets="7202", bonds="7204")
    yield from shared.securities(_FIRMS, shares="7202", baskets="7202", bonds="7204")
    yield from debt.bonds_with_bonds(_CLIENTS, "7204")
    yield from debt.bonds_with_bonds(_FIRMS, "7204")
    yield from _client_options()
    yield from _client_hedges()
    yield from _firm_options()
    yield from _firm_hedges()
    yield from _client_index_hedges()
    yield from _firm_index_hedges()
    yield from _cited_by_rule_nine()


def _client_options() -> Iterator[Rule]:
    def short(floor: str, rate: str = "") -> Formula:
        return with_short_values(
            partial(
                alone.short_option_floored_on_underlying, floor=parameter(floor), rate=parameter(rate) if rate else None
            )
        )

    options = held.SHORT_OPTIONS
    yield from shared.options_without_much_loan_value(_CLIENTS, "11202")
    yield from _CLIENTS.of(*EQUITIES).rules("11203", options, short("equity_floor", "client_equity_rate"))
    yield from _CLIENTS.of(*INDEX_PRODUCTS).rules("11203", options, short("index_floor"), variant="index")
    yield from _CLIENTS.of(*DEBT).citing(Source.SUCCESSOR).rules("11203", options, short("bond_floor"), variant="debt")
    yield from _CLIENTS.rules("9104", held.COVERED_OPTIONS, alone.covered_option)

    together = _CLIENTS.where(*_TOGETHER, when.BILLS_AT_ONE_EXPIRY)
    spread = combinations.paid_for(combinations.spread)
    yield from together.rules("11205 a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST)
    yield from together.rules("11205 b)", held.SHORT_STRADDLE, _SHORT_STRADDLE)

    across = _CLIENTS.of(*INDEX_PRODUCTS).citing(Source.SUCCESSOR).where(*_ACROSS)
    spread = combinations.paid_for(tracking.spread)
    yield from across.rules("11205 a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules("11205 b)", held.SHORT_STRADDLE, _TRACKED_STRADDLE, variant="tracking")


def _client_hedges() -> Iterator[Rule]:
    yield from shared.options_with_the_underlying(
        _CLIENTS.of(*EQUITIES, *DEBT),
        ("11206 a)", held.SHORT_CALL_HEDGED, less_short_values(old.client_short_call)),
        ("11206 d)", held.SHORT_PUT_HEDGED, old.client_short_put),
        ("9106 c)", held.LONG_CALL_HEDGED, hedges.long_call_as_credit),
        ("11207 b)", held.LONG_PUT_HEDGED, old.client_long_put),
    )


def _firm_options() -> Iterator[Rule]:
    yield from shared.options_without_much_loan_value(_FIRMS, "11227 A)")
    yield from shared.firm_short_equity_options(_FIRMS, "11227 C)", with_short_values)
    yield from shared.firm_short_bond_options(_FIRMS, "11227 C)", with_short_values)
    on_bills = with_short_values(partial(alone.short_option, rate=parameter("firm_bill_rate")))
    yield from _FIRMS.of(AssetClass.TREASURY_BILL).rules("11227 C)", held.SHORT_OPTIONS, on_bills, variant="bill")
    yield from _FIRMS.rules("9204", held.COVERED_OPTIONS, alone.covered_option)

    together = _FIRMS.where(*_TOGETHER)
    dated = together.where(when.BILLS_AT_ONE_EXPIRY)
    yield from dated.rules("11228 a)", held.SPREADS, less_short_values(old.firm_spread))
    yield from dated.rules("11228 b)", held.SHORT_STRADDLE, _SHORT_STRADDLE)
    for variant, condition, call_counts, put_counts in (
        ("", when.BOTH_PREMIUMS_COUNT, True, True),
        ("cheap_put", when.ONLY_CALL_PREMIUM_COUNTS, True, False),
        ("cheap_call", when.ONLY_PUT_PREMIUM_COUNTS, False, True),
        ("both_cheap", when.NO_PREMIUM_COUNTS, False, False),
    ):
        formula = partial(old.long_straddle, call_counts=call_counts, put_counts=put_counts)
        yield from together.rules("11228 c)", held.LONG_STRADDLE, formula, condition, variant=variant)
    yield from together.rules(
        "11228 d)", held.THREE_LEGS, less_short_values(old.three_legs), strikes.PUT_ABOVE_LONG_CALL
    )

    across = _FIRMS.of(*INDEX_PRODUCTS).citing(Source.SUCCESSOR).where(*_ACROSS)
    spread = less_short_values(_firm_spread_with_tracking_error)
    yield from across.rules("11228 a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules("11228 b)", held.SHORT_STRADDLE, _TRACKED_STRADDLE, variant="tracking")


def _firm_spread_with_tracking_error(long: Leg, short: Leg) -> Charge:
    charge = old.firm_spread(long, short, tracking.tracking_error(long, short))
    return charge.noting(N_("The loss counts as at least the tracking error."))


def _firm_hedges() -> Iterator[Rule]:
    yield from shared.warrant_spreads(_FIRMS, "11229 c)", with_short_values)
    yield from shared.options_with_the_underlying(
        _FIRMS.of(*EQUITIES, *DEBT).where(when.STYLES_AGREE),
        ("11229 a)", held.SHORT_CALL_HEDGED, less_short_values(old.normal_margin_only)),
        ("11229 a)", held.SHORT_PUT_HEDGED, less_short_values(old.normal_margin_only)),
        ("9206 c)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("11230", held.LONG_PUT_HEDGED, old.firm_long_put),
        ("11231", held.RECONVERSION, with_short_values(hedges.reconversion)),
        ("11232", held.CONVERSION, with_short_values(hedges.conversion)),
    )


def _client_index_hedges() -> Iterator[Rule]:
    indices = _CLIENTS.of(*INDEX_PRODUCTS)
    yield from shared.options_with_the_underlying(
        indices,
        ("11283 a)", held.SHORT_CALL_HEDGED, less_short_values(old.client_short_call)),
        ("11283 b)", held.SHORT_PUT_HEDGED, old.client_short_put),
    )
    yield from shared.options_with_the_underlying(
        indices.where(when.NOT_INDEX_OPTION_AND_BASKET),
        ("9109 c)", held.LONG_CALL_HEDGED, hedges.long_call_as_credit),
        ("11284 b)", held.LONG_PUT_HEDGED, old.client_long_put),
    )


def _firm_index_hedges() -> Iterator[Rule]:
    indices = _FIRMS.of(*INDEX_PRODUCTS)
    on_units, others = indices.where(when.UNITS_AGAINST_THE_INDEX), indices.where(when.NOT_UNITS_AGAINST_THE_INDEX)
    yield from shared.options_with_the_underlying(
        others.where(when.STYLES_AGREE),
        ("11503 a)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("11503 b)", held.SHORT_CALL_HEDGED, less_short_values(old.normal_margin_only)),
        ("11503 c)", held.LONG_PUT_HEDGED, old.firm_long_put),
        ("11503 d)", held.SHORT_PUT_HEDGED, less_short_values(old.normal_margin_only)),
        ("11503 e)", held.RECONVERSION, with_short_values(hedges.reconversion)),
        ("11503 f)", held.CONVERSION, with_short_values(hedges.conversion)),
    )
    against_baskets = shared.options_with_the_underlying(
        on_units.where(when.STYLES_AGREE),
        ("11504 a)", held.LONG_CALL_HEDGED, hedges.long_call),
        ("11504 b)", held.SHORT_CALL_HEDGED, less_short_values(old.normal_margin_only)),
        ("11504 c)", held.LONG_PUT_HEDGED, old.firm_long_put),
        ("11504 d)", held.SHORT_PUT_HEDGED, less_short_values(old.normal_margin_only)),
        ("11504 e)", held.RECONVERSION, with_short_values(hedges.reconversion)),
        ("11504 f)", held.CONVERSION, with_short_values(hedges.conversion)),
    )
    # Units and a basket are never one underlying, so only the rules with tracking error can apply.
    yield from (rule for rule in against_baskets if when.RELATED_PRODUCTS in rule.conditions)
    yield from shared.commitments(_FIRMS, alone_under="9210", call="9210", put="9210", basis=with_short_values)
    yield from shared.options_with_futures(
        others,
        ("11509 a)", held.SHORT_CALL_AND_FUTURE, with_short_values(futures.short_option)),
        ("11509 b)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("11509 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("11509 d)", held.SHORT_PUT_AND_FUTURE, with_short_values(futures.short_option)),
        ("11509 e)", held.FUTURES_CONVERSION, with_short_values(futures.conversion)),
        ("11509 f)", held.FUTURES_RECONVERSION, with_short_values(futures.reconversion)),
    )
    yield from shared.options_with_futures(
        on_units,
        ("11510 a)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("11510 b)", held.SHORT_CALL_AND_FUTURE, with_short_values(futures.short_option)),
        ("11510 c)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("11510 d)", held.SHORT_PUT_AND_FUTURE, with_short_values(futures.short_option)),
        ("11510 e)", held.FUTURES_RECONVERSION, with_short_values(futures.reconversion)),
        ("11510 f)", held.FUTURES_CONVERSION, with_short_values(futures.conversion)),
    )


def _cited_by_rule_nine() -> Iterator[Rule]:
    """Yield the rules for futures and over-the-counter options, whose older articles the circulars seldom give."""
    yield from shared.outright_futures(_CLIENTS.of(*EQUITIES, *INDEX_PRODUCTS), "9122")
    yield from shared.futures_with_shares(_CLIENTS, "9123")
    yield from shared.options_with_futures(
        _CLIENTS.of(*EQUITIES),
        ("9124 a)", held.SHORT_CALL_AND_FUTURE, with_short_values(futures.short_option)),
        ("9124 b)", held.SHORT_PUT_AND_FUTURE, with_short_values(futures.short_option)),
        ("9124 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("9124 d)", held.LONG_PUT_AND_FUTURE, futures.long_option),
    )
    yield from shared.futures_with_index_products(_CLIENTS, "9125")
    yield from shared.baskets_with_units(_CLIENTS, "9125")

    yield from shared.outright_futures(_FIRMS.of(*EQUITIES, *INDEX_PRODUCTS), "9222")
    yield from shared.futures_with_shares(_FIRMS, "9223")
    yield from shared.options_with_futures(
        _FIRMS.of(*EQUITIES),
        ("9224 a)", held.SHORT_CALL_AND_FUTURE, with_short_values(futures.short_option)),
        ("9224 b)", held.SHORT_PUT_AND_FUTURE, with_short_values(futures.short_option)),
        ("9224 c)", held.LONG_CALL_AND_FUTURE, futures.long_option),
        ("9224 d)", held.LONG_PUT_AND_FUTURE, futures.long_option),
        ("15877 c)", held.FUTURES_CONVERSION, with_short_values(futures.conversion)),
        ("15877 d)", held.FUTURES_RECONVERSION, with_short_values(futures.reconversion)),
    )
    yield from shared.futures_with_index_products(_FIRMS, "9225")
    yield from shared.baskets_with_units(_FIRMS, "9225")

    yield from shared.long_options_on_futures(_CLIENTS, "9311")
    yield from shared.short_options_on_futures(_CLIENTS, "9312")
    yield from shared.spreads_of_options_on_futures(_CLIENTS, "9313")
    yield from shared.outright_futures(_CLIENTS.of(*INTEREST_RATES), "9322")
    yield from shared.futures_with_bonds(_CLIENTS, "9323")
    yield from shared.options_on_futures_with_futures(_CLIENTS, "9325")

    yield from shared.long_options_on_futures(_FIRMS, "9411")
    yield from shared.short_options_on_futures(_FIRMS, "9412")
    yield from shared.spreads_of_options_on_futures(_FIRMS, "9413")
    yield from shared.outright_futures(_FIRMS.of(*INTEREST_RATES), "9422")
    yield from shared.futures_with_bonds(_FIRMS, "9423")
    yield from shared.options_on_futures_with_futures(_FIRMS, "9425")

    yield from shared.over_the_counter(_CLIENTS, long="9501", short="9501", basis=with_short_values)
    yield from shared.over_the_counter(_FIRMS, long="9501", short="9501", basis=with_short_values)


BOURSE_2004 = Rulebook(
    "bourse-2004",
    N_("Rule Eleven, before Rule Nine replaced it"),
    by_name(
        *numbers.cited("11203 a)", numbers.CLIENT_EQUITY_RATE),
        *numbers.cited("11203 b)", numbers.EQUITY_FLOOR),
        numbers.rate("index_floor", "5", "11203 b)", numbers.INDEX_FLOOR.title),
        numbers.BOND_FLOOR,
        *numbers.cited("11227 A)", *numbers.IN_THE_MONEY_LOAN, source=Source.CIRCULAR),
        numbers.number("least_bill_premium", "0.20", Unit.NUMBER, "11227 A)", N_("That premium on a bill, in points")),
        *numbers.cited("11227 C)", *numbers.FIRM_SHORT_RATES),
        numbers.rate("firm_bill_rate", "0.50", "11227 C)", N_("Rate on a firm's short option on a Treasury bill")),
        numbers.rate("protective_put_cap", "5", "11207 b)", N_("Most charged for a hedging put out of the money")),
        numbers.rate("broad_tracking_rate", "1", "11503", numbers.BROAD_TRACKING),
        numbers.rate("sector_tracking_rate", "3", "11503", numbers.SECTOR_TRACKING),
        numbers.SPONSORED_FLOOR,
        numbers.OVER_THE_COUNTER_FLOOR,
        *numbers.cited("5734", numbers.LONG_DATED_MONTHS, source=Source.SUCCESSOR),
        *numbers.WARRANTS,
        *numbers.FUTURES_OFFSETS,
        numbers.ESCROW_PAR_SHARE,
        *numbers.IN_EVERY_RULEBOOK,
        *unhedged.PARAMETERS,
        *unhedged.EARLIER_FLOORS,
    ),
    _rules,
    (shared.TAKE_OVER_BID, shared.SPONSORED_OFFSETS),
    tried_first=("9501",),
    tried_last=("9122", "9313", "9325", "9123", "9125", "9323", "9222", "9413", "9425", "9223", "9225", "9423"),
)
