"""The desk as its three users work it, in a real browser."""

import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from accounts.models import User
from config.reference import load_reference_tables
from tests.browsing import LAPTOP, PHONE, faults, sign_in
from tests.desk import DAY, PASSWORD


def follow(page, name, within="main"):
    """Click a link, and check the page that it leads to."""
    with page.expect_navigation():
        page.locator(within).get_by_role("link", name=name).first.click()
    assert faults(page) == []


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def printed(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).first.click()
    return " ".join(PdfReader(download.value.path()).pages[0].extract_text().split())


def upload(page, text):
    page.goto("/")
    follow(page, "Upload positions")
    page.get_by_label("Date", exact=True).first.fill(str(DAY))
    page.set_input_files("[type=file]", {"name": "book.csv", "mimeType": "text/csv", "buffer": text.encode()})
    with page.expect_navigation():
        page.locator("main .btn-primary").click()


def test_an_officers_day_from_an_upload_to_the_article_and_out_of_a_rivals_reach(live_desk, page):
    """The figures are those of the `short_calls` fixture."""
    desk, main = live_desk, page.locator("main")
    desk.series("call", "120", "1.00")
    desk.cash(desk.account("A1", name="Hélène Côté"), "600000")
    sign_in(page, desk.user("officer"))

    upload(page, "account,symbol,quantity\nA1,USX 051216C120.00,-5000.5\n")
    expect(main).to_contain_text("nothing was changed")
    upload(page, "account,symbol,quantity\nA1,USX 051216C120.00,-5000\n")
    press(page, "Apply the file")
    expect(main).to_contain_text("The whole file was applied")
    seen = [page.url]

    follow(page, "Overview", "#sidebar")
    expect(page.locator(".tiles .bad")).to_contain_text("−$950,000.00")
    assert "Excess capital −$950,000.00" in printed(page, "Capital statement")
    follow(page, "Capital deficiency")
    seen.append(page.url)
    follow(page, "Margin calls", "#sidebar")
    assert "Amount to deposit $1,700,000.00" in printed(page, "PDF")
    follow(page, "A1")
    expect(page.locator("#lines .article")).to_contain_text("9603")
    expect(page.locator("#lines .working")).to_contain_text("= $1,800,000.00")
    seen += [page.url, f"/participants/{desk.alpha.pk}/"]

    sign_in(page, desk.user("officer", desk.beta))
    expect(main).not_to_contain_text("Alpha")
    assert [page.goto(url).status for url in seen] == [404] * 4
    assert faults(page) == []


@pytest.mark.parametrize(
    ("language", "screen", "shortfall", "acknowledge"),
    [("en", LAPTOP, "−$950,000.00", "Acknowledge"), ("fr", PHONE, "−950 000,00 $", "Prendre en compte")],
)
def test_a_regulators_morning(live_desk, page, language, screen, shortfall, acknowledge):
    desk, account = live_desk, live_desk.account("A1", name="Hélène Côté")
    desk.hold(account, -5000, desk.series("call", "120", "1.00"))
    desk.cash(account, "600000")
    page.set_viewport_size(screen)
    sign_in(page, desk.user("regulator"))
    if language == "fr":
        press(page, "Français")

    expect(page.locator("#ranking tbody tr").first).to_contain_text(shortfall)
    expect(page.locator("#arrivals")).to_contain_text(re.compile("1 (of|sur) 2"))
    expect(page.locator(".chart svg[role=img]").first).to_be_visible()
    assert faults(page) == []

    follow(page, "Alpha Securities", "#ranking")
    follow(page, "A1", "#charges")
    expect(page.locator("#lines .article")).to_contain_text("9603")
    expect(page.locator("#inputs")).to_contain_text(re.compile(r"1[.,]00\s¢"))

    page.keyboard.type("/helene cote\n")
    page.wait_for_url("**/search/**")
    follow(page, "Hélène Côté")

    if screen is PHONE:
        page.get_by_role("button", name="Menu").click()
    page.locator("#sidebar a[href='/findings/']").click()
    follow(page, re.compile("Capital deficiency|Insuffisance de capital"))
    page.get_by_label("Note").fill("Called the firm.")
    press(page, acknowledge)
    expect(page.locator("main .facts").last).to_contain_text("Called the firm.")


def fill(page, **values):
    for name, value in values.items():
        field = page.locator(f"#id_{name}")
        if "admin-autocomplete" in (field.get_attribute("class") or ""):
            page.locator(f"#id_{name} + .select2").click()
            page.locator(".select2-search__field").fill(value)
            page.locator(".select2-results__option--highlighted", has_text=value).click()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)


def add_beside(page, field, **values):
    with page.expect_popup() as opened:
        page.locator(f"#add_id_{field}").click()
    opened.value.wait_for_load_state()
    fill(opened.value, **values)
    with opened.value.expect_event("close"):
        opened.value.locator("[name=_save]").click(no_wait_after=True)


def begin(page, task):
    with page.expect_navigation():
        page.locator("main li", has=page.get_by_text(task, exact=True)).get_by_role("link").click()


def finish(page, **values):
    fill(page, **values)
    press(page, "Save")
    expect(page.get_by_role("status").last).to_contain_text("was added")


def test_a_clerks_entry_from_an_empty_desk_to_a_first_result(transactional_db, page):
    load_reference_tables()
    sign_in(page, User.objects.create_user("clerk", password=PASSWORD, role="clerk"))
    follow(page, "Data entry", "#sidebar")
    expect(page.locator(".lead-in")).to_contain_text("participants.")
    follow(page, "See what is missing")
    page.goto(f"/missing/?date={DAY}")

    begin(page, "Participants")
    finish(page, code="ALPHA", name="Alpha Securities")
    begin(page, "Capital figures")
    finish(page, net_allowable_assets="1000000", minimum_capital="250000", other_margin="0")
    assert faults(page) == []
    begin(page, "Accounts")
    add_beside(page, "client", participant="Alpha", reference="C1", name="Hélène Côté")
    finish(page, number="A1", type="client_margin")
    begin(page, "Positions")
    assert faults(page) == []
    add_beside(page, "series", product="USX", kind="call", expiry="2005-12-16", strike="120")
    finish(page, account="A1", quantity="-1")
    begin(page, "Cash")
    finish(page, account="A1", amount="200")
    begin(page, "Closing prices")
    finish(page, value="1.2000")
    begin(page, "Margin rates")
    finish(page, rate="3")
    begin(page, "Prices")
    finish(page, value="1.00")

    follow(page, "See the results")
    # The call needs $360 and the account has $100, so $260 comes off $750,000.
    expect(page.locator("#ranking")).to_contain_text("$749,740.00")
