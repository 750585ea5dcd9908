import re
from datetime import timedelta
from html import unescape

from accounts.own_market.models import OwnQuote
from margin.runs.models import AccountResult
from rates.products.models import Price
from tabular.wording import Message
from tests.desk import DAY


def undone(client, day=DAY):
    tasks = client.get(f"/api/v1/desk/missing/?date={day}").json()["tasks"]
    return {task["title"]: [lack["name"] for lack in task["lacks"]] for task in tasks if not task["is_done"]}


def unpriced_call(desk, strike):
    call = desk.series("call", strike)
    Price.objects.filter(series=call).delete()
    return call


def test_an_officer_sees_its_own_lacks_and_only_links_that_open(desk, signed_in):
    with desk.working():
        desk.hold(desk.account("A1"), -1, unpriced_call(desk, "120"))
        desk.hold(desk.account("B1", "inventory", desk.beta), -1, unpriced_call(desk, "121"))
    officer = signed_in("officer")
    assert undone(officer) == {"Cash": [desk.alpha.name], "Prices": ["USX 051216C120.00"]}
    for day in (DAY, DAY + timedelta(days=3)):
        main = officer.get(f"/missing/?date={day}").text.partition("<main")[2].partition("</main>")[0]
        for link in re.findall(r'href="(/[^"]*)"', main):
            assert officer.get(unescape(link)).status_code == 200, link


def test_a_price_that_the_firm_supplied_is_not_missing(desk, signed_in):
    with desk.working():
        call = unpriced_call(desk, "120")
        OwnQuote.unscoped.create(participant=desk.alpha, date=DAY, series=call, facts={"price": "1.00"})
        desk.hold(desk.account("A1", "inventory"), -1, call)
        desk.hold(desk.account("B1", "inventory", desk.beta), -1, call)
    assert "Prices" not in undone(signed_in("officer"))
    assert "Prices" in undone(signed_in("officer", desk.beta))


def test_any_other_cause_is_a_task_with_its_accounts(desk, signed_in):
    with desk.working():
        for number in ("A1", "A2"):
            desk.hold(desk.account(number, "inventory"), -1, desk.series("call", "120", "1.00"))
    assert undone(signed_in("officer")) == {}
    for number, name in (("A1", "X"), ("A2", "Y")):
        gap = Message("The account still holds {name}, past its expiry.", name=name)
        AccountResult.unscoped.filter(account__number=number).update(is_complete=False, gaps=[gap.to_json()])
    assert undone(signed_in("officer")) == {"Accounts that cannot be computed: 2": ["A1 · X", "A2 · Y"]}


def test_a_firms_page_leads_a_clerk_to_its_capital_figures_and_back(desk, signed_in):
    with desk.working():
        desk.alpha.capital_figures.all().delete()
        desk.hold(desk.account("A1", "inventory"), -1, desk.series("call", "120", "1.00"))
    page, clerk = f"/participants/{desk.alpha.pk}/?date={DAY}", signed_in("clerk")
    [link] = re.findall(r'href="([^"]*)">Enter the capital figures', clerk.get(page).text)
    figures = {"net_allowable_assets": "1000000", "minimum_capital": "250000", "other_margin": "0"}
    assert clerk.post(unescape(link), {"participant": desk.alpha.pk, "date": DAY, **figures}).url == page
    assert "Enter the capital figures" not in signed_in("officer").get(page).text
