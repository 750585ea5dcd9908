"""A rulebook is a list of rules and the parameters that they read."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from itertools import count
from typing import Self, TypeVar

from margin.rules.entry import Entry
from margin.rules.parameters import Parameter, Source
from margin.rules.results import Line
from margin.rules.rule import Proviso, Rule

_Citing = TypeVar("_Citing", Line, Entry)


@dataclass(frozen=True, eq=False)
class Rulebook:
    """A position alone takes the first rule that fits it. Every offset that fits is offered to the solver.

    The order of the offsets decides between pairings of equal cost. Rules are tried in the order written, except that
    `tried_first` and `tried_last` move the articles that they list to the front and to the end, in the order listed.
    """

    name: str
    title: str
    parameters: Mapping[str, Parameter]
    write_rules: Callable[[], Iterable[Rule]] = tuple  # called on first use: most processes need one rulebook
    provisos: tuple[Proviso, ...] = ()
    tried_first: tuple[str, ...] = ()
    tried_last: tuple[str, ...] = ()
    citations: Mapping[str, str] = field(default_factory=dict)  # the successor's section for a Bourse article
    gross_customer_margining: bool = False  # the clearing house margins each client's futures apart
    escrow_for_delivery: bool = False  # it has section 5782(3)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return _in_order(self.write_rules, self.tried_first, self.tried_last)

    def __getitem__(self, name: str) -> Decimal:
        return self.parameters[name].value

    def get(self, name: str) -> Decimal | None:
        return self[name] if name in self.parameters else None

    def cite(self, article: str) -> str:
        """Return this rulebook's own number for one of the Bourse's articles."""
        return self.citations.get(article, article)

    def cited(self, item: _Citing) -> _Citing:
        """Return a line, or an entry of the rule reference, under this rulebook's own number."""
        if item.article not in self.citations:
            return item
        return replace(item, article=self.citations[item.article], source=Source.SUCCESSOR)

    def with_parameters(self, values: Mapping[str, Decimal]) -> Self:
        """The same rules with other numbers: a dated amendment, house rates or an impact study."""
        if unknown := sorted(values.keys() - self.parameters.keys()):
            raise KeyError(f"{self.name} has no parameter named {', '.join(unknown)}")
        changed = {name: replace(self.parameters[name], value=value) for name, value in values.items()}
        return replace(self, parameters={**self.parameters, **changed})

    def provisos_of(self, rule: Rule) -> list[tuple[Proviso, Rule]]:
        """Each proviso that may change a rule, with the rule as changed."""
        return [(proviso, _amended(proviso, rule)) for proviso in self.provisos if proviso.concerns(rule)]


@cache
def _in_order(
    write_rules: Callable[[], Iterable[Rule]], first: tuple[str, ...], last: tuple[str, ...]
) -> tuple[Rule, ...]:
    ranks = dict(zip(first, count(-len(first)))) | dict(zip(last, count(1)))
    return tuple(sorted(write_rules(), key=lambda rule: ranks.get(rule.article, 0)))


@cache
def _amended(proviso: Proviso, rule: Rule) -> Rule:
    return proviso.applied_to(rule)


def by_name(*parameters: Parameter) -> dict[str, Parameter]:
    return {parameter.name: parameter for parameter in parameters}
