"""The lines of a daily report: each owner's gross long and short contracts, where either exceeds a threshold."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Q, Sum

from accounts.positions.models import Snapshot
from margin.limits.classes import Classes
from margin.limits.holders.directory import identities
from margin.limits.keys import FIRM, ClassKey, Party
from margin.limits.reports.lines import ClassTotal, Line, naming
from margin.rules.limits.schedule import INDEX_FUTURES_THRESHOLD, THRESHOLDS, TIERED, Category
from rates.products.models import ClearingHouse, Product
from rates.products.models.products import Exchange

_ON_THE_BOURSE = Q(series__product__kind=Product.Kind.OPTION, series__product__clearing_house=ClearingHouse.CDCC) | Q(
    series__product__kind__in=[Product.Kind.FUTURE, Product.Kind.FUTURE_OPTION],
    series__product__futures_exchange=Exchange.BOURSE,
)


def gross_lines(snapshot: Snapshot) -> list[Line]:
    """Nothing nets but the rows of one series in one account."""
    classes, day = Classes(snapshot.date), snapshot.date
    columns = ("account__client", "series__product__underlying", "series__product__kind", "series__kind")
    rows = snapshot.positions.filter(_ON_THE_BOURSE).order_by().values_list("account", "series", *columns)
    held: dict[tuple[Party, ClassKey], Counter[tuple[str, bool]]] = defaultdict(Counter)
    for _, _, client, underlying, product, kind, quantity in rows.annotate(net=Sum("quantity")).iterator():
        key = classes.key_of(underlying, False, snapshot.participant_id)
        # Options and futures on a share or a fund have one threshold.
        if product != Product.Kind.OPTION and classes[key].category not in TIERED:
            key = key._replace(on_future=True)
        held[Party(snapshot.participant_id, client or FIRM), key][kind, quantity > 0] += abs(int(quantity))
    large = {
        (party, key): contracts
        for (party, key), contracts in held.items()
        if max(_gross(contracts, True), _gross(contracts, False)) > _threshold(classes, key)
    }
    return list(_lines(large, classes, day))


def _gross(contracts: Counter[tuple[str, bool]], is_long: bool) -> int:
    return sum(count for (_, side), count in contracts.items() if side == is_long)


def _threshold(classes: Classes, key: ClassKey) -> int:
    found = classes[key]
    is_by_notice = found.threshold != THRESHOLDS[found.category]
    if key.on_future and found.category is Category.INDEX and not is_by_notice:
        return INDEX_FUTURES_THRESHOLD
    return found.threshold.contracts


def _lines(
    large: dict[tuple[Party, ClassKey], Counter[tuple[str, bool]]], classes: Classes, day: date
) -> Iterator[Line]:
    known = identities({party for party, _ in large}, day)
    for (party, key), contracts in large.items():
        for kind in {kind for (kind, _), count in contracts.items() if count}:
            long, short = contracts[kind, True], contracts[kind, False]
            yield Line(
                **naming(party, known[party]),
                group="",
                underlying=classes[key].underlying,
                on_future=key.on_future,
                side=kind,
                equivalent=str(long + short),
                long=long,
                covered=0,
                uncovered=short,
                futures=0,
            )


def gross_totals(lines: list[Line]) -> Iterator[ClassTotal]:
    by_class = defaultdict(list)
    for line in lines:
        by_class[line.underlying, line.on_future, line.side].append(line)
    for (underlying, on_future, side), own in sorted(by_class.items()):
        long, short = sum(line.long for line in own), sum(line.uncovered for line in own)
        counts = {"long": long, "covered": 0, "uncovered": short, "futures": 0}
        yield ClassTotal(underlying=underlying, on_future=on_future, side=side, holders=len(own), **counts)
