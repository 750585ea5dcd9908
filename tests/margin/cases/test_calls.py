"""A margin call from issue to its end. `close_of` works out the figures."""

import io
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

from accounts.mail.models import Mail
from margin.cases.calls import service
from margin.cases.calls.trades import least_trades
from margin.cases.models import CallTerms
from margin.cases.tasks import follow_up
from tests.desk import DAY
from tests.margin.cases.conftest import FRIDAY, MONDAY, THURSDAY, TUESDAY, WEDNESDAY, close_of, finding_of
from tests.margin.dashboard.test_pages import words
from tests.securities import holder, result, security


@pytest.fixture
def account(desk):
    account = desk.account("A1", name="Hélène Côté", language="fr")
    close_of(desk, account)
    return account


@pytest.fixture
def call(desk, account):
    return service.issue(finding_of("client_deficiency"), desk.user("officer")).finding


@pytest.fixture
def shown(signed_in):
    def fields(*names):
        (row,) = signed_in("officer").get("/api/v1/margin-calls/").json()["results"]
        return tuple(row[name] for name in names)

    return fields


def test_a_call_ages_falls_due_and_restricts_only_on_the_deadlines_own_figures(desk, account, shown, today, signed_in):
    assert shown("state", "age", "outstanding", "due_on") == ("to_issue", 1, "1600.00", None)
    call = service.issue(finding_of("client_deficiency"), desk.user("officer")).finding
    assert shown("state", "called", "due_on") == ("issued", "1600.00", str(THURSDAY))
    close_of(desk, account, MONDAY, cash="4000")
    assert shown("state", "called", "outstanding") == ("partly_met", "1600.00", "600.00")
    today(THURSDAY)
    follow_up()
    assert shown("state", "age") == ("due", 4)
    today(FRIDAY)
    assert shown("state") == ("overdue",)
    close_of(desk, account, THURSDAY, cash="4000")
    follow_up()
    assert shown("state") == ("restricted",)
    assert "Take only orders that reduce" in words(signed_in("officer").get(f"/accounts/{account.pk}/"))
    assert [each.subject for each in Mail.unscoped.filter(key__startswith="calls").order_by("pk")] == [
        "Margin calls due today: 1",
        "Accounts restricted for an overdue margin call: 1",
    ]
    service.extend(call, desk.user("officer"), date(2005, 10, 31), "A wire is on its way.")
    assert shown("state", "due_on") == ("extended", "2005-10-31")
    assert [each.kind for each in call.entries.all()] == ["issued", "restricted", "extended"]
    past = signed_in("officer").get("/margin-calls/", {"date": MONDAY})
    assert "$600.00 $1,600.00 Partly met 1 Oct 27, 2005" in words(past)


def test_the_deadline_follows_the_firms_terms_and_skips_holidays(desk, account):
    terms = CallTerms(participant=desk.alpha, days=1)
    assert service.deadline_from(date(2005, 10, 7), terms) == date(2005, 10, 11)  # over Thanksgiving
    assert service.deadline_from(date(2005, 10, 8), CallTerms(days=0)) == date(2005, 10, 11)


@pytest.mark.parametrize(
    ("monday", "met_by"),
    [
        ({"cash": "4600"}, {"deposit": "1600.00"}),
        ({"calls": 5, "cash": "2500"}, {"trade": "1600.00"}),  # five bought back for $500 free $1,800
        ({"cash": "4000", "premium": "0.40"}, {"market": "600.00", "deposit": "1000.00"}),
        ({"cash": "5600", "premium": "2.00"}, {"market": "-1000.00", "deposit": "2600.00"}),
    ],
)
def test_a_met_call_stays_on_record_with_what_met_it(desk, account, call, shown, signed_in, monday, met_by):
    close_of(desk, account, MONDAY, **monday)
    follow_up()
    assert shown("state", "outstanding", "met_by") == ("met", None, met_by)
    assert call.entries.filter(kind="met").count() == 1
    officer = signed_in("officer")
    assert "A1" not in words(officer.get("/margin-calls/"))
    assert "A1 Hélène Côté $1,600.00 Met" in words(officer.get("/margin-calls/?state=met"))


