"""Two days of one book, and short ways to read the change between them."""

from datetime import date

from margin.changes.accounts import account_change
from margin.changes.participants import participant_change
from margin.changes.periods import History
from tests.desk import DAY

FRIDAY, MONDAY = DAY, date(2005, 10, 24)


def of_account(account, earlier="", later=""):
    history = History(account.participant_id, account)
    return _adding_up(account_change(history, history.period(str(earlier), str(later))))


def of_participant(participant, earlier="", later=""):
    history = History(participant.pk)
    return _adding_up(participant_change(history, history.period(str(earlier), str(later))))


def _adding_up(change):
    for place, total in enumerate(change.change if change.parts else ()):
        assert total is None or sum(figures[place] for figures in change.parts.values()) == total
    return change


def moved(change, figure="requirement"):
    return {part.value: getattr(by, figure) for part, by in change.parts.items() if getattr(by, figure)}
