import random
from collections import defaultdict
from importlib import import_module

from django.apps import apps

from accounts.models import Client
from margin.limits.holders import comparing, suggestions, tasks
from tests.accounts.uploads.sending import send
from tests.desk import DAY


def suggested():
    return [(each.reason, each.clients) for each in suggestions.suggestions(DAY)]


def by_reading_every_client():
    identifiers, places = defaultdict(list), defaultdict(list)
    for client in Client.unscoped.order_by("participant_id", "pk"):
        if client.identifier:
            identifiers[client.identifier].append(client.pk)
        places[client.name].append(client.pk)
    first = [ids for _, ids in sorted(identifiers.items()) if len(ids) > 1]
    second = [ids for _, ids in sorted(places.items()) if len(ids) > 1 and ids not in first]
    return [("Same identifier", ids) for ids in first] + [("Same name and address", ids) for ids in second]


def unannounced(desk, count):
    return Client.unscoped.bulk_create(
        Client(participant=desk.alpha, reference=number, name="Léa", identifier=f"X{number // 2}")
        for number in range(count)
    )


def test_suggestions_follow_any_sequence_of_edits(desk):
    pick = random.Random(6651)
    for _ in range(120):
        place = {"participant": pick.choice([desk.alpha, desk.beta]), "reference": pick.choice("123")}
        values = {"name": pick.choice("abc"), "identifier": pick.choice(["", "7", "8"]), "address": "1 rue A"}
        client, _ = Client.unscoped.update_or_create(**place, defaults=values)
        if pick.random() < 0.3:
            client.delete()
        if pick.random() < 0.7:
            assert suggested() == by_reading_every_client()


def test_an_upload_adds_and_removes_suggestions(desk):
    desk.account("A1", identifier="LEI-1")
    for identifier, reasons in (("lei 1", ["Same identifier"]), ("lei 2", [])):
        send("clients", f"client,name,LEI\nB1,Other,{identifier}\n", participant=desk.beta)
        assert [reason for reason, _ in suggested()] == reasons


def test_clients_stored_before_the_upgrade_are_compared(desk):
    clients = unannounced(desk, 2)
    import_module("margin.limits.holders.migrations.0003_queue_stored_clients").queue_stored_clients(apps, None)
    assert suggested() == [("Same identifier", [client.pk for client in clients])]


def test_the_sweep_finds_what_was_written_straight_to_the_database(desk):
    unannounced(desk, 2)
    tasks.compare_every_client()
    assert len(suggested()) == 1
    Client.unscoped.update(identifier="")
    tasks.compare_every_client()
    assert suggested() == []


def test_the_page_says_when_clients_are_still_waiting(desk, client, monkeypatch):
    monkeypatch.setattr(comparing, "_BATCH", 4)
    comparing.queue(each.pk for each in unannounced(desk, 6))
    client.force_login(desk.user("regulator"))
    pages = [client.get("/holder-groups/suggestions/").text for _ in range(2)]
    assert [("still being compared" in page, page.count("Same identifier")) for page in pages] == [
        (True, 2),
        (False, 3),
    ]
