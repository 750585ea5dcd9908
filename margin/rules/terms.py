"""Wording a stored line's arithmetic: the label and the unit of each term."""

import re
from collections.abc import Callable
from typing import NamedTuple

from margin.rules import guarantees, special, unhedged
from margin.rules.legs import FIGURES, LEG_NAMES, TRACKING_RATE
from margin.rules.parameters import Term, Unit
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.scan import entries as scans
from tabular.wording import N_, Message

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Wording(NamedTuple):
    label: Message
    unit: Unit


def _glossary() -> dict[str, Wording]:
    parameters = {
        name: Term(each.title, each.unit) for book in RULEBOOKS.values() for name, each in book.parameters.items()
    }
    plain = {
        **parameters,
        **unhedged.TERMS,
        **special.TERMS,
        **guarantees.TERMS,
        **scans.TERMS,
        **FIGURES,
        TRACKING_RATE.code: Term(N_("Tracking-error rate"), Unit.RATE),
        "stated": Term(N_("Stated amount")),
    }
    of_legs = {
        f"{leg}_{name}": Wording(Message("{figure} ({leg})", figure=Message(term.label), leg=Message(label)), term.unit)
        for leg, label in LEG_NAMES.items()
        for name, term in FIGURES.items()
    }
    return of_legs | {code: Wording(Message(term.label), term.unit) for code, term in plain.items()}


TERMS = _glossary()


def fill(formula: str, word: Callable[[str], str]) -> str:
    """Return the formula with each `{code}` replaced, for example by the term's label or by its value."""
    return _PLACEHOLDER.sub(lambda found: word(found[1]), formula)


def codes_in(formula: str) -> list[str]:
    return list(dict.fromkeys(_PLACEHOLDER.findall(formula)))
