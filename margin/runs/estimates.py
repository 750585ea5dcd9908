"""A participant's capital from the book as it stands, without a run. Nothing is stored."""

from datetime import date

from accounts.models import Account
from accounts.scoping import in_scope
from margin.rulebooks.in_force import rulebook_on
from margin.runs import methods
from margin.runs.capital import AccountFigures, capital_from
from margin.runs.guarantees import with_relief
from margin.runs.inputs import inputs_of
from margin.runs.marks import Markets, markets_under
from margin.runs.models import ParticipantResult


@in_scope
def estimate(participant_id: int, day: date, markets: Markets | None = None) -> ParticipantResult:
    rulebook = rulebook_on(day)
    markets = markets or markets_under(rulebook)
    accounts = list(Account.scoped.values_list("pk", flat=True))
    market = markets(day)
    books = with_relief(participant_id, inputs_of(participant_id, accounts, market, rulebook), market, rulebook)
    settings = methods.settings_of(participant_id, day)
    outcomes = methods.compute([book.account for book in books], settings, rulebook, day)
    figures = (AccountFigures.of(outcome.result, book.gaps) for book, outcome in zip(books, outcomes, strict=True))
    return capital_from(figures, participant_id, day, rulebook, markets=markets)
