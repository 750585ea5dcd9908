"""Debt offsets by market value: every count of whole contracts is tried, and the best flow of dollars for each."""

from fractions import Fraction as F
from functools import cache
from itertools import combinations

from tests.margin.rules.debt.oracle import kind


def worth(leg):
    return leg.V if "f" in leg.code else leg.U


def matches(legs, book):
    """Each is two ends and the saving on a dollar. An end is a leg, and for futures the paragraph that they serve."""
    for (first, a), (second, b) in combinations(enumerate(legs), 2):
        if found := book.by_value(a, b):
            saving = book.alone(a) / worth(a) + book.alone(b) / worth(b) - found[1]
            bond = a.held.underlying
            paragraph = (kind(bond), found[0]) if "f" in b.code else None
            ends = (first, None), (second, paragraph)
            yield (*(ends[::-1] if a.short else ends), saving)


def most_saved(offsets, matches, legs):
    pools = sorted({end for match in matches for end in match[:2] if end[1]})

    @cache
    def with_offsets(left, start):
        best = with_pools(left, ())
        for number, (takes, saving) in enumerate(offsets[start:], start):
            if min(after := tuple(have - take for have, take in zip(left, takes, strict=True))) >= 0:
                best = max(best, saving + with_offsets(after, number))
        return best

    def with_pools(left, counts):
        if len(counts) == len(pools):
            bonds = {(at, None): have for at, have in enumerate(left) if "a" in legs[at][0].code}
            units = bonds | dict(zip(pools, counts, strict=True))
            return flow(tuple((end, count * worth(legs[end[0]][0])) for end, count in units.items()))
        at = pools[len(counts)][0]
        free = left[at] - sum(count for pool, count in zip(pools, counts, strict=False) if pool[0] == at)
        return max(with_pools(left, (*counts, count)) for count in range(int(free) + 1))

    @cache
    def flow(room):
        return best_flow(matches, dict(room))

    return with_offsets(tuple(quantity for _, quantity in legs), 0)


def best_flow(matches, room):
    """Push dollars from longs to shorts along the best path, until none gains. Futures must be filled, or it is 0."""
    bonus, flows = 1000, [F(0)] * len(matches)
    gains = [saving + bonus * bool(long[1] or short[1]) for long, short, saving in matches]
    while True:
        paths = {long: (0, long, ()) for long, _, _ in matches if room[long]}
        for _ in room:
            for number, (long, short, _) in enumerate(matches):
                for here, there, sign in [(long, short, 1)] + [(short, long, -1)] * bool(flows[number]):
                    if here in paths:
                        gain, start, steps = paths[here]
                        if there not in paths or gain + sign * gains[number] > paths[there][0]:
                            paths[there] = gain + sign * gains[number], start, (*steps, (number, sign))
        ends = [short for _, short, _ in matches if room[short] and short in paths and paths[short][0] > 0]
        if not ends:
            filled = not any(dollars for end, dollars in room.items() if end[1])
            return filled * sum(dollars * match[2] for dollars, match in zip(flows, matches, strict=True))
        end = max(ends, key=lambda short: paths[short][0])
        _, start, steps = paths[end]
        dollars = min(room[start], room[end], *(flows[number] for number, sign in steps if sign < 0))
        room[start] -= dollars
        room[end] -= dollars
        for number, sign in steps:
            flows[number] += sign * dollars
