import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags
from openpyxl import load_workbook

from accounts.models import Client
from margin.findings.models import Finding
from margin.runs.models import AccountResult, RunRequest
from tabular.web.exports import MOST_ROWS
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY, DECEMBER
from tests.margin.dashboard import routes
from tests.walk import address_of, known_routes, text_of, view_class

MONDAY = date(2005, 10, 24)


def words(response):
    assert response.status_code == 200
    return " ".join(strip_tags(text_of(response).replace("<", " <")).split())


def exported(client, url):
    return list(csv.DictReader(io.StringIO(text_of(client.get(url)).lstrip("\ufeff"))))


def test_the_ranking_puts_the_deficient_first_and_the_unheard_before_the_sound(desk, short_calls, signed_in):
    desk.participant("GAMMA")
    rows = exported(signed_in("regulator"), "/capital/?export=csv")
    assert [(row["Code"], row["Capital status"], row["Excess capital"]) for row in rows] == [
        ("ALPHA", "Capital deficiency", "-950000.00"),
        ("GAMMA", "Not received", ""),
        ("BETA", "Sufficient capital", "749640.00"),
    ]


def test_an_incomplete_firm_shows_a_bound_and_never_a_figure(desk, short_calls, signed_in):
    with desk.working():
        desk.hold(desk.account("B2", "inventory", desk.beta), -1, desk.series("put", "110"))
    regulator = signed_in("regulator")
    assert "Beta Securities Incomplete ≤ $749,640.00 — ≥ $360.00" in words(regulator.get("/"))
    beta = exported(regulator, "/capital/?export=csv")[1]
    assert (beta["Excess capital"], beta["Total margin required"]) == ("", "")
    assert "B2 · There is no price for" in words(regulator.get(f"/participants/{desk.beta.pk}/"))
    assert "This statement is incomplete" in words(regulator.get(f"/participants/{desk.beta.pk}/statement/"))
    assert [point[1] for point in regulator.get("/").context["market_chart"].series[0].points] == [None]


def test_a_past_day_reads_as_it_did_and_the_next_shows_what_changed(desk, short_calls, signed_in):
    with desk.working():
        desk.close("USD", "1.2000", MONDAY)
        desk.hold(short_calls, -1000, desk.series("call", "120", "1.00", day=MONDAY), day=MONDAY)
        desk.cash(short_calls, "200000", MONDAY)  # needs $360,000, and has $100,000
    regulator = signed_in("regulator")
    assert "Alpha Securities Sufficient capital $490,000.00 +$1,440,000.00" in words(regulator.get("/"))
    assert "Capital falls short" not in words(regulator.get("/findings/"))
    assert "Alpha Securities Capital deficiency −$950,000.00" in words(regulator.get(f"/?date={DAY}"))
    friday = words(regulator.get(f"/findings/?date={DAY}"))
    assert "Capital falls short by $950,000.00" in friday
    assert "short of margin by $1,700,000.00" in friday


def test_a_line_shows_its_article_legs_and_arithmetic_in_each_language(short_calls, signed_in):
    officer = signed_in("officer")
    english = words(officer.get(f"/accounts/{short_calls.pk}/"))
    for expected in ("9603", "Short 5,000 × Call USD 120.00 ¢, Dec 16, 2005", "= $2,300,000.00", "= $1,800,000.00"):
        assert expected in english
    (line,) = officer.get(f"/accounts/{short_calls.pk}/").context["explained"].lines
    assert line.title in words(officer.get(line.url))
    french = words(officer.get(f"/accounts/{short_calls.pk}/", headers={"Accept-Language": "fr-CA"}))
    assert "5 000 × Option d’achat USD 120,00 ¢, 16 déc. 2005" in french
    assert "= 1 800 000,00 $" in french


def test_a_replaced_result_keeps_the_price_that_made_it(desk, short_calls, signed_in):
    first = AccountResult.unscoped.get(account=short_calls)
    with desk.working():
        desk.series("call", "120", "2.50")
    auditor = signed_in("auditor")
    assert "2.50 ¢" in words(auditor.get(f"/accounts/{short_calls.pk}/"))
    earlier = words(auditor.get(f"/accounts/{short_calls.pk}/?result={first.pk}"))
    assert "A later run has replaced" in earlier
    assert "1.00 ¢" in earlier


def test_the_documents_add_up(desk, short_calls, signed_in):
    officer = signed_in("officer")
    notice = words(officer.get(f"/accounts/{short_calls.pk}/margin-call/"))
    assert "Hélène Côté" in notice
    assert "$1,800,000.00 Less the equity in the account $100,000.00 Amount to deposit $1,700,000.00" in notice
    statement = words(officer.get(f"/participants/{desk.alpha.pk}/statement/"))
    for line in ("assets $1,000,000.00", "capital −$250,000.00", "deficiencies −$1,700,000.00", "capital −$950,000.00"):
        assert line in statement


