"""What the overview tells a regulator at a glance, and an officer of the work that is left."""

from datetime import date

from accounts.positions.models import Snapshot
from margin.findings.kinds import Detection
from margin.findings.service import report
from margin.limits import findings as limits
from margin.limits.reports.findings import OVERDUE
from margin.runs.models import RunRequest
from tabular.wording import Message
from tests.accounts.uploads.sending import send
from tests.desk import DAY
from tests.margin.dashboard.test_pages import MONDAY, exported, words


def test_each_concern_counts_the_findings_that_its_link_lists(desk, short_calls, signed_in):
    for kind in (limits.BREACH, limits.MARKET_BREACH, limits.NEAR, OVERDUE):
        report(desk.alpha.pk, DAY, Detection(kind, Message("Seen.")))
    regulator = signed_in("regulator")
    overview = regulator.get("/")
    assert "Limit breaches 2 2 to acknowledge Late reports 1 1 to acknowledge Rate violations 0" in words(overview)
    assert [len(exported(regulator, f"{each['url']}&export=csv")) for each in overview.context["concerns"]] == [2, 1, 0]
    assert "Kind Limit breaches" in words(regulator.get(overview.context["concerns"][0]["url"]))


def test_the_data_is_complete_only_when_whole_and_recent(desk, short_calls, signed_in, settings):
    regulator = signed_in("regulator")
    assert "data Stale 2 of 2 received" in words(regulator.get("/"))
    settings.IS_DEMO = True  # whose figures do not age
    assert "data Complete" in words(regulator.get("/"))
    RunRequest.unscoped.create(date=DAY, cause="book", participant=desk.beta)
    assert "data Stale" in words(regulator.get("/"))
    desk.participant("GAMMA")
    assert "data Incomplete 2 of 3 received" in words(regulator.get("/"))


def test_the_arrows_step_through_the_days_that_have_results(desk, short_calls, signed_in):
    with desk.working():
        desk.cash(short_calls, "1", MONDAY)
        desk.hold(short_calls, 1, desk.usd, day=MONDAY)
    regulator = signed_in("regulator")
    pages = [regulator.get("/", {"date": day}).context for day in (DAY, date(2005, 10, 22), MONDAY)]
    assert [(page["day_before"], page["day_after"]) for page in pages] == [(None, MONDAY), (DAY, MONDAY), (DAY, None)]


def test_an_officer_sees_what_is_left_to_do(desk, short_calls, signed_in):
    officer = signed_in("officer")

    def states(day):
        return [step.state for step in officer.get("/", {"date": day}).context["agenda"][:4]]

    assert states(DAY) == ["On record", "On record", "Nothing to mend", "Outstanding: 1"]
    send("clients", b"reference,name\n,Nobody\n", desk.user("officer"))
    assert states(MONDAY) == ["To send", "To send", "Refused", "Not known yet"]
    send("clients", b"reference,name\nC9,Somebody\n", desk.user("officer"))
    assert states(MONDAY)[2] == "Nothing to mend"


def test_the_margin_calls_add_up_and_say_what_they_leave_out(desk, short_calls, signed_in):
    with desk.working():
        desk.hold(desk.account("A2"), -1, desk.series("put", "110"))  # which has no price
    desk.participant("GAMMA")
    page = words(signed_in("regulator").get("/margin-calls/"))
    assert "Margin calls 1 Amount to deposit $1,700,000.00" in page
    assert "1 account could not be computed" in page
    assert "No figures on Oct 21, 2005 for GAMMA." in page
    rival = words(signed_in("officer", desk.beta).get("/margin-calls/"))
    assert not [text for text in ("GAMMA", "1,700,000", "1 account could not") if text in rival]


def test_a_notice_is_printed_in_the_clients_language(short_calls, signed_in):
    notice = words(signed_in("officer").get(f"/accounts/{short_calls.pk}/margin-call/?language=fr"))
    assert "Montant à déposer 1 700 000,00 $" in notice
    assert "Page 1 de 1" in notice


def test_equity_is_traced_to_cash_and_positions_and_shown_on_the_clients_page(short_calls, signed_in):
    officer = signed_in("officer")
    account = words(officer.get(f"/accounts/{short_calls.pk}/"))
    assert "dollars $600,000.00 Net market value of the positions −$500,000.00 Equity $100,000.00" in account
    client = words(officer.get(f"/clients/{short_calls.client_id}/"))
    assert "A1 Under margin $1,800,000.00 $100,000.00 $1,700,000.00" in client


def test_a_list_names_a_filter_that_has_no_box_but_not_to_a_rival(desk, short_calls, signed_in):
    url = f"/accounts/?client={short_calls.client_id}"
    assert "Client Hélène Côté" in words(signed_in("officer").get(url))
    assert "Hélène" not in words(signed_in("officer", desk.beta).get(url))


def test_a_replaced_version_of_the_positions_says_so(desk, short_calls, signed_in):
    versions = Snapshot.unscoped.filter(participant=desk.alpha, kind="positions")
    officer, url = signed_in("officer"), f"/positions/?date={DAY}&snapshot={versions.get().pk}"
    assert "replaced this version" not in words(officer.get(url))
    versions.update(is_current=False)
    assert "replaced this version" in words(officer.get(url))
