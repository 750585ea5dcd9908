"""When a rule applies. Each condition is tested on many candidates at once, so it answers with an array."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from itertools import combinations, product

from margin.rules import normal_rates
from margin.rules.contract import Contract
from margin.rules.dates import months_after, years_after
from margin.rules.instruments import AssetClass, Basket, Clearing, Eligibility, Option, Warrant
from margin.rules.masks import Legs, alike, all_of, any_leg, every_leg, expiry_of, some_leg
from margin.rules.rule import Condition, LegColumn, Mask, Setting
from tabular.wording import N_


def _month(contract: Contract, _: Setting) -> int:
    return contract.expiry.year * 12 + contract.expiry.month if contract.expiry else 0


def _underlying(contract: Contract, _: Setting) -> str:
    return f"{contract.underlying.asset_class} {contract.underlying.symbol}"


def _options(legs: Legs) -> list[LegColumn]:
    return [leg for leg in legs if leg.role.is_option]


# A position alone


def _long_dated(contract: Contract, setting: Setting) -> bool:
    return (contract.expiry or date.min) >= months_after(setting.day, setting.numbers["long_dated_months"])


def _beyond_long_dated(contract: Contract, setting: Setting) -> bool:
    return (contract.expiry or date.min) > months_after(setting.day, setting.numbers["long_dated_months"])


def _is_over_the_counter(contract: Contract, _: Setting) -> bool:
    return isinstance(contract.instrument, Option) and contract.instrument.clearing is Clearing.OVER_THE_COUNTER


def _premium_counts(contract: Contract, setting: Setting) -> bool:
    on_bills = contract.underlying.asset_class is AssetClass.TREASURY_BILL
    least = (on_bills and setting.numbers.get("least_bill_premium")) or setting.numbers["least_premium"]
    return isinstance(contract.instrument, Option) and (contract.instrument.price or 0) >= least


def _long_bond(contract: Contract, setting: Setting) -> bool:
    maturity = contract.underlying.maturity
    return maturity is None or maturity > years_after(setting.day, setting.numbers["long_bond_years"])


def _medium_bond(contract: Contract, setting: Setting) -> bool:
    return (contract.underlying.maturity or date.min) >= years_after(setting.day, setting.numbers["medium_bond_years"])


def _is_basket(contract: Contract, _: Setting) -> bool:
    return isinstance(contract.instrument, Basket)


LONG_DATED = every_leg(N_("It expires in nine months or more."), _long_dated, "long_dated_months")
BEYOND_LONG_DATED = every_leg(N_("It expires in more than nine months."), _beyond_long_dated, "long_dated_months")
OVER_THE_COUNTER = every_leg(N_("It is traded over the counter."), _is_over_the_counter)
LISTED = every_leg(N_("Every option is listed."), lambda *given: not _is_over_the_counter(*given))
PREMIUM_COUNTS = every_leg(
    N_("Its premium is high enough for its in-the-money amount to count."), _premium_counts, "least_premium"
)
LONG_BOND = every_leg(
    N_("The bond matures in more than ten years, or its maturity is not given."), _long_bond, "long_bond_years"
)
MEDIUM_BOND = every_leg(N_("The bond matures in three to ten years."), _medium_bond, "medium_bond_years")
SECTOR = every_leg(N_("The index is a sector index."), lambda contract, _: contract.underlying.sector)
LEVERAGED = every_leg(N_("It is on a leveraged fund."), lambda contract, _: contract.leverage > 1)
BASKET = every_leg(N_("It is a basket of shares."), _is_basket)
QUALIFYING = every_leg(N_("Any basket is a qualifying basket."), lambda contract, _: contract.qualifies)
RATE_ENTERED = every_leg(
    N_("A margin rate is entered for the underlying."), lambda contract, _: contract.underlying.margin_rate is not None
)
CHEAP_SHORT_SHARE = every_leg(
    N_("The share's rate gives less than the minimum for a short sale."),
    lambda contract, setting: normal_rates.is_cheap_share(contract.underlying, setting),
    "least_short_share_margin",
    "least_short_ineligible_margin",
)
OUT_OF_THE_MONEY = some_leg(N_("The option is out of the money."), lambda contract, _: contract.out_of_the_money > 0)
NOT_OUT_OF_THE_MONEY = every_leg(
    N_("The option is at or in the money."), lambda contract, _: not contract.out_of_the_money
)
CANADIAN_LISTED = every_leg(
    N_("The shares are listed, and priced in Canadian dollars."),
    lambda contract, _: (
        contract.underlying.currency is None
        and contract.underlying.eligibility not in (Eligibility.FOREIGN_INDEX, Eligibility.NONE)
    ),
)
IN_THE_TABLE = every_leg(
    N_("It is in the exchange's table."), lambda contract, _: getattr(contract.instrument, "margins", None) is not None
)
UNDER_A_BID = some_leg(
    N_("The shares are the object of a binding cash take-over bid whose conditions are all met."),
    lambda contract, setting: contract.underlying.bid is not None and not _is_over_the_counter(contract, setting),
)


def _premiums_count(call: bool, put: bool) -> Callable[[Legs], Mask]:
    return lambda legs: (legs[0].each(_premium_counts) == call) & (legs[1].each(_premium_counts) == put)


BOTH_PREMIUMS_COUNT = Condition(N_("Both premiums are high enough to count."), _premiums_count(True, True))
ONLY_CALL_PREMIUM_COUNTS = Condition(N_("Only the call's premium is high enough."), _premiums_count(True, False))
ONLY_PUT_PREMIUM_COUNTS = Condition(N_("Only the put's premium is high enough."), _premiums_count(False, True))
NO_PREMIUM_COUNTS = Condition(N_("Neither premium is high enough."), _premiums_count(False, False))

# What the legs are on


def _one_underlying(legs: Legs) -> Mask:
    return alike(legs, legs, _underlying)


def _plain(legs: Legs) -> Mask:
    return _one_underlying(legs) & ~any_leg(legs, _is_basket)


def _is_index(contract: Contract, _: Setting) -> bool:
    return contract.underlying.asset_class is AssetClass.INDEX


def _basket_and_units(legs: Legs) -> Mask:
    return all_of(legs, (legs[0].each(_is_index), *(~leg.each(_is_index) for leg in legs[1:])))


def _units_against_the_index(legs: Legs) -> Mask:
    return all_of(legs, (~legs[0].each(_is_index), legs[-1].each(_is_index)))


ONE_UNDERLYING = Condition(
    N_("The legs are on one underlying, in equal amounts, and none is a basket that departs from its index."),
    _plain,
    early=True,
)
RELATED_PRODUCTS = Condition(
    N_("The legs follow one index, in equal amounts, but through different products or an inexact basket."),
    lambda legs: ~_plain(legs),
)
OPTIONS_ON_ONE_UNDERLYING = Condition(
    N_("The options are on one underlying."), lambda legs: alike(legs, _options(legs), _underlying), early=True
)
BASKET_AND_UNITS = Condition(
    N_("The first leg is a basket, and the rest are on units of its index."), _basket_and_units, early=True
)
UNDERWRITTEN = Condition(
    N_("The option is on the units that are underwritten, and expires before the underwriting period ends."),
    lambda legs: alike(legs, legs[1:], _underlying) & (legs[1].each(expiry_of) < legs[2].each(expiry_of)),
)
UNITS_AGAINST_THE_INDEX = Condition(
    N_("Options on index units are held against a basket or index futures."), _units_against_the_index
)
NOT_UNITS_AGAINST_THE_INDEX = Condition(
    N_("They are not options on index units held against a basket or index futures."),
    lambda legs: ~_units_against_the_index(legs),
)
NOT_INDEX_OPTION_AND_BASKET = Condition(
    N_("It is not an index option held against a basket."),
    lambda legs: ~all_of(legs, (leg.each(_is_index) for leg in legs)),
)


# Expiries


def _shorts_expire_first(legs: Legs) -> Mask:
    dated = [leg for leg in legs if not leg.role.is_holding]
    pairs = product([leg for leg in dated if leg.role.is_short], [leg for leg in dated if not leg.role.is_short])
    return all_of(legs, (short.each(expiry_of) <= long.each(expiry_of) for short, long in pairs))


def _is_european(contract: Contract, _: Setting) -> bool:
    return isinstance(contract.instrument, Option) and contract.instrument.is_european


def _styles_agree(legs: Legs) -> Mask:
    over_the_counter = any_leg(legs, _is_over_the_counter)
    if not over_the_counter.any():
        return ~over_the_counter
    agree = all_of(legs, ())
    for first, second in combinations(_options(legs), 2):
        european = first.each(_is_european) | second.each(_is_european)
        if first.role.is_short != second.role.is_short:
            short, long = (first, second) if first.role.is_short else (second, first)
            european = long.each(_is_european)  # a long American option covers either style (5783)
            agree &= ~european | short.each(_is_european)
        agree &= ~european | (first.each(expiry_of) == second.each(expiry_of))
    return ~over_the_counter | agree


def _is_near(contract: Contract, setting: Setting) -> bool:
    return (contract.expiry or date.max) <= months_after(setting.day, setting.numbers["nearest_months"])


def _settle_together(legs: Legs) -> Mask:
    return alike(legs, legs, _month) | all_of(legs, (leg.each(_is_near) for leg in legs))


def _is_bill(contract: Contract, _: Setting) -> bool:
    return contract.underlying.asset_class is AssetClass.TREASURY_BILL


def _long_dated_warrant(contract: Contract, setting: Setting) -> bool:
    return isinstance(contract.instrument, Warrant) and _long_dated(contract, setting)


SHORT_EXPIRES_FIRST = Condition(N_("No short leg expires after a long one."), _shorts_expire_first, early=True)
CLIENTS_SHORT_EXPIRES_FIRST = replace(
    SHORT_EXPIRES_FIRST, text=N_("In a client's account, no short leg expires after a long one.")
)
ONE_EXPIRY = Condition(
    N_("The options have one expiry."), lambda legs: alike(legs, _options(legs), expiry_of), early=True
)
BILLS_AT_ONE_EXPIRY = Condition(
    N_("Options on Treasury bills have one expiry."),
    lambda legs: ~legs[0].each(_is_bill) | alike(legs, legs, expiry_of),
)
STYLES_AGREE = Condition(
    N_(
        "With an over-the-counter leg, a European option offsets only at one expiry, unless a long American option "
        "covers it. A long European option never covers a short American one."
    ),
    _styles_agree,
)
SETTLE_TOGETHER = Condition(
    N_("The futures and the options settle in the same month, or all within the two nearest months."),
    _settle_together,
    ("nearest_months",),
)
LONG_DATED_WARRANT = some_leg(
    N_("The warrant expires in nine months or more."), _long_dated_warrant, "long_dated_months"
)
SHORT_DATED_WARRANT = Condition(
    N_("The warrant expires in less than nine months."),
    lambda legs: ~any_leg(legs, _long_dated_warrant),
    ("long_dated_months",),
)
SPONSORED = some_leg(
    N_("A leg is a sponsored option that is European or settled in cash."),
    lambda contract, _: (
        isinstance(option := contract.instrument, Option)
        and option.sponsored
        and (option.is_european or option.cash_settled)
    ),
)
