from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from margin.risk import methods
from margin.risk.in_force import assumptions_on, rates_of
from margin.risk.models import AssumptionSet, RiskFile, Status
from margin.rulebooks.in_force import rulebook_on
from margin.rules.scan.assumptions import TierCharge
from margin.rules.scan.storage import assumptions_from_json
from margin.runs.methods import compute
from margin.runs.models import AccountResult
from margin.runs.reproduction import reproduce
from tests.desk import DAY, DECEMBER
from tests.margin.risk import span_files as files
from tests.securities import result

API = "/api/v1/risk-files/"


def upload(losses=files.CALL, strike=100, day=DAY):
    """The product's own code, with strikes in cents."""
    listed = ("C", strike, files.ra(losses, "0.5")), ("P", 777, files.ra(files.PUT))
    family = files.options(1, "USX", 100, f"{DECEMBER:%Y%m%d}", *listed)
    return SimpleUploadedFile("day.spn", files.span_file(family, files.commodity("US", 1), f"{day:%Y%m%d}").encode())


@pytest.fixture
def send(client, desk, requests, maker):
    requests.assume("2")
    requests.elect(maker, "span")
    client.force_login(desk.user("clerk"))

    def send(address, file, **more):
        with desk.working():
            return client.post(address, {"file": file, **more})

    return send


def test_a_day_s_file_replaces_the_desk_s_arrays_until_it_is_deleted(client, desk, maker, send):
    assert send(reverse("risk:file-new"), upload(day=DAY - timedelta(1))).status_code == 302
    assert result(maker).requirement == 2400
    send(reverse("risk:file-new"), upload())
    first = result(maker)
    assert first.requirement == 10 * 8060
    assert "day.spn" in client.get(reverse("risk:files")).text
    assert "Extreme rise" in client.get(reverse("dashboard:account", args=[maker.pk]), {"date": DAY}).text

    sent = send(API, upload(files.GOLD), date=DAY).json()
    assert (sent["contract_count"], result(maker).requirement) == (2, 160_000)
    with desk.working():
        assert client.delete(f"{API}{sent['id']}/").status_code == 204
    assert result(maker).requirement == 2400

    kept = first.explanation.content["settings"]["risk"]["arrays"]["file"]["series"]
    assert [list(series["arrays"]) for series in kept] == [["C100"]]
    assert [same for _, same in reproduce(AccountResult.unscoped.filter(pk=first.pk))] == [True]


def test_a_contract_that_the_file_lacks(maker, send):
    send(API, upload(strike=101))
    assert (result(maker).requirement, result(maker).is_complete) == (None, False)


def test_a_stress_of_the_ranges_multiplies_the_file_s_losses(desk, maker, send):
    send(API, upload())
    stressed = methods.with_intervals_times(methods.settings(desk.alpha.pk, DAY), Decimal("1.5"))
    [outcome] = compute([result(maker).explanation.inputs()], {methods.NAME: stressed}, rulebook_on(DAY), DAY)
    assert outcome.result.requirement == 15 * 8060


def test_a_bad_file_or_another_day_s_is_refused(send):
    assert "not a SPAN file" in send(reverse("risk:file-new"), SimpleUploadedFile("a.csv", b"a,b")).text
    refused = send(API, upload(), date=DAY - timedelta(1))
    assert (refused.status_code, "The file is of" in refused.text) == (400, True)
    assert not RiskFile.objects.exists()


def test_the_desk_s_own_settings_reach_the_scan(client, desk):
    client.force_login(desk.user("clerk"))
    months = {"first_from": 0, "first_to": 2, "second_from": 3, "second_to": 11}
    row = {"underlying": desk.usd.pk, "unit": 10_000, "charge": "45", **months}
    body = {**rates_of(None), "effective_from": DAY, "reason": "A notice", "extreme_multiple": 3, "cap_credits": True}
    for change, status in ({"second_to": 1}, 400), ({}, 201):
        sent = client.post("/api/v1/risk-assumptions/", body | {"tier_charges": [row | change]}, "application/json")
        assert sent.status_code == status
    assert assumptions_from_json(assumptions_on(DAY)).market.interest_rate is None
    AssumptionSet.objects.update(status=Status.APPROVED)
    read = assumptions_from_json(assumptions_on(DAY))
    assert (read.extreme_multiple, read.cap_credits, read.market.interest_rate) == (3, True, 0)
    assert read.tier_charges == (TierCharge("USD", (0, 2), (3, 11), 10_000, 45),)
    assert "USD 0–2 / 3–11" in client.get(reverse("risk:assumption-sets")).text
