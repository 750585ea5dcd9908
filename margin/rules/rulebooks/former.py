"""Helpers that release 0.2.0 had, kept for rulebooks written against it. No rulebook here uses them."""

from collections.abc import Iterable, Iterator, Sequence

from margin.rules import strategies as held
from margin.rules.formulas import futures, hedges
from margin.rules.formulas.basis import as_it_is
from margin.rules.rule import Basis, Formula, Rule, Section, Strategy
from margin.rules.rulebooks import shared

CLIENT_HEDGES = (
    hedges.short_option,
    hedges.short_option,
    hedges.long_call_as_credit,
    hedges.long_put,
    hedges.conversion,
    hedges.reconversion,
)
FIRM_HEDGES = (*CLIENT_HEDGES[:2], hedges.long_call, *CLIENT_HEDGES[3:])


def paragraphs(article: object, letters: str = "abcdef") -> list[str | None]:
    """Return the article's paragraph for each letter, and None for each dash."""
    return [None if letter == "-" else f"{article} {letter})" for letter in letters]


def hedged_options(section: Section, articles: Sequence[str | None], formulas: Sequence[Formula]) -> Iterator[Rule]:
    return shared.options_with_the_underlying(section, *_cited(articles, held.HEDGES, formulas))


def futures_against_options(
    section: Section, articles: Sequence[str | None], basis: Basis = as_it_is
) -> Iterator[Rule]:
    short, long = basis(futures.short_option), futures.long_option
    formulas = (short, short, long, long, basis(futures.conversion), basis(futures.reconversion))
    return shared.options_with_futures(section, *_cited(articles, held.FUTURES_HEDGES, formulas))


def firm_short_options(firms: Section, equities: str, bonds: str, basis: Basis = as_it_is) -> Iterator[Rule]:
    yield from shared.firm_short_equity_options(firms, equities, basis)
    yield from shared.firm_short_bond_options(firms, bonds, basis)


def options_on_futures(section: Section, long: str, short: str, spreads: str, hedges: str) -> Iterator[Rule]:
    yield from shared.long_options_on_futures(section, long)
    yield from shared.short_options_on_futures(section, short)
    yield from shared.spreads_of_options_on_futures(section, spreads)
    yield from shared.options_on_futures_with_futures(section, hedges)


def futures_against_securities(section: Section, shares: str, index: str, units: str, bonds: str) -> Iterator[Rule]:
    yield from shared.futures_with_shares(section, shares)
    yield from shared.futures_with_index_products(section, index)
    yield from shared.baskets_with_units(section, units)
    yield from shared.futures_with_bonds(section, bonds)


def _cited(
    articles: Iterable[str | None], strategies: Iterable[Strategy], formulas: Iterable[Formula]
) -> list[shared.Paragraph]:
    rows = zip(articles, strategies, formulas, strict=True)
    return [(article, strategy, formula) for article, strategy, formula in rows if article is not None]
