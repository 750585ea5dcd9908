"""The rules for shares, funds, rights and warrants that are in no offset. Every rulebook takes them from CIRO."""

from collections.abc import Iterator
from functools import partial

from margin.rules import conditions as when
from margin.rules import shares
from margin.rules import strategies as held
from margin.rules.contract import Contract
from margin.rules.formulas import alone
from margin.rules.formulas import shares as formulas
from margin.rules.instruments import AssetClass, Eligibility
from margin.rules.masks import every_leg
from margin.rules.parameters import Source
from margin.rules.rule import Condition, Rule, Section, Setting
from margin.rules.rulebooks import numbers
from tabular.wording import N_

_SHARES = (AssetClass.EQUITY, AssetClass.INDEX_UNIT)
_DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
_AT_LEAST = N_("The rate that the rules set for it, or the entered rate if that is higher.")


def _marked(text: str, *eligibilities: Eligibility) -> Condition:
    return every_leg(text, lambda contract, _: contract.underlying.eligibility in eligibilities)


def _is_under_an_offer(contract: Contract, _: Setting) -> bool:
    return contract.underlying.bid is not None and contract.value <= contract.bid_value


_UNDER_AN_OFFER = every_leg(
    N_("It is called for cash, or under a binding cash offer whose conditions are all met, at its price or more."),
    _is_under_an_offer,
)
_ABOVE_PAR = every_leg(
    N_("It is a convertible floating-rate preferred share, above its par value."),
    lambda contract, _: shares.is_above_par(contract.underlying),
    "floating_preferred_share",
)
_INELIGIBLE = _marked(N_("It is not eligible for margin."), Eligibility.NONE)
_ON_OTHER_SHARES = _marked(
    N_("Its shares are listed abroad, or are not eligible for margin."), Eligibility.FOREIGN_INDEX, Eligibility.NONE
)
_WITH_A_RATE = every_leg(
    N_("A margin rate is entered for the warrant."), lambda contract, _: contract.own_rate is not None
)

# CIRO's section, the eligibility, how to say it, and the parameter of its rate.
_KINDS = (
    ("5312", Eligibility.FOREIGN_INDEX, N_("It is in the main index of a foreign exchange."), "foreign_share_rate"),
    ("5313", Eligibility.GUARANTEED, N_("Canada or a province guarantees it."), "guaranteed_share_rate"),
    ("5314", Eligibility.FLOATING_PREFERRED, N_("It is a floating-rate preferred share."), "floating_preferred_share"),
    ("5315", Eligibility.NONE, _INELIGIBLE.text, "ineligible_share_rate"),
    ("5340", Eligibility.CONTROL_BLOCK, N_("It is part of a control block."), "control_block_rate"),
    ("5450", Eligibility.MONEY_MARKET_FUND, N_("It is a money market fund."), "money_market_fund_rate"),
    ("5450", Eligibility.MUTUAL_FUND, N_("It is a mutual fund, whose rate goes by its price."), "share_tier_1_rate"),
    ("5120", Eligibility.OTHER, N_("The desk has no rule for it, and a rate is entered."), ""),
)


def shares_and_warrants(section: Section, article: str = "") -> Iterator[Rule]:
    """Yield the rules, each under CIRO's section unless one `article` stands for them all."""
    successor = section.citing(Source.SUCCESSOR).of(*_SHARES)
    yield from successor.of(*_SHARES, *_DEBT).rules(
        article or "5410", held.LONG_HOLDING, formulas.under_a_cash_offer, _UNDER_AN_OFFER, variant="cash_offer"
    )
    cheap = successor.where(when.CHEAP_SHORT_SHARE)
    least = alone.cheap_short_share
    yield from cheap.rules(article or "5315", held.SHORT_HOLDING, least, _INELIGIBLE, variant="least_ineligible")
    yield from cheap.rules(article or "5310", held.SHORT_HOLDING, least, variant="least")
    yield from successor.rules(article or "5314", held.HOLDINGS, formulas.above_par, _ABOVE_PAR, variant="above_par")
    formula = partial(formulas.at_its_rate, reading=_AT_LEAST)
    for own_section, eligibility, text, rate in _KINDS:
        rates = (each for each in (*numbers.SHARE_RATES, *numbers.OTHER_SHARE_RATES) if each.name == rate)
        marked = successor.resting_on(*rates).where(_marked(text, eligibility))
        yield from marked.rules(article or own_section, held.HOLDINGS, formula, variant=eligibility)
    yield from _listed(section.of(AssetClass.EQUITY).resting_on(*numbers.SHARE_RATES), article or "5310")

    warrants = successor.of(*_SHARES, AssetClass.INDEX, *_DEBT)
    yield from warrants.rules(
        article or "5315", held.WARRANTS, formulas.ineligible_warrant, _ON_OTHER_SHARES, variant="ineligible"
    )
    article = article or "5350"
    yield from warrants.rules(
        article, held.WARRANTS, formulas.warrant_with_a_rate, _WITH_A_RATE, variant="entered_rate"
    )
    yield from warrants.rules(article, held.WARRANTS, formulas.warrant, variant="listed")


def _listed(section: Section, article: str) -> Iterator[Rule]:
    entered = N_("The entered rate, and at least the reduced rate or, under $2, the rate for its price.")
    usual = N_("The rate for its price. From $2, a share on the reduced-margin list bears the reduced rate.")
    yield from section.rules(article, held.HOLDINGS, partial(formulas.at_its_rate, reading=entered), when.RATE_ENTERED)
    yield from section.citing(Source.SUCCESSOR).rules(
        article, held.HOLDINGS, partial(formulas.at_its_rate, reading=usual), variant="usual"
    )