def test_a_deficit_is_added_to_the_margin_called(desk, short_calls, signed_in):
    with desk.working():
        desk.cash(short_calls, "400000")
    notice = words(signed_in("officer").get(f"/accounts/{short_calls.pk}/margin-call/"))
    assert "$1,800,000.00 Plus the deficit in the account $100,000.00 Amount to deposit $1,900,000.00" in notice


def test_a_day_without_results_counts_no_deficiencies_and_points_to_the_last_that_has_some(short_calls, signed_in):
    page = words(signed_in("regulator").get("/?date=2005-10-22"))
    assert "Capital deficiency — of 2" in page
    assert "See Oct 21, 2005" in page


def test_no_notice_calls_for_margin_that_is_met(desk, short_calls, signed_in):
    with desk.working():
        desk.cash(short_calls, "2300000")
    assert signed_in("officer").get(f"/accounts/{short_calls.pk}/margin-call/").status_code == 404


def test_the_first_acknowledgement_stands(short_calls, signed_in):
    regulator, finding = signed_in("regulator"), Finding.unscoped.get(kind="capital_deficiency")
    assert regulator.post(f"/findings/{finding.pk}/acknowledge/", {"note": "Called <b>them</b>"}).status_code == 302
    assert "already acknowledged" in words(regulator.post(f"/findings/{finding.pk}/acknowledge/", {"note": "Again"}))
    assert "Called &lt;b&gt;them" in regulator.get(f"/findings/{finding.pk}/").text
    assert "Capital falls short" not in words(regulator.get("/findings/?acknowledged=no"))


def test_old_and_pending_figures_say_so(desk, short_calls, signed_in):
    regulator = signed_in("regulator")
    assert "These figures are stale: they are for Oct 21, 2005" in words(regulator.get("/"))
    assert regulator.get("/progress/")["HX-Refresh"] == "true"
    RunRequest.unscoped.create(date=DAY, cause="book", participant=desk.beta)
    assert "being computed again" in words(regulator.get("/"))
    assert "HX-Refresh" not in regulator.get("/progress/")
    assert "being computed again" not in words(signed_in("officer").get("/"))


def test_an_officer_recomputes_only_the_firm(desk, signed_in):
    signed_in("officer").post("/recompute/", {"date": DAY, "participant": desk.beta.pk})
    assert RunRequest.unscoped.get(cause="user").participant == desk.alpha


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("helene COTE", "Hélène Côté (C-A1)"),
        ("álpha", "Alpha Securities"),
        ("a1", "A1 Alpha Securities"),
        ("USX 051216C120.00", "USX 051216C120.00 US"),
        ("usd 120", "USX 051216C120.00 US"),
        ("USX 051216P120.00", "Nothing matches"),
    ],
)
def test_search(short_calls, signed_in, text, found):
    assert found in words(signed_in("regulator").get("/search/", {"q": text}))


def test_search_finds_nothing_of_another_firm(desk, short_calls, signed_in):
    assert "Nothing matches" in words(signed_in("officer", desk.beta).get("/search/?q=helene"))


def test_a_list_sorts_pages_and_exports_with_its_filters_and_keeps_text_as_text(desk, signed_in):
    rows = [Client(participant=desk.alpha, reference=f"{number:03}", name="=1+1") for number in range(60)]
    Client.unscoped.bulk_create([*rows, Client(participant=desk.beta, reference="B", name="Other")])
    clerk, query = signed_in("clerk"), f"/clients/?participant={desk.alpha.pk}&sort=name"
    pages = [clerk.get(f"{query}&page={page}").context["table"].page.object_list for page in (1, 2)]
    references = [f"{number:03}" for number in range(60)]
    assert [row.record.reference for page in pages for row in page] == references
    assert [(row["Reference"], row["Name"]) for row in exported(clerk, f"{query}&export=csv")] == [
        (reference, "'=1+1") for reference in references
    ]
    sheet = load_workbook(io.BytesIO(b"".join(clerk.get(f"{query}&export=xlsx").streaming_content))).active
    assert (sheet["B2"].value, sheet["C2"].value, sheet["C2"].data_type) == ("000", "=1+1", "s")


