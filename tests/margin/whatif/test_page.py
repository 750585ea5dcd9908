from decimal import Decimal

import pytest
from django.utils import translation

from margin.whatif.draft import plain_number
from tests.browsing import faults, sign_in

SHORT, LONG = "USX 051216C120.00", "USX 051216C121.00"


def test_legs_are_added_and_removed_without_a_script(officer, spread):
    asked = {"symbol": SHORT, "quantity": "-10", "new_side": "buy", "new_quantity": "10", "new_symbol": LONG.lower()}
    assert officer.get("/what-if/", asked | {"add": 1}).context["answer"].after.requirement == 600
    both = {"symbol": [SHORT, LONG], "quantity": ["-10", "10"]}
    assert officer.get("/what-if/", both | {"remove": 1}).context["answer"].after.requirement == 3600


def test_a_leg_that_cannot_be_added_stays_where_it_was_typed(officer, spread):
    page = officer.get("/what-if/", {"account": spread.pk, "add": 1, "new_quantity": 1, "new_symbol": "NOPE"})
    assert page.context["new"]["fault"] == "No series or underlying has this symbol."
    assert page.context["answer"].change == 0


def test_a_faulty_figure_is_named_and_can_be_mended(officer, spread):
    page = officer.get("/what-if/", {"symbol": SHORT, "quantity": "ten"})
    assert list(page.context["faults"]) == [f"{SHORT}, Quantity: A valid number is required."]
    assert 'value="ten"' in page.text
    assert "answer" not in page.context


@pytest.mark.parametrize(
    "query",
    [
        "date=1850-01-01",
        "date=soon&rulebook=none&account_type=x&deposit=NaN",
        "quantity=1&price=1e99&spot=0",
        "symbol=<b>&quantity=1&underlying=<i>&class=bond",
        "symbol=USD&quantity=0&close=x&remove=9",
        "add=1&new_symbol=USD&new_quantity=sNaN",
        "number=%00&participant=x",
    ],
)
def test_no_address_breaks_the_page(officer, spread, query):
    page = officer.get(f"/what-if/?{query}")
    assert page.status_code in (200, 400)
    assert "<b>" not in page.text


def test_an_account_is_found_by_its_number_within_what_the_user_may_see(desk, client, spread):
    desk.account("A1", participant=desk.beta)
    client.force_login(desk.user("regulator"))
    assert "Several participants" in client.get("/what-if/?number=a1").text
    assert client.get(f"/what-if/?number=a1&participant={desk.alpha.pk}").context["account"] == spread
    client.force_login(desk.user("officer", desk.beta))
    assert client.get(f"/what-if/?account={spread.pk}").status_code == 404
    assert "No account has" in client.get(f"/what-if/?number=A1&participant={desk.alpha.pk}").text


@pytest.mark.parametrize(
    ("language", "text", "number"),
    [("en", "1,200", "1200"), ("fr", "1,200", "1.2"), ("fr", "1.205", "1.205"), ("en", "0,75", "0.75")],
)
def test_either_decimal_mark_is_read(language, text, number):
    with translation.override(language):
        assert Decimal(plain_number(text)) == Decimal(number)


def test_in_a_browser_each_change_shows_at_once(live_desk, page):
    account = live_desk.account("A1")
    live_desk.hold(account, -10, live_desk.series("call", "120", "1.00"))
    live_desk.hold(account, 10, live_desk.series("call", "121", "0.60"))
    live_desk.cash(account, 2000)
    complaints = []
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    sign_in(page, live_desk.user("officer"))
    page.goto(f"/accounts/{account.pk}/")
    page.get_by_role("link", name="Open the calculator").click()

    page.get_by_label("Close Call USD 121.00").check()
    page.wait_for_selector("#change:has-text('+$3,000.00')")
    page.fill("#new-quantity", "4")
    page.fill("#new-symbol", LONG)
    page.keyboard.press("Enter")
    page.wait_for_selector("#change:has-text('+$1,800.00')")
    page.wait_for_url("**quantity=4*")
    page.fill("#quantity-0", "9")
    page.wait_for_url("**quantity=9*")
    assert not faults(page)

    page.get_by_role("button", name="Français").click()
    page.wait_for_selector("#change:has-text('+300,00')")
    assert not complaints

    page.context.clear_cookies(name="sessionid")
    page.fill("#quantity-0", "8")
    page.wait_for_url("**/sign-in/**")
