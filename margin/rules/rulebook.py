"""A rulebook is a list of rules and the parameters that they read."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from margin.rules.parameters import Parameter


@dataclass(frozen=True, eq=False)
class Rulebook:
    name: str
    title: str
    parameters: Mapping[str, Parameter]

    def __getitem__(self, name: str) -> Decimal:
        return self.parameters[name].value

    def with_parameters(self, values: Mapping[str, Decimal]) -> Self:
        """The same rules with other numbers: a dated amendment, house rates or an impact study."""
        if unknown := sorted(values.keys() - self.parameters.keys()):
            raise KeyError(f"{self.name} has no parameter named {', '.join(unknown)}")
        changed = {name: replace(self.parameters[name], value=value) for name, value in values.items()}
        return replace(self, parameters={**self.parameters, **changed})