def test_what_met_a_call_adds_up_over_its_days_and_follows_a_correction(desk, account, call, shown):
    close_of(desk, account, MONDAY, cash="3900")
    close_of(desk, account, TUESDAY, cash="3900", premium="0.20")
    assert shown("met_by") == ({"deposit": "900.00", "market": "700.00"},)


def test_an_account_that_was_closed_out_is_met(desk, account, call, shown):
    close_of(desk, desk.account("A2"), MONDAY, cash="9000")
    assert shown("state", "met_by") == ("met", {"trade": "1600.00"})


def test_a_call_is_issued_once_and_extended_only_forward_with_a_reason(desk, call, signed_in):
    with pytest.raises(ValidationError, match="already been issued"):
        service.issue(call, desk.user("officer"))
    officer, url = signed_in("officer"), f"/margin-calls/{call.pk}/extend/"
    assert "Choose a day after Oct 27, 2005." in words(officer.post(url, {"due_on": WEDNESDAY, "reason": "Why not."}))
    assert "required" in words(officer.post(url, {"due_on": FRIDAY, "reason": " "}))
    assert call.entries.count() == 1


def test_a_batch_of_notices_is_in_each_clients_language(desk, account, signed_in):
    close_of(desk, desk.account("A2", name="John Smith"), cash="4000")
    officer = signed_in("officer")
    officer.post(
        f"/margin-calls/terms/{desk.alpha.pk}/", {"days": 2, "contact": "Jo, 555-0100", "consequence_en": "We sell."}
    )
    assert officer.get("/margin-calls/?export=pdf").status_code == 404
    ticked = officer.get("/margin-calls/issue/").context["form"].fields["calls"].initial
    queue = officer.post("/margin-calls/issue/", {"calls": ticked})["Location"]
    pages = PdfReader(io.BytesIO(b"".join(officer.get(f"{queue}&export=pdf").streaming_content))).pages
    french, english = (" ".join(page.extract_text().split()) for page in pages)
    for text in ("Échéance 26 oct. 2005", "Jo, 555-0100", "sera restreint", "Déposer 1 600,00 $", "Racheter 5 sur 10"):
        assert text in french
    for text in ("Deadline Oct 26, 2005", "Jo, 555-0100", "We sell.", "Deposit $600.00", "Buy back 2 of 10"):
        assert text in english
    assert ("Page 1 de 1" in french, "Page 1 of 1" in english) == (True, True)


def trades(account):
    return {(each.position.quantity, each.size) for each in least_trades(result(account)).found}


def test_the_least_sale_of_each_share_is_exact(desk):
    """At 50 %, $50,000, $7,000 and $100 of shares need $28,550. Equity of $25,100 leaves $3,450 to find."""
    big, small, tiny = (security(name, close=price, rate=50) for name, price in (("BIG", 10), ("SML", 7), ("TNY", 10)))
    account = holder(desk, (5000, big), (1000, small), (10, tiny), cash=-32_000)
    assert result(account).deficiency == 3450
    assert trades(account) == {(5000, 690), (1000, 986)}  # at $5.00 and $3.50 a share


def test_part_of_a_position_may_do_where_the_whole_would_not(desk):
    """Of 1,000 long calls, 900 protect short ones. Selling any of those would add margin.

    Each spare one needs $100 of time value and $360, and each spread its $50 of net premium: $91,000 in all.
    Equity is $45,100, so the last of the 100 spare calls is the first sale that is enough.
    """
    long, short = desk.series("call", "116", "5.00"), desk.series("call", "117", "4.50")
    account = holder(desk, (1000, long), (-900, short), cash=-49_900)
    assert result(account).deficiency == 45_900
    assert (1000, 100) in trades(account)


def test_a_debit_that_no_trade_can_meet_leaves_the_deposit(desk, signed_in):
    account = holder(desk, (100, security("ABC", close=10, rate=50)), cash=-5000)
    notice = words(signed_in("officer").get(f"/accounts/{account.pk}/margin-call/?date={DAY}"))
    assert "Deposit $4,500.00 No trade in a single position is enough." in notice
    assert "Not issued: this is a draft" in notice
