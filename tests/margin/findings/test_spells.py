"""Whatever the order of the days, there is one finding for each unbroken spell of a cause."""

import random
from datetime import timedelta

import pytest

from margin.cases.service import write
from margin.findings import service
from margin.findings.models import Finding, open_on
from tests.margin.findings.test_service import (
    MONDAY,
    THURSDAY,
    TROUBLE,
    TUESDAY,
    WEDNESDAY,
    _kinds,  # noqa: F401
    check,
    detection,
    spans,
)


def spells_of(verdicts):
    found = []
    for day, verdict in sorted(verdicts.items()):
        is_open = bool(found) and found[-1][1] is None
        if verdict == "seen" and not is_open:
            found.append((day, None))
        elif verdict == "clear" and is_open:
            found[-1] = (found[-1][0], day)
    return found


@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_checks_leaves_the_spells_of_the_last_verdicts(desk, seed):
    chance, verdicts, regulator = random.Random(seed), {}, desk.user("regulator")
    acknowledged = set()
    for _ in range(50):
        day, verdict = MONDAY + timedelta(chance.randrange(7)), chance.choice(["seen", "seen", "clear", "unknown"])
        undecided = [(TROUBLE, "")] if verdict == "unknown" else []
        service.reconcile("test", desk.alpha.pk, day, [detection()] if verdict == "seen" else [], undecided=undecided)
        # Missing data does not take back what was seen.
        if (verdicts.get(day), verdict) != ("seen", "unknown"):
            verdicts[day] = verdict
        expected = spells_of(verdicts)
        assert [span for span in spans() if span[0] != span[1]] == expected
        shown = open_on(Finding.unscoped.all(), day).count()
        assert shown == sum(first <= day and (end is None or day < end) for first, end in expected)
        if chance.random() < 0.2 and (finding := Finding.unscoped.filter(acknowledged_at=None).last()):
            service.acknowledge(finding, regulator, note := f"Note {len(acknowledged)}")
            acknowledged.add(note)
        rows = Finding.unscoped.values_list("note", "earlier_acknowledgements")
        assert acknowledged <= {text for note, lapsed in rows for text in (note, *(each["note"] for each in lapsed))}


def test_two_acknowledged_findings_that_join_both_stay_on_record(desk):
    for day, amount in [(MONDAY, 10), (TUESDAY, None), (WEDNESDAY, 5), (THURSDAY, 5)]:
        check(desk, day, amount)
    first, second = Finding.unscoped.order_by("pk")
    for finding in (first, second):
        service.acknowledge(finding, desk.user("regulator"), "Seen")
    check(desk, TUESDAY, 7)
    assert list(Finding.unscoped.order_by("pk").values_list("pk", "continued_in")) == [
        (first.pk, second.pk),
        (second.pk, None),
    ]
    assert list(second.observations.values_list("amount", flat=True)) == [10, 7, 5, 5]


def test_findings_that_join_keep_both_their_threads(desk):
    for day, amount in [(MONDAY, 10), (TUESDAY, None), (WEDNESDAY, 5)]:
        check(desk, day, amount)
    for finding in Finding.unscoped.all():
        write(finding, desk.user("regulator"), f"On {finding.opened_on}")
    check(desk, TUESDAY, 7)
    assert {entry.text for entry in Finding.unscoped.get().entries.all()} >= {f"On {MONDAY}", f"On {WEDNESDAY}"}
