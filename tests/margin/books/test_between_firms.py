"""Nothing that an officer sends changes what another firm sees."""

import random
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.access.models import Token
from accounts.access.tokens import issue
from accounts.uploads.reports import worded_report
from margin.runs.models import AccountResult
from rates.products.models import Product, Series
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.books.random_books import brokers_book, explicit_book
from tests.securities import index_with_units

LISTS = ("underlyings", "products", "series", "prices", "closes", "margin-rates", "positions", "accounts", "findings")
FUTURES = "symbol,kind,underlying,unit,futures\nIDF,future,IDX,200,\nIDO,future_option,IDX,200,IDF\n"
ON_FUTURES = "account,account_type,symbol,future_expiry,quantity,price\nF,firm,{},{},-1,{}\n"


def seen_by(client, officer, text):
    """Return the firm's lists and figures, and the preview that it gets of a file."""
    client.force_login(officer)
    lists = {name: client.get(f"/api/v1/{name}/") for name in LISTS}
    assert {response.status_code for response in lists.values()} == {200}
    results = AccountResult.visible_to(officer).filter(is_current=True)
    search = client.get(reverse("dashboard:search", query={"q": "Z"})).text
    return (
        {name: response.json() for name, response in lists.items()},
        list(results.values_list("pk", "requirement", "equity", "gaps")),
        re.findall(r"\bZ[A-Z0-9]+\b(?=<)", search),
        worded_report(send("book", text, officer, date=DAY, apply=False)),
    )


@pytest.mark.parametrize("seed", range(3))
def test_random_files_of_one_firm_change_nothing_for_another(desk, client, seed):
    """Both firms use the same tickers, at different prices and on different terms."""
    alpha, beta = desk.user("officer"), desk.user("officer", desk.beta)
    with desk.working():
        assert errors(send("book", explicit_book(seed), beta, date=DAY)) == []
    before = seen_by(client, beta, explicit_book(seed + 50))
    files = [("book", explicit_book(seed + 50)), ("book", brokers_book(seed)), ("positions", explicit_book(seed + 50))]
    for kind, text in [files[0], *random.Random(seed).sample(files[1:], 2)]:
        with desk.working():
            send(kind, text, alpha, date=DAY)
    assert AccountResult.visible_to(alpha).filter(is_current=True, is_complete=True).exists()
    assert seen_by(client, beta, explicit_book(seed + 50)) == before


@pytest.fixture
def futures(desk):
    index_with_units()
    send("products", FUTURES)


def test_one_firms_wrong_futures_month_is_its_own(desk, futures):
    wrong, right = (ON_FUTURES.format("IDO 051118C600.00", month, 5) for month in ("2006-03-17", "2005-12-16"))
    assert errors(send("positions", wrong, desk.user("officer"), date=DAY)) == []
    assert errors(send("positions", right, desk.user("officer", desk.beta), date=DAY)) == []
    ties = Series.everyones.filter(kind="call").values_list("owner__code", "future__expiry__month")
    assert (sorted(ties), Series.objects.count()) == ([("ALPHA", 3), ("BETA", 12)], 0)


def test_an_officers_token_made_by_the_administrator_lists_nothing_for_the_desk(desk, client, futures):
    token = Token(
        owner=desk.user("administrator"), name="feed", role="officer", participant=desk.alpha, is_read_only=False
    )
    file = ON_FUTURES.format("IDF 051125F", "", 600).encode()
    with desk.working():
        sent = {"kind": "positions", "date": DAY, "apply": True, "file": SimpleUploadedFile("feed.csv", file)}
        response = client.post("/api/v1/uploads/", sent, headers={"Authorization": f"Bearer {issue(token)}"})
    assert response.status_code == 202
    assert list(Series.everyones.values_list("owner__code", flat=True)) == ["ALPHA"]


@pytest.mark.parametrize("kind", ["positions", "book"])
def test_guessing_a_strike_over_the_counter_tells_nothing_and_opens_no_price(desk, client, kind):
    Product.objects.create(symbol="PRIV", underlying=desk.usd, unit=10_000, clearing_house="otc")
    desk.hold(desk.account("A1"), 1, desk.series("call", "123.45", "0.87", product="PRIV"))
    stranger = desk.user("officer", desk.beta)

    def guess(strike, **options):
        text = f"account,account_type,symbol,quantity\nB,firm,PRIV 051216C{strike},1\n"
        return send(kind, text, stranger, date=DAY, **options)

    right, wrong = (str(worded_report(guess(strike, apply=False))) for strike in ("123.45", "123.46"))
    assert right.replace("123.45", "123.46") == wrong
    with desk.working():
        assert guess("123.45").state == "applied"
        send("prices", "symbol,price\nPRIV 051216C123.45,0.88\n", desk.user("clerk"), date=DAY)
    client.force_login(stranger)
    assert client.get("/api/v1/prices/").json()["results"] == []
    assert not AccountResult.visible_to(stranger).get(is_current=True).is_complete
