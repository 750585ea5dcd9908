from html.parser import HTMLParser

import pytest
from django.test import RequestFactory
from django.urls import reverse

from margin.risk.models import AssumptionSet, Election, Status
from tabular.web.panels import render_panels
from tests.desk import DAY

NEW_SET = "/risk/assumptions/new/"


class FormValues(HTMLParser):
    """What a browser would send for a page's inputs and lists, left as they are."""

    def __init__(self, response):
        super().__init__()
        self.values = {}
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and "selected" in attrs:
            self.values.setdefault(self.select, []).append(attrs["value"])
        elif tag == "input" and "value" in attrs:
            self.values[attrs["name"]] = attrs["value"]


def panel(desk, account):
    request = RequestFactory().get("/")
    request.user = desk.user("officer")
    return "".join(each for each in render_panels("account", request, date=DAY, account=account) if "9002" in each)


@pytest.mark.parametrize(("method", "bars"), [("span", 16), ("tims", 10)])
def test_the_account_page_draws_each_scenario_beside_the_strategy_figure(desk, requests, maker, method, bars):
    assert not panel(desk, maker)
    requests.assume("2")
    requests.elect(maker, method)
    shown = panel(desk, maker)
    assert shown.count("<rect") == bars
    assert "$2,400.00" in shown
    assert "$3,600.00" in shown


def test_the_account_page_says_when_the_strategy_rules_came_back(desk, requests, maker):
    desk.hold(maker, 1000, desk.usd)
    requests.elect(maker, "span")
    assert "not eligible for SPAN" in panel(desk, maker)


def test_an_election_is_asked_for_and_decided_on_its_page(client, desk, maker):
    client.force_login(desk.user("officer"))
    asked = {"account": maker.pk, "method": "tims", "effective_from": "2005-10-21", "reason": "<b>Hedged</b>"}
    address = client.post(reverse("risk:election-new"), asked).url
    assert "&lt;b&gt;Hedged" in client.get(address).text
    assert "not yours to make" in client.post(address, {"status": "approved"}).text

    client.force_login(desk.user("regulator"))
    assert "reason for the refusal" in client.post(address, {"status": "refused"}).text
    assert "approved after the date" in client.post(address, {"status": "approved"}, follow=True).text
    assert "already been decided" in client.post(address, {"status": "refused", "note": "No"}).text
    assert Election.unscoped.get().status == Status.APPROVED


def test_a_proposal_starts_from_what_is_in_force(client, desk, requests):
    requests.assume("2.5", calendar_rate="12")
    client.force_login(desk.user("clerk"))
    values = FormValues(client.get(NEW_SET)).values | {"reason": "A notice", "extreme_weight": "30"}
    values = FormValues(client.post(NEW_SET, values | {"more": ""})).values | {"reason": "A notice"}
    assert values["commodities-TOTAL_FORMS"] == "7"

    assert "Correct the rows" in client.post(NEW_SET, values | {"credits-0-first": desk.usd.pk}).text
    values |= {"product_groups-0-name": "Majors", "product_groups-0-offset_rate": "50"}
    assert "symbol “XYZ”" in client.post(NEW_SET, values | {"product_groups-0-members": "usd, XYZ"}).text
    shown = client.post(NEW_SET, values | {"product_groups-0-members": "usd, EUR"}, follow=True).text
    assert shown.count("Changed") == 2
    assert "TIMS product group, EUR, USD" in shown

    proposal = AssumptionSet.objects.get(status=Status.PENDING)
    assert (proposal.extreme_weight, proposal.calendar_rate, proposal.credits.count()) == (30, 12, 0)
    assert proposal.commodities.get().margin_interval == 2.5


def test_a_row_can_be_left_out_of_a_proposal(client, desk, requests):
    requests.assume("2.5")
    client.force_login(desk.user("clerk"))
    client.post(NEW_SET, FormValues(client.get(NEW_SET)).values | {"reason": "A notice", "commodities-0-DELETE": "on"})
    assert not AssumptionSet.objects.get(status=Status.PENDING).commodities.exists()
