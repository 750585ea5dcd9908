"""The guarantees that a portfolio file declares in its column `guarantor`."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from margin.rules.account import Account
from margin.rules.guarantees import Guarantee, reliefs_of, unknown_reliefs
from margin.rules.results import Result


def with_relief(
    results: list[Result], guarantees: Sequence[Guarantee], compute: Callable[[Sequence[Account]], list[Result]]
) -> list[Result]:
    """Return the results, with each guaranteed account computed again under its share of the guarantor's excess."""
    if not guarantees:
        return results
    by_name = {result.account.name: result for result in results}
    reliefs = reliefs_of(guarantees, by_name)
    unknown = unknown_reliefs(guarantees, by_name, reliefs)
    relieved = compute([replace(by_name[name].account, reliefs=its) for name, its in reliefs.items()])
    by_name |= {result.account.name: result for result in relieved}
    by_name |= {name: Result(by_name[name].account, None, None, None, (gap,)) for name, gap in unknown.items()}
    return list(by_name.values())
