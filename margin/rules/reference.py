"""The rule reference, generated from the rulebooks themselves."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from margin.rules import guarantees, special, unhedged
from margin.rules.entry import Entry
from margin.rules.rule import Rule
from margin.rules.rulebook import Rulebook
from margin.rules.scan import entries as scans


@lru_cache(maxsize=16)
def entries(rulebook: Rulebook) -> tuple[Entry, ...]:
    """Every rule that can produce a line, by article. No two have the same article and rule code."""
    found: dict[tuple[str, str], Entry] = {}
    for rule in _with_provisos(rulebook):
        entry = _entry(rule, rulebook)
        key = entry.article, entry.rule
        found[key] = _joined(found[key], entry) if key in found else entry
    for shared in (*special.ENTRIES, *guarantees.ENTRIES, *unhedged.ENTRIES, *scans.ENTRIES):
        if rulebook.name == "ciro" and shared.rule.startswith("tims"):  # section 5776 allows only SPAN
            continue
        known = tuple(name for name in shared.parameters if name in rulebook.parameters)
        entry = rulebook.cited(replace(shared, parameters=known))
        key = entry.article, entry.rule
        found[key] = _joined(found[key], entry) if key in found else entry
    return tuple(sorted(found.values(), key=lambda entry: _in_numerical_order(entry.article)))


def find(rulebook: Rulebook, article: str, rule: str) -> Entry | None:
    """Return the reference entry for a stored line's article and rule code, or None."""
    return _index(rulebook).get((rulebook.cite(article), rule))


@lru_cache(maxsize=16)
def _index(rulebook: Rulebook) -> dict[tuple[str, str], Entry]:
    return {(entry.article, entry.rule): entry for entry in entries(rulebook)}


def _with_provisos(rulebook: Rulebook) -> Iterator[Rule]:
    for rule in rulebook.rules:
        yield rule
        yield from (amended for _, amended in rulebook.provisos_of(rule))


def _entry(rule: Rule, rulebook: Rulebook) -> Entry:
    named = [figure.name for figure in rule.figures if figure.leg is None]
    named += [name for condition in rule.conditions for name in condition.parameters]
    named += rule.parameters
    return Entry(
        rule=rule.code,
        article=rule.article,
        title=rule.title,
        formula=rule.formula,
        reading=rule.charge.reading,
        parameters=tuple(name for name in dict.fromkeys(named) if name in rulebook.parameters),
        source=rule.source,
        requirement_formula=rule.requirement_formula,
        conditions=tuple(dict.fromkeys(condition.text for condition in rule.conditions)),
        account_types=(rule.account_type,),
        classes=rule.classes,
        further_readings=rule.charge.further_readings,
    )


def _joined(first: Entry, second: Entry) -> Entry:
    """Merge the entries of a rule that one article gives for both clients and firms, or for several classes."""
    if (first.formula, first.requirement_formula, first.source) != (
        second.formula,
        second.requirement_formula,
        second.source,
    ):
        raise ValueError(f"Two different rules are both {first.rule} under {first.article}.")
    return replace(
        first,
        account_types=tuple(dict.fromkeys(first.account_types + second.account_types)),
        classes=tuple(dict.fromkeys(first.classes + second.classes)),
        conditions=tuple(dict.fromkeys(first.conditions + second.conditions)),
    )


def _in_numerical_order(article: str) -> list[str]:
    return [part.zfill(6) if part.isdigit() else part for part in re.split(r"(\d+)", article)]
