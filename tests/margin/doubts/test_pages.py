import io

import pytest
from django.core.management import call_command
from django.urls import reverse
from pypdf import PdfReader

from accounts.models import Account
from accounts.uploads.models import Upload
from margin.doubts.confirming import may_confirm
from margin.doubts.models import Confirmation
from margin.runs.models import AccountResult
from tests.desk import DAY
from tests.margin.doubts.scenarios import MON, capital, closes, queue, send
from tests.securities import security


@pytest.fixture
def doubted(desk):
    """Monday's positions lack two of three accounts, and the third is under margin."""
    share = security("XYZ")
    closes(desk, "XYZ", 50, 50)
    send(desk, DAY, [(f"C{number}", 100, share) for number in range(3)])
    send(desk, MON, [("C0", 100, share)], {"C0": -4000})
    return Account.unscoped.get(number="C0")


def test_every_page_and_file_says_that_a_figure_is_provisional(desk, doubted, client):
    client.force_login(desk.user("regulator"))
    firm, account = [desk.alpha.pk], [doubted.pk]

    def get(route, args=(), **query):
        return client.get(reverse(route, args=args), {"date": MON, **query})

    pages = [("home", ()), ("participant", firm), ("account", account), ("requirements", ()), ("margin-calls", ())]
    for name, args in pages:
        assert "lack 2 of the 3 accounts" in get(f"dashboard:{name}", args).text
    for name in ("capital", "requirements", "margin-calls"):
        assert b"rovisional" in get(f"dashboard:{name}", export="csv").getvalue()
    for name, args in (("capital-statement", firm), ("margin-call-notice", account)):
        assert "provisional" in PdfReader(io.BytesIO(get(f"dashboard:{name}", args).getvalue())).pages[0].extract_text()
    result = AccountResult.unscoped.get(date=MON, is_current=True)
    assert get("api:account-results-detail", [result.pk]).json()["doubts"][0]["kind"] == "doubted_positions"
    for route, args in [("capital-results", [capital(desk, MON).pk]), ("participant-changes", firm)]:
        assert client.get(reverse(f"api:{route}-detail", args=args)).json()["is_provisional"]


def test_the_sending_firm_cannot_confirm_and_the_desk_does_so_once(desk, doubted, client, settings):
    settings.CONFIRM_OWN_INPUTS = True  # which a desk with two firms ignores
    (finding,) = queue()
    page, asked = reverse("doubts:confirm", args=[finding.pk]), {"finding": finding.pk, "note": "They left."}
    client.force_login(desk.user("officer"))
    assert page not in client.get(reverse("doubts:queue")).text
    assert "Someone other than the firm" in client.post(page, asked).text
    assert client.post(reverse("api:confirmations-list"), asked, "application/json").status_code == 400
    client.force_login(desk.user("clerk"))
    assert page in client.get(reverse("doubts:queue")).text
    with desk.working():
        assert client.post(reverse("api:confirmations-list"), asked, "application/json").status_code == 201
    assert "not in doubt" in client.post(page, asked).text
    assert (Confirmation.unscoped.count(), capital(desk, MON).standing) == (1, "sound")
    assert "They left." in client.get(reverse("doubts:confirmed")).text
    client.force_login(desk.user("administrator"))
    assert "lack 2 of the 3" in client.get(reverse("admin:doubts_confirmation_changelist")).text


def test_a_firm_that_is_alone_may_be_let_confirm(desk, settings):
    desk.beta.capital_figures.all().delete()
    desk.beta.delete()
    assert not may_confirm(desk.user("officer"))
    settings.CONFIRM_OWN_INPUTS = True
    assert may_confirm(desk.user("officer"))


def test_no_run_is_final_ahead_of_an_accepted_upload(desk, client):
    for firm in (desk.alpha, desk.beta):
        send(desk, DAY, [], firm=firm)
    Upload.unscoped.create(kind="book", participant=desk.alpha, size=1, state="applying", sent_by_firm=True)
    for user, is_final in ((desk.user("regulator"), False), (desk.user("officer", desk.beta), True)):
        client.force_login(user)
        assert ("not final" not in client.get(reverse("dashboard:home")).text) == is_final
        requests = client.get(reverse("api:run-requests-list")).json()["results"]
        assert all(each["is_final"] for each in requests) == is_final


def test_run_day_says_what_is_provisional_and_what_is_not_final(live_desk):
    share = security("XYZ")
    closes(live_desk, "XYZ", 50, 5000)
    send(live_desk, MON, [("F1", 1, share)])
    Upload.unscoped.create(kind="book", participant=live_desk.alpha, size=1, state="applying")
    printed = io.StringIO()
    call_command("run_day", date=MON, stdout=printed)
    assert "is not final" in printed.getvalue()
    assert "Provisional" in printed.getvalue()
