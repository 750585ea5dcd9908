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
from margin.rules.formulas import alone, combinations, hedges, tracking
from margin.rules.formulas import rule_eleven as old
from margin.rules.formulas.basis import less_short_values, with_short_values
from margin.rules.instruments import AssetClass
from margin.rules.legs import Leg
from margin.rules.parameters import Source, Unit
from margin.rules.rule import Charge, Formula, Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import numbers, shared
from margin.rules.rulebooks.rule_nine import firm_short_options
from margin.rules.rulebooks.shared import DEBT, EQUITIES, INDEX_PRODUCTS, INTEREST_RATES, SECURITIES, paragraphs
from tabular.wording import N_

_CLIENTS = Section(AccountType.CLIENT, SECURITIES)
_FIRMS = Section(AccountType.FIRM, SECURITIES)
_TOGETHER = (when.ONE_UNDERLYING, when.STYLES_AGREE)
_ACROSS = (when.RELATED_PRODUCTS, when.STYLES_AGREE)
_SHORT_STRADDLE = less_short_values(old.short_straddle)


def _rules() -> Iterator[Rule]:
    for section in (_CLIENTS, _FIRMS):
        yield from shared.over_the_counter(section, "9501", "9501", with_short_values)
        yield from shared.securities(section, shares="7202", baskets="7202", bonds="7204")
    yield from _client_options()
    yield from _client_hedges()
    yield from _firm_options()
    yield from _firm_hedges()
    for section, equities, rates in ((_CLIENTS, 9100, 9300), (_FIRMS, 9200, 9400)):
        yield from section.rules(f"{equities + 4}", held.COVERED_OPTIONS, alone.covered_option)
        yield from shared.outright_futures(section.of(*EQUITIES, *INDEX_PRODUCTS), f"{equities + 22}")
        yield from shared.outright_futures(section.of(*INTEREST_RATES), f"{rates + 22}")
        yield from shared.options_on_futures(section, *(f"{rates + number}" for number in (11, 12, 13, 25)))
        yield from shared.futures_against_securities(
            section,
            shares=f"{equities + 23}",
            index=f"{equities + 25}",
            units=f"{equities + 25}",
            bonds=f"{rates + 23}",
        )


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

    together = _CLIENTS.where(*_TOGETHER, when.BILLS_AT_ONE_EXPIRY)
    spread = combinations.paid_for(combinations.spread)
    yield from together.rules("11205 a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST)
    yield from together.rules("11205 b)", held.SHORT_STRADDLE, _SHORT_STRADDLE)
    yield from _across(_CLIENTS, "11205", combinations.paid_for(tracking.spread))


def _across(section: Section, article: str, spread: Formula) -> Iterator[Rule]:
    """Index options against options on its units."""
    across = section.of(*INDEX_PRODUCTS).citing(Source.SUCCESSOR).where(*_ACROSS)
    straddle = tracking.at_least_tracking_error(_SHORT_STRADDLE)
    yield from across.rules(f"{article} a)", held.SPREADS, spread, when.SHORT_EXPIRES_FIRST, variant="tracking")
    yield from across.rules(f"{article} b)", held.SHORT_STRADDLE, straddle, variant="tracking")


def _client_hedges() -> Iterator[Rule]:
    formulas = (
        less_short_values(old.client_short_call),
        old.client_short_put,
        hedges.long_call_as_credit,
        old.client_long_put,
        hedges.conversion,
        hedges.reconversion,
    )
    articles = ("11206 a)", "11206 d)", "9106 c)", "11207 b)", None, None)
    yield from shared.hedged_options(_CLIENTS.of(*EQUITIES, *DEBT), articles, formulas)
    indices = _CLIENTS.of(*INDEX_PRODUCTS)
    yield from shared.hedged_options(indices, ("11283 a)", "11283 b)", None, None, None, None), formulas)
    yield from shared.hedged_options(
        indices.where(when.NOT_INDEX_OPTION_AND_BASKET), (None, None, "9109 c)", "11284 b)", None, None), formulas
    )
    yield from shared.futures_against_options(_CLIENTS.of(*EQUITIES), paragraphs(9124, "abcd--"), with_short_values)


def _firm_options() -> Iterator[Rule]:
    yield from shared.options_without_much_loan_value(_FIRMS, "11227 A)")
    yield from firm_short_options(_FIRMS, "11227 C)", "11227 C)", with_short_values)
    on_bills = with_short_values(partial(alone.short_option, rate=parameter("firm_bill_rate")))
    yield from _FIRMS.of(AssetClass.TREASURY_BILL).rules("11227 C)", held.SHORT_OPTIONS, on_bills, variant="bill")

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
    yield from shared.warrant_spreads(_FIRMS, "11229 c)", with_short_values)
    yield from _across(_FIRMS, "11228", less_short_values(_firm_spread_with_tracking_error))


def _firm_spread_with_tracking_error(long: Leg, short: Leg) -> Charge:
    charge = old.firm_spread(long, short, tracking.tracking_error(long, short))
    return charge.noting(N_("The loss counts as at least the tracking error."))


def _firm_hedges() -> Iterator[Rule]:
    short = less_short_values(old.normal_margin_only)
    conversions = (with_short_values(hedges.conversion), with_short_values(hedges.reconversion))
    formulas = (short, short, hedges.long_call, old.firm_long_put, *conversions)
    firms = _FIRMS.where(when.STYLES_AGREE)
    articles = ("11229 a)", "11229 a)", "9206 c)", "11230", "11232", "11231")
    yield from shared.hedged_options(firms.of(*EQUITIES, *DEBT), articles, formulas)
    indices = _FIRMS.of(*INDEX_PRODUCTS)
    on_units, others = indices.where(when.UNITS_AGAINST_THE_INDEX), indices.where(when.NOT_UNITS_AGAINST_THE_INDEX)
    yield from shared.hedged_options(others.where(when.STYLES_AGREE), paragraphs(11503, "bdacfe"), formulas)
    against_baskets = shared.hedged_options(on_units.where(when.STYLES_AGREE), paragraphs(11504, "bdacfe"), formulas)
    yield from (rule for rule in against_baskets if when.RELATED_PRODUCTS in rule.conditions)
    yield from shared.commitments(_FIRMS, "9210", "9210", "9210", with_short_values)
    on_shares = [*paragraphs(9224, "abcd"), *paragraphs(15877, "cd")]
    yield from shared.futures_against_options(_FIRMS.of(*EQUITIES), on_shares, with_short_values)
    yield from shared.futures_against_options(others, paragraphs(11509, "adcbef"), with_short_values)
    yield from shared.futures_against_options(on_units, paragraphs(11510, "bdacfe"), with_short_values)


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
    ),
    _rules,
    (shared.TAKE_OVER_BID, shared.SPONSORED_OFFSETS),
)
