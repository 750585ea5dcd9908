"""For comparison: the American rules that the circulars set beside their own, completed from Cboe's Margin Manual.

They cover listed options on currencies (the PHLX column of annex 2), shares and indices. What is not an option is
margined as under Rule Nine, so that a comparison shows the option rules alone.
"""

from collections.abc import Iterator
from functools import partial

from margin.rules import conditions as when
from margin.rules import strategies as held
from margin.rules import strikes, unhedged
from margin.rules.account import AccountType
from margin.rules.amounts import parameter
from margin.rules.formulas import alone, american, combinations
from margin.rules.formulas.basis import less_short_values, with_short_values
from margin.rules.formulas.rule_eleven import normal_margin_only
from margin.rules.parameters import Source
from margin.rules.rule import Condition, Formula, Rule, Section
from margin.rules.rulebook import Rulebook, by_name
from margin.rules.rulebooks import numbers, shared
from margin.rules.rulebooks.shared import CURRENCIES, EQUITIES, INDEX_PRODUCTS, INTEREST_RATES
from tabular.wording import N_

_AMERICAN = Source.AMERICAN
_PHLX, _NASD, _SEC, _CBOE = "PHLX 722", "NASD 2520", "SEC 15c3-1", "Cboe 10.3"
_SHARES_AND_INDICES = (*EQUITIES, *INDEX_PRODUCTS)


def _rules() -> Iterator[Rule]:
    clients, firms = Section(AccountType.CLIENT, ()), Section(AccountType.FIRM, ())
    for section in (clients, firms):
        listed = section.citing(_AMERICAN).where(when.LISTED)
        currencies, others = listed.of(*CURRENCIES), listed.of(*_SHARES_AND_INDICES)
        yield from _currency_options(currencies)
        yield from _offsets(currencies, _PHLX)
        yield from currencies.rules(_PHLX, held.SHORT_CALL_HEDGED, normal_margin_only, when.ONE_UNDERLYING)
        yield from _other_options(others)
        yield from _offsets(others, _NASD)
        yield from _further_offsets(others.where(when.ONE_UNDERLYING))
        yield from shared.securities(section, shares="7202", baskets="7202", bonds="7204")
    yield from shared.outright_futures(clients.of(*_SHARES_AND_INDICES), "9122")
    yield from shared.outright_futures(firms.of(*_SHARES_AND_INDICES), "9222")
    yield from shared.outright_futures(clients.of(*INTEREST_RATES), "9322")
    yield from shared.outright_futures(firms.of(*INTEREST_RATES), "9422")


def _currency_options(section: Section) -> Iterator[Rule]:
    yield from section.rules(_PHLX, held.LONG_OPTIONS, alone.paid_in_full, variant="paid_in_full")
    if section.for_clients:
        floored = partial(alone.floored_short_option, floor=parameter("currency_floor"))
        yield from section.rules(_PHLX, held.SHORT_OPTIONS, with_short_values(floored), variant="client")
    else:
        yield from section.rules(_PHLX, held.SHORT_OPTIONS, with_short_values(alone.short_option))


def _other_options(section: Section) -> Iterator[Rule]:
    def long(share: str) -> Formula:
        return partial(american.long_option, share=parameter(share))

    def short(those: Section, rate: str, *conditions: Condition, variant: str = "") -> Iterator[Rule]:
        floor, share = parameter("short_floor"), parameter(rate)
        leveraged = with_short_values(partial(american.leveraged_short_option, floor=floor, rate=share))
        plain = with_short_values(partial(alone.floored_short_option, floor=floor, rate=share))
        code = f"{variant}.leveraged".lstrip(".")
        yield from those.rules(_CBOE, held.SHORT_OPTIONS, leveraged, *conditions, when.LEVERAGED, variant=code)
        yield from those.rules(_NASD, held.SHORT_OPTIONS, plain, *conditions, variant=variant)

    longs = held.LONG_OPTIONS
    if section.for_clients:
        yield from section.rules(_NASD, longs, long("long_dated_share"), when.BEYOND_LONG_DATED, variant="long_dated")
        yield from section.rules(_NASD, longs, alone.paid_in_full, variant="paid_in_full")
    else:
        yield from section.rules(_SEC, longs, long("firm_long_share"))
    indices = section.of(*INDEX_PRODUCTS)
    yield from short(section.of(*EQUITIES), "equity_rate")
    yield from short(indices, "equity_rate", when.SECTOR, variant="sector")
    yield from short(indices, "broad_index_rate", variant="index")


def _offsets(section: Section, article: str) -> Iterator[Rule]:
    yield from section.rules(article, held.COVERED_OPTIONS, alone.covered_option)
    together = section.where(when.ONE_UNDERLYING)
    spreads = together.where(when.CLIENTS_SHORT_EXPIRES_FIRST) if section.for_clients else together
    yield from spreads.rules(article, held.SPREADS, combinations.paid_for(combinations.spread), strikes.CREDIT_SPREAD)
    yield from spreads.rules(
        article, held.SPREADS, less_short_values(american.debit_spread), strikes.DEBIT_SPREAD, variant="debit"
    )
    yield from together.rules(article, held.SHORT_STRADDLE, less_short_values(american.short_straddle))


def _further_offsets(together: Section) -> Iterator[Rule]:
    """Options on shares and indices follow Cboe's manual, which applies a short option's premium to the margin."""
    yield from together.rules(_NASD, held.SHORT_CALL_HEDGED, less_short_values(normal_margin_only))
    yield from together.rules(_CBOE, held.SHORT_PUT_HEDGED, less_short_values(american.covered_put))
    yield from together.rules(_CBOE, held.TWO_SPREADS, less_short_values(american.greatest_loss))


US = Rulebook(
    "us",
    N_("The American rules, for comparison"),
    by_name(
        *numbers.cited(_PHLX, numbers.CURRENCY_FLOOR, source=_AMERICAN),
        *numbers.cited(_NASD, numbers.LONG_DATED_MONTHS, source=_AMERICAN),
        numbers.rate("long_dated_share", "75", _NASD, N_("Share of a long-dated option's value charged"), _AMERICAN),
        numbers.rate("firm_long_share", "50", _SEC, N_("Share of a firm's long option's value charged"), _AMERICAN),
        numbers.rate("equity_rate", "20", _NASD, N_("Rate on a short option on a share or a sector index"), _AMERICAN),
        numbers.rate("broad_index_rate", "15", _NASD, N_("Rate on a short option on a broad index"), _AMERICAN),
        numbers.rate("short_floor", "10", _NASD, N_("Floor on a short option on a share or an index"), _AMERICAN),
        numbers.ESCROW_PAR_SHARE,
        *numbers.IN_EVERY_RULEBOOK,
        *unhedged.PARAMETERS,
    ),
    _rules,
)
