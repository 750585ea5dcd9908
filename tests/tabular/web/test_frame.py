"""What the scripts and styles do for every page, in a real browser."""

import io

from playwright.sync_api import expect
from pypdf import PdfReader

from margin.findings.models import Finding
from tests.browsing import PHONE, sign_in
from tests.desk import DAY


def test_a_date_is_read_and_shown_year_first_whatever_the_browsers_order(live_desk, page):
    sign_in(page, live_desk.user("regulator"))
    page.goto("/margin/?date=2005-03-04")
    box = page.get_by_label("As of")
    assert (box.get_attribute("type"), box.input_value()) == ("text", "2005-03-04")

    for refused in ("03/04/2005", "2005-02-30", "1850-01-01"):
        box.fill(refused)
        assert not box.evaluate("box => box.form.checkValidity()"), refused
    page.locator(".calendar").fill("2005-04-03")
    assert (box.input_value(), box.evaluate("box => box.form.checkValidity()")) == ("2005-04-03", True)

    box.fill("20051021")
    box.press("Enter")
    page.wait_for_url("**/margin/?date=2005-10-21")


def test_a_printed_list_says_its_day_its_filters_and_how_many_rows_it_has(live_desk, page):
    live_desk.hold(live_desk.account("A1", "inventory"), -1, live_desk.series("call", "120", "1.00"))
    sign_in(page, live_desk.user("regulator"))
    page.goto(f"/margin/?date={DAY}&participant={live_desk.alpha.pk}&state=firm")
    paper = "".join(PdfReader(io.BytesIO(page.pdf())).pages[0].extract_text().split())
    for expected in ("As of Oct 21, 2005", "Participant Alpha Securities", "Status Firm accounts", "1 to 1 of 1"):
        assert expected.replace(" ", "") in paper
    assert "Signout" not in paper


def test_a_minus_sign_stays_on_the_line_of_its_amount(live_desk, page):
    sign_in(page, live_desk.user("regulator"))
    page.goto("/search/?q=−$188,538.84")
    lines = page.locator(".empty").evaluate(
        """box => {
            Object.assign(box.style, {width: 0, padding: 0});
            return new Set([...box.querySelector(".text-nowrap").getClientRects()].map(part => part.top)).size;
        }"""
    )
    assert lines == 1
    expect(page.locator(".empty")).to_contain_text("“−$188,538.84”")


def test_a_sentence_with_a_minus_sign_stays_whole_in_a_phones_card(live_desk, page):
    account = live_desk.account("A1")
    live_desk.hold(account, -1, live_desk.series("call", "120", "1.00"))
    live_desk.cash(account, "0")
    page.set_viewport_size(PHONE)
    sign_in(page, live_desk.user("regulator"))
    page.goto(f"/findings/{Finding.unscoped.get(account=account).pk}/")
    assert "equity of −$100.00." in page.locator(".stacks td").first.inner_text()


def test_a_second_click_does_not_send_a_form_again(live_desk, page):
    sign_in(page, live_desk.user("regulator"))
    page.goto(f"/recompute/?date={DAY}")
    sent = page.locator("main .btn-primary").evaluate(
        """button => {
            const sent = [];
            window.addEventListener("submit", event => { sent.push(!event.defaultPrevented); event.preventDefault(); });
            button.click();
            button.click();
            return sent;
        }"""
    )
    assert sent == [True, False]
