"""A call and a case from start to end, in a real browser and in each language."""

import pytest
from django.utils import translation
from playwright.sync_api import expect

from tests.browsing import faults, sign_in
from tests.margin.cases.conftest import MONDAY, close_of
from tests.margin.dashboard.test_walks import follow, press, printed


@pytest.mark.parametrize("language", ["en", "fr"])
def test_an_officer_meets_a_call_and_a_regulator_closes_a_deficiency(live_desk, page, language):
    """5,000 calls need $1,800,000 against equity of $100,000, which leaves Alpha's capital short by $950,000."""

    def say(english, context=None):
        with translation.override(language):
            return translation.pgettext(context, english) if context else translation.gettext(english)

    def enter(*who):
        sign_in(page, desk.user(*who))
        page.context.add_cookies([{"name": "django_language", "value": language, "url": page.url}])
        page.goto("/")
        expect(page.locator("html")).to_have_attribute("lang", language)

    def write(text, button):
        case.get_by_label(say("Text")).fill(text)
        press(page, say(button))

    desk, main, case = live_desk, page.locator("main"), page.locator("#case")
    account = desk.account("A1", name="Hélène Côté", language="fr")
    close_of(desk, account, calls=5000, cash="600000")

    enter("regulator")
    page.goto("/findings/")
    follow(page, say("Capital deficiency"))
    address = page.url
    write("How will you restore it?", "Send to the firm")
    write("Their third this year.", "Add a private note")
    expect(case).to_contain_text(say("Waiting for the firm"))

    enter("officer")
    follow(page, say("Capital deficiency"), "main .notice.warning:has(a[href^='/findings/'])")
    expect(case).to_contain_text("How will you restore it?")
    expect(main).not_to_contain_text("third this year")
    page.set_input_files("[type=file]", {"name": "plan.csv", "mimeType": "text/csv", "buffer": b"call,1700000\n"})
    write("We are calling the client.", "Send to the regulator")

    follow(page, say("Margin calls"), "#sidebar")
    follow(page, say("Issue the calls"))
    press(page, say("Issue the calls"))
    notice = printed(page, say("Print the notices"))
    assert "Échéance 27 oct. 2005" in notice
    assert "Racheter 4 723 sur 5 000" in notice  # $1,700,000 at $360 a contract
    follow(page, say("Issued", "call"), "main table")
    write("She wires it today.", "Add a note on the call")
    close_of(desk, account, MONDAY, calls=5000, cash="2300000")
    page.reload()
    expect(page.locator("#call .status")).to_have_text(say("Met", "call"))
    expect(page.locator("#call")).to_contain_text(say("a deposit").capitalize())

    enter("officer", desk.beta)
    assert page.goto(address).status == 404

    enter("regulator")
    follow(page, say("Capital deficiency"), "#cases")
    expect(case).to_contain_text(say("Ready to close"))
    with page.expect_download() as download:
        case.get_by_role("link", name="plan.csv").click()
    assert download.value.path().read_bytes() == b"call,1700000\n"
    follow(page, say("Close the case"))
    page.get_by_label(say("Conclusion")).fill("The client has paid.")
    press(page, say("Close the case"))
    expect(case.locator("h2")).to_contain_text(say("Closed", "case"))
    assert faults(page) == []