def test_an_export_too_long_to_finish_is_refused_and_never_cut(desk, signed_in, monkeypatch):
    monkeypatch.setitem(MOST_ROWS, "csv", 2)
    Client.unscoped.bulk_create(Client(participant=desk.alpha, reference=each, name=each) for each in ("A", "AB", "C"))
    clerk = signed_in("clerk")
    refused = clerk.get("/clients/?sort=name&export=csv", follow=True)
    assert refused.redirect_chain == [("/clients/?sort=name", 302)]
    assert "holds at most 2 rows" in words(refused)
    assert [row["Reference"] for row in exported(clerk, "/clients/?q=A&export=csv")] == ["A", "AB"]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_each_input_list_exports_a_file_that_uploads_again_and_changes_nothing(desk, signed_in, language):
    routes.furnish(desk)
    desk.hold(desk.account("007", "inventory", desk.beta), "1200.5", desk.usd, maturity=DECEMBER, contract_rate="1.205")
    clerk, outcomes = signed_in("clerk"), {}
    for name, pattern in known_routes():
        if name.startswith("dashboard:") and (kind := getattr(view_class(pattern), "upload_kind", "")):
            extension = "csv" if language == "fr" else "xlsx"
            export = clerk.get(reverse(name), {"export": extension}, headers={"Accept-Language": language})
            upload = send(kind, b"".join(export.streaming_content), desk.user("clerk"))
            outcomes[kind] = (upload.state, errors(upload))
    assert len(outcomes) == 11
    assert not (left := {kind: outcome for kind, outcome in outcomes.items() if outcome != ("unchanged", [])}), str(
        left
    )


def test_a_long_list_is_counted_only_so_far_and_can_be_paged_to_its_end(desk, signed_in):
    Client.unscoped.bulk_create(Client(participant=desk.alpha, reference=number, name="N") for number in range(1200))
    clerk = signed_in("clerk")
    assert "1 to 50 of more than 1,050" in words(clerk.get("/clients/"))
    assert "1,151 to 1,200 of 1,200" in words(clerk.get("/clients/?page=24"))
    assert "1,151 to 1,200 of 1,200" in words(clerk.get(f"/clients/?page={10**30}"))


def test_a_bad_filter_gives_its_error_and_no_rows(desk, short_calls, signed_in):
    page = words(signed_in("officer").get(f"/accounts/?participant={desk.beta.pk}&export=csv"))
    assert "Select a valid choice" in page
    assert "A1" not in page


@pytest.mark.parametrize("text", ["yesterday", "2005-02-30", "0001-01-01", "9999-12-31", "\0"])
def test_a_bad_date_is_explained(signed_in, text):
    response = signed_in("regulator").get("/", {"date": text})
    assert response.status_code == 400
    assert "Write it as 2005-10-21" in response.text


def readable_addresses(desk):
    patterns = dict(known_routes())
    return [address_of(name, route, patterns[name], desk)[0] for name, route in routes.ROUTES.items() if route.read]


def test_every_list_sorts_by_every_column(desk, signed_in):
    with desk.working():
        routes.furnish(desk)
    administrator = signed_in("administrator")
    for url in readable_addresses(desk):
        context = administrator.get(url).context
        if context and "filters" in context:
            names = [column.name for column in context["table"].columns if column.orderable]
            for name in names:
                assert administrator.get(url, {"sort": f"-{name}", "page": "x"}).status_code == 200


def test_the_number_of_queries_does_not_grow_with_the_book(desk, signed_in):
    with desk.working():
        routes.furnish(desk)
    administrator, urls = signed_in("administrator"), readable_addresses(desk)
    urls = [url for url in urls if not url.endswith("/export/")]  # a case gains a second statement

    def counts():
        found = {}
        for url in urls:
            with CaptureQueriesContext(connection) as queries:
                administrator.get(url)
            found[url] = len(queries)
        return found

    small = counts()
    with desk.working():
        for number, firm in enumerate([desk.alpha, desk.alpha, desk.beta, desk.participant("GAMMA")]):
            account = desk.account(f"N{number}", participant=firm)
            desk.hold(account, -3000, desk.series("put", Decimal(121 + number), "5.00"))
            desk.cash(account, "10")
    assert {url: count for url, count in counts().items() if count > small[url]} == {}


def test_the_upload_link_keeps_a_chosen_day_and_assumes_none(desk, short_calls, signed_in):
    officer, link = signed_in("officer"), f"{reverse('uploads:new', args=['positions'])}?participant={desk.alpha.pk}"
    assert f'"{link}&amp;date={MONDAY}"' in officer.get(f"/?date={MONDAY}").text
    assert f'"{link}"' in officer.get("/").text


def test_a_filter_keeps_its_french_once_the_api_has_used_it(signed_in):
    regulator = signed_in("regulator")
    assert regulator.get("/api/v1/covers/").status_code == 200
    assert "Type Tous Récépissé" in words(regulator.get("/covers/", headers={"accept-language": "fr"}))


@pytest.mark.parametrize(
    ("url", "shown"),
    [("/prices/", "USX 051216C120.00 1.00 ¢"), ("/products/series/", "120.00 ¢"), ("/contracts/", "0.01 ¢ $1.00")],
)
def test_a_quotation_in_cents_says_so(short_calls, signed_in, url, shown):
    assert shown in words(signed_in("regulator").get(url))
