"""The rules for debt. CIRO cites each section; the Bourse's rulebooks borrow them all under one article."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules.contract import Contract
from margin.rules.debt import kinds
from margin.rules.debt.kinds import ONE_BAND, ONE_ISSUER, OTHER_BANDS, Kind, pairs
from margin.rules.debt.tables import DEBT, debt_rate
from margin.rules.formulas import alone, debt
from margin.rules.instruments import AssetClass
from margin.rules.masks import every_leg
from margin.rules.parameters import Source
from margin.rules.rule import Condition, Formula, Rule, Section, Setting, Strategy
from margin.rules.rulebooks import numbers
from tabular.wording import N_

# Each section of Rule 5200: what it covers, and how it reads.
_SECTIONS = {
    "5210": (
        N_("It is a government's or a municipality's debt."),
        N_(
            "The rate goes by issuer and term. A band starts at 1, 3, 7 and 11 years; under a year, it goes by the day."
        ),
    ),
    "5211": (
        N_("It is a strip of a government's or a municipality's debt."),
        N_("One and a half times the bond's rate, and three times from 20 years."),
    ),
    "5212": (
        N_("It is a government's floating-rate debt."),
        N_("Half of the usual margin on par, plus the usual margin on any value above par."),
    ),
    "5213": (N_("It is backed by mortgages, with a public guarantor."), N_("The guarantor's rate, plus a quarter.")),
    "5214": (
        N_("It is the debt of another non-commercial issuer."),
        N_("One rate for every term. A strip bears one and a half times as much, and three times from 20 years."),
    ),
    "5220": (
        N_("It is a company's debt."),
        N_(
            "The rate goes by term, and a band ends at 1, 3, 7 and 11 years. "
            "The highest rate needs both a price of half of par or less and a rating of B or lower."
        ),
    ),
    "5221": (
        N_("It is convertible."),
        N_(
            "Above par or within a year, the corporate rate on par, plus any value above par. "
            "Otherwise, the corporate rate."
        ),
    ),
    "5222": (N_("It is bank paper."), N_("As for a company's debt, with a lower rate within a year.")),
    "5223": (
        N_("It is a strip of a company's debt."),
        N_("One and a half times the bond's rate, and three times beyond 20 years. A low rating raises it."),
    ),
    "5225": (
        N_("It is a company's floating-rate debt."),
        N_("Half of the usual margin on par, plus the usual margin on any value above par."),
    ),
    "5226": (N_("It is an income bond."), N_("The lower rate needs two years of interest paid in full.")),
    "5227": (
        N_("It is backed by mortgages, with a commercial guarantor."),
        N_("The guarantor's rate, plus a quarter."),
    ),
    "5230": (N_("It is in default, or rated D."), N_("One rate, whatever the issuer and the term.")),
}

_CANADA, _STATES, _PROVINCE, _CORPORATE = [Kind.CANADA], [Kind.UNITED_STATES], [Kind.PROVINCE], [Kind.CORPORATE]
_CANADIAN = _CANADA + _PROVINCE
_NATIONAL = [Kind.CANADA, Kind.UNITED_STATES, Kind.OTHER_NATIONAL]
_GOVERNMENTS = [*_NATIONAL, Kind.PROVINCE, Kind.WORLD_BANK]
_MUNICIPAL = [Kind.MUNICIPAL, Kind.HIGH_MUNICIPAL]
_CANADA_STRIP, _PROVINCE_STRIP, _FUTURES = [Kind.CANADA_STRIP], [Kind.PROVINCE_STRIP], [Kind.BOND_FUTURES]


def _under(number: str, text: str) -> Condition:
    def is_under(contract: Contract, setting: Setting) -> bool:
        return contract.underlying.asset_class in DEBT and debt_rate(contract.underlying, setting).section == number

    return every_leg(text, is_under)


_UNDER = {number: _under(number, text) for number, (text, _) in _SECTIONS.items()}


def holdings(section: Section, article: str) -> Iterator[Rule]:
    """Yield the rules for debt in no offset. If `article` is CIRO's 5210, each rule cites its own section."""
    section = section.of(*DEBT)
    tables = section.citing(Source.SUCCESSOR).resting_on(*numbers.BOND_RATES)
    for number, (_, reading) in _SECTIONS.items():
        yield from tables.rules(
            number if article in _SECTIONS else article,
            held.HOLDINGS,
            partial(debt.at_the_sections_rate, reading=reading),
            _UNDER[number],
            variant="usual" if number == "5210" else f"debt_{number}",
        )
    yield from section.rules(article, held.HOLDINGS, alone.security)


def _by_value(
    section: Section,
    article: str | None,
    number: str,
    variant: str,
    strategies: Strategy | tuple[Strategy, ...],
    formula: Formula,
    *conditions: Condition,
) -> Iterator[Rule]:
    section = section.citing(Source.SUCCESSOR)
    for rule in section.rules(article or number, strategies, formula, *conditions, kinds.ONE_CURRENCY, variant=variant):
        reading = N_("The legs offset in equal market values. Futures serve in whole contracts.")
        yield replace(rule, charge=rule.charge.noting(reading), by_value=True)


