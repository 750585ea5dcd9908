"""The parts of a margin-call notice that come from the call: its deadline, contact, consequence and ways to meet it."""

from django.db.models import Q
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.models import Account
from margin.cases.calls.service import deadline_from
from margin.cases.calls.states import State, calls
from margin.cases.calls.trades import least_trades
from margin.cases.models import CallTerms, CaseEntry
from margin.cases.thread import name_of
from margin.findings.models import Finding
from margin.limits import clock
from margin.pages.explaining import Leg
from margin.rules.storage import leg_to_json
from margin.runs.models import AccountResult
from tabular.web import formats
from tabular.web.pdf import Document


def language_of(account: Account) -> str:
    """Return the client's language or, if it is not on record, the reader's."""
    return (account.client and account.client.language) or get_language()


def add_terms(document: Document, result: AccountResult) -> None:
    """Add the deadline, the contact and the consequence. Before issue, the deadline is the one that issue would set."""
    today, terms = clock.today(), CallTerms.of(result.participant_id)
    findings = Finding.unscoped.filter(account=result.account_id, opened_on__lte=result.date)
    call = calls(findings.filter(Q(closed_on=None) | Q(closed_on__gt=result.date)), today).first()
    issue = call and call.entries.filter(kind=CaseEntry.Kind.ISSUED).last()
    contact = terms.contact
    if issue and not contact:
        contact = ", ".join(filter(None, (name_of(issue.author), issue.author.email)))
    facts = [
        (_("Issued on"), issue.day if issue else _("Not issued: this is a draft")),
        (_("Deadline"), call.due_on if call and issue else deadline_from(today, terms)),
        (_("Contact"), contact or result.participant.name),
    ]
    if issue and issue.amount != result.deficiency:
        facts.insert(1, (_("Amount called"), formats.money(issue.amount)))
    if call and call.state in (State.RESTRICTED, State.MET):
        facts.append((_("Status"), State(call.state).label))
    document.facts(facts)
    document.paragraph(
        (terms.consequence_fr if get_language() == "fr" else terms.consequence_en)
        or _(
            "If this call is not met by the deadline, your account will be restricted to orders that reduce its "
            "margin, and we may close positions as your account agreement allows."
        )
    )


def ways(result: AccountResult) -> tuple[list[str], str]:
    """Return each way to meet a call, any one of which is enough, and a caution about the trades."""
    deposit = _("Deposit %(amount)s") % {"amount": formats.money(result.deficiency)}
    trades = least_trades(result)
    if trades is None:
        return [deposit], _("The trades that would meet this call could not be computed.")
    found = [deposit]
    for position, size in trades.found:
        leg = Leg(leg_to_json(position))
        words = (
            _("Sell %(size)s of %(held)s: %(name)s")
            if leg.quantity > 0
            else _("Buy back %(size)s of %(held)s: %(name)s")
        )
        name = " · ".join(filter(None, (leg.name, leg.cover)))
        found.append(words % {"size": formats.number(size), "held": formats.number(leg.size), "name": name})
    caution = (
        _("Trades are at the closing prices of %(day)s, before commissions, with the proceeds in Canadian dollars.")
        % {"day": formats.day(result.date)}
        if trades.found
        else _("No trade in a single position is enough.")
    )
    if trades.tried < trades.held:
        caution += " " + _("Only the %(number)s positions with the most margin were tried.") % {"number": trades.tried}
    return found, caution


def add_ways(document: Document, result: AccountResult) -> None:
    found, caution = ways(result)
    document.heading(_("Ways to meet the call"))
    document.table([_("Any one of these is enough")], [[way] for way in found])
    document.paragraph(caution)
