from datetime import date

import pytest
from django.core.exceptions import ValidationError

from accounts.mail.models import Mail
from margin.findings.models import Finding
from margin.limits.classes import Classes
from margin.limits.keys import ClassKey
from margin.limits.models import LimitNotice, TradingVolume
from margin.limits.notices import announce_coming_notices
from rates.models import Underlying
from tabular.web.formats import worded
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, TUESDAY, calls, open_kinds, totals

NOVEMBER = date(2005, 11, 1)


def limit(underlying, day, on_future=False):
    found = Classes(day)[ClassKey(underlying.pk, on_future)].limit
    return None if found.assumed else found.contracts


@pytest.fixture
def share(desk):
    return Underlying.objects.create(symbol="XYZ", asset_class="equity", name_en="XYZ")


def test_a_notice_holds_from_its_day_until_the_next(desk):
    LimitNotice.objects.create(category="currency", effective_from=MONDAY, limit=60_000)
    LimitNotice.objects.create(underlying=desk.usd, effective_from=TUESDAY, limit=40_000)
    LimitNotice.objects.create(underlying=desk.usd, effective_from=NOVEMBER)
    assert [limit(desk.usd, day) for day in (DAY, MONDAY, TUESDAY, NOVEMBER)] == [75_000, 60_000, 40_000, 60_000]
    assert limit(desk.usd, TUESDAY, on_future=True) is None


def test_volume_sets_a_shares_tier(share):
    TradingVolume.objects.create(
        underlying=share, effective_from=MONDAY, six_month_volume=30 * 10**6, shares_outstanding=120 * 10**6
    )
    assert [limit(share, day) for day in (DAY, MONDAY)] == [13_500, 31_500]


def test_a_lower_limit_warns_before_it_takes_effect(desk):
    account = calls(desk, "A1", 400)
    notice = LimitNotice.objects.create(underlying=desk.usd, effective_from=NOVEMBER, announced_on=TUESDAY, limit=399)
    assert open_kinds() == []
    notice.announced_on = MONDAY
    notice.save()
    assert open_kinds() == ["limit_falling"]
    assert "From Nov 1, 2005, only 399 will be." in worded(Finding.unscoped.get().message)
    desk.hold(account, 400, desk.series("call", "120"), NOVEMBER)
    assert open_kinds() == ["limit_breach"]


def test_a_notice_may_change_the_threshold(desk):
    calls(desk, "A1", 251)
    LimitNotice.objects.create(category="currency", effective_from=DAY, threshold=250)
    assert totals("is_reportable", "limit") == [(True, 75_000)]


def test_officers_are_told_once_of_a_coming_notice(desk):
    officer = desk.user("officer")
    LimitNotice.objects.create(underlying=desk.usd, effective_from=NOVEMBER, announced_on=MONDAY, limit=40_000)
    announce_coming_notices(DAY)
    assert not Mail.unscoped.exists()
    for day in (MONDAY, TUESDAY):
        announce_coming_notices(day)
    assert "USD is 40,000 contracts" in Mail.unscoped.get(recipient=officer).body


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"category": "share", "limit": 5},
        {"category": "index", "unit": 5},
        {"category": "debt", "announced_on": MONDAY},
    ],
)
def test_a_notice_that_means_nothing_is_refused(db, fields):
    with pytest.raises(ValidationError):
        LimitNotice(effective_from=DAY, **fields).full_clean()


def test_uploads(desk, share):
    clerk = desk.user("clerk")
    notices = "Symbole;Catégorie;Date;Limite\nUSD;;2005-10-21;40 000\n;index;2005-10-21;100"
    with desk.working():
        uploads = [
            send("limit-notices", notices, clerk),
            send("trading-volumes", "symbol,date,volume\nXYZ,2005-10-21,80000000", clerk),
        ]
    assert [errors(upload) for upload in uploads] == [[], []]
    assert (limit(desk.usd, DAY), limit(share, DAY)) == (40_000, 60_000)


def test_the_api_and_the_page_give_the_limits_of_a_day(desk, client):
    desk.series("call", "120")
    client.force_login(desk.user("regulator"))
    notice = {"underlying": desk.usd.pk, "effective_from": "2005-11-01", "limit": 40_000}
    statuses = [client.post("/api/v1/limit-notices/", notice, "application/json").status_code for _ in range(2)]
    assert statuses == [201, 400]
    (usd,) = (row for row in client.get("/api/v1/position-limits/?date=2005-10-21").json() if row["symbol"] == "USD")
    assert (usd["limit"], usd["changes_on"], usd["changes_to"]) == (75_000, "2005-11-01", 40_000)
    assert "40,000" in client.get("/limits/schedule/?date=2005-10-21").text