def bonds_with_bonds(section: Section, article: str | None = None) -> Iterator[Rule]:
    """Yield the offsets between two debt securities, under `article` or else each under its own section."""
    rules = partial(_by_value, section.of(*DEBT), article)
    pair, derived = held.DEBT_PAIR, held.DERIVED_DEBT_PAIRS

    governments = pairs(N_("Both are in category (i) or (ii) of section 5210."), (_GOVERNMENTS, _GOVERNMENTS))
    yield from rules("5611", "within_a_year", pair, debt.difference, governments, ONE_ISSUER, kinds.FIRST_BAND)
    yield from rules("5612", "net", pair, debt.net_position, governments, ONE_ISSUER, ONE_BAND, kinds.LATER_BAND)
    canadian = pairs(N_("Each is Canada's or a province's."), (_CANADIAN, _CANADIAN))
    yield from rules("5613", "other_bands", pair, debt.half_the_greater, canadian, kinds.DATED, OTHER_BANDS)
    close = pairs(
        N_("They are of two of these: Canada, a province, and a Canadian municipality rated A or higher."),
        (_CANADA, _PROVINCE),
        (_CANADIAN, [Kind.HIGH_MUNICIPAL]),
    )
    yield from rules("5614", "close_issuers", pair, debt.half_the_greater, close, ONE_BAND)
    distant = pairs(
        N_("They are of two of these: Canada or a province, the United States, and a Canadian municipality."),
        (_STATES, _CANADIAN + _MUNICIPAL),
        (_CANADIAN, _MUNICIPAL),
    )
    yield from rules("5614", "other_issuers", pair, debt.the_greater, distant, ONE_BAND)

    stripped = pairs(
        N_("One is a strip and the other a bond, of a province or of a government in category (i) of section 5210."),
        ([Kind.CANADA_STRIP, Kind.FOREIGN_STRIP, Kind.PROVINCE_STRIP], _NATIONAL + _PROVINCE),
        in_order=True,
    )
    yield from rules("5615", "own_strip", derived, debt.excess_over_the_bond, stripped, ONE_ISSUER, ONE_BAND)
    crossed = pairs(
        N_("One is Canada's and the other a province's, and at least one is a strip."),
        (_CANADA + _CANADA_STRIP, _PROVINCE_STRIP),
        (_PROVINCE, _CANADA_STRIP),
    )
    yield from rules("5615", "other_strip", pair, debt.half_the_total, crossed, ONE_BAND)
    strips = pairs(
        N_("Both are strips of Canada, or both of provinces."),
        (_CANADA_STRIP, _CANADA_STRIP),
        (_PROVINCE_STRIP, _PROVINCE_STRIP),
    )
    yield from rules("5615", "two_strips", pair, debt.difference, strips, ONE_BAND)
    pooled = pairs(
        N_("One is a mortgage-backed security that Canada guarantees, and the other is Canada's debt."),
        ([Kind.CANADA_MORTGAGES], _CANADA),
        in_order=True,
    )
    yield from rules("5616", "mortgages", derived, debt.excess_over_the_bond, pooled, ONE_BAND, kinds.AT_A_DISCOUNT)
    yield from rules("5616", "prepayable", derived, debt.the_greater, pooled, ONE_BAND, kinds.AT_A_PREMIUM)

    companies = pairs(N_("Both are a company's debt, rated A or higher and not convertible."), (_CORPORATE, _CORPORATE))
    yield from rules("5621", "one_company", pair, debt.the_greater, companies, ONE_ISSUER, ONE_BAND)
    company_strip = pairs(
        N_("One is a company's debt, rated A or higher and not convertible, and the other is a strip of such debt."),
        (_CORPORATE, [Kind.CORPORATE_STRIP]),
    )
    yield from rules("5623", "company_strip", pair, debt.the_greater_up_to_a_rate, company_strip, ONE_ISSUER, ONE_BAND)
    mixed = pairs(
        N_(
            "One is a company's debt, rated A or higher and not convertible. "
            "The other is that of Canada, a province or the United States."
        ),
        (_CORPORATE, _CANADIAN + _STATES),
    )
    yield from rules("5631", "company_and_government", pair, debt.the_greater, mixed, ONE_BAND)


def bonds_with_futures(section: Section, article: str | None = None) -> Iterator[Rule]:
    """Yield the offsets between debt and futures, under `article` or else each under its own section."""
    section = section.of(*DEBT).citing(Source.SUCCESSOR)
    hedges = held.FUTURES_AGAINST_HOLDING
    if section.for_clients:
        section = section.where(kinds.NOT_GROSS_MARGINED) if article is None else section
    else:
        yield from section.rules(
            article or "5671",
            hedges,
            debt.same_security,
            when.ONE_UNDERLYING,
            kinds.HOLDS_A_CANADA,
            variant="same_debt",
        )
    rules = partial(_by_value, section, article)

    canada = pairs(N_("Canada's debt is held against Canada bond futures."), (_FUTURES, _CANADA))
    yield from rules("5617", "canada_net", hedges, debt.net_position, canada, ONE_BAND)
    yield from rules("5618", "canada_other_bands", hedges, debt.half_the_greater, canada, OTHER_BANDS)
    province = pairs(N_("A province's debt is held against Canada bond futures."), (_FUTURES, _PROVINCE))
    yield from rules("5618", "province", hedges, debt.half_the_greater, province)
    municipal = pairs(
        N_("A Canadian municipality's debt, rated A or higher, is held against Canada bond futures."),
        (_FUTURES, [Kind.HIGH_MUNICIPAL]),
    )
    yield from rules("5618", "municipality", hedges, debt.half_the_greater, municipal, ONE_BAND)
    company = pairs(
        N_("A company's debt, rated A or higher and not convertible, is held against Canada bond futures."),
        (_FUTURES, _CORPORATE),
    )
    yield from rules("5624", "company", hedges, debt.the_greater, company, ONE_BAND)
    acceptances = pairs(
        N_("Bank acceptances, rated A or higher, are held against BAX futures."),
        ([Kind.ACCEPTANCE_FUTURES], [Kind.ACCEPTANCE]),
    )
    with_rates = section.of(*DEBT, AssetClass.INTEREST_RATE)
    yield from _by_value(with_rates, article, "5622", "acceptances", hedges, debt.net_position, acceptances, ONE_BAND)
