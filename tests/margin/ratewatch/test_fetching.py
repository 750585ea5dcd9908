import json
from datetime import date
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

from margin.findings.models import Finding
from margin.ratewatch import tasks
from margin.ratewatch.fetching import fetch_closes
from rates.models import Close

TODAY = date(2005, 10, 25)


def observations(**days):
    return json.dumps({"observations": [{"d": f"2005-10-{d[1:]}", "FXUSDCAD": {"v": v}} for d, v in days.items()]})


@pytest.fixture
def valet(monkeypatch):
    """A local server that gives its `answer` to every request."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(server.status)
            self.end_headers()
            self.wfile.write(server.answer.encode())

        def log_message(self, *arguments):
            pass

    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.status, server.answer = [], 200, observations(d24="1.19")
        server.address = f"http://127.0.0.1:{server.server_port}/valet"
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def open_kinds():
    return list(Finding.unscoped.filter(closed_on=None).values_list("kind", flat=True))


def test_it_is_off_until_an_address_is_set(desk, valet, settings):
    settings.VALET_URL = ""
    tasks.fetch()
    assert Close.objects.count() == 1
    settings.VALET_URL = valet.address
    tasks.fetch()
    assert Close.objects.get(source="valet").value == Decimal("1.19")


def test_it_adds_closes_and_reports_a_revision_without_applying_it(desk, valet):
    fetch_closes(valet.address, TODAY)
    valet.answer = observations(d21="1.21", d24="1.1901", d25="1.18")
    for _ in range(2):
        fetch_closes(valet.address, TODAY)
    assert valet.asked[1] == "/valet/observations/group/FX_RATES_DAILY/json?start_date=2005-10-10"
    assert [float(close.value) for close in Close.objects.order_by("date")] == [1.2, 1.19, 1.18]
    assert open_kinds() == ["close_revised"]


@pytest.mark.parametrize(
    ("status", "answer"), [(503, ""), (200, "<html>Maintenance</html>"), (200, observations(d24="1.19", d25="0"))]
)
def test_a_failure_stores_nothing_and_is_a_finding_until_a_fetch_succeeds(desk, valet, status, answer):
    valet.status, valet.answer = status, answer
    fetch_closes(valet.address, TODAY)
    assert (open_kinds(), Close.objects.count()) == (["fetch_failed"], 1)
    valet.status, valet.answer = 200, observations(d24="1.19")
    fetch_closes(valet.address, TODAY)
    assert open_kinds() == []
