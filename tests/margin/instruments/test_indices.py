"""IDX is at 600 with a rate of 8 %. Its members are at $30, equally weighted, and each has a rate of 50 %."""

from decimal import Decimal

import pytest

from rates.models import Close, Underlying
from rates.securities.models import ForeignIndex, IndexMember
from tests.desk import DAY
from tests.securities import (
    articles,
    gaps,
    holder,
    index_with_units,
    members,
    open_findings,
    product,
    requirement,
    result,
    security,
    series,
)


@pytest.fixture
def index(desk):
    return index_with_units()[0]


def basket(desk, index, shares, each=100, **options):
    return holder(desk, *((each, share) for share in shares), basket=index, cash=0, **options)


@pytest.mark.parametrize("count", [9, 11, 19])
@pytest.mark.parametrize("each", [100, -100])
def test_a_copy_of_a_small_index_qualifies_though_its_weights_do_not_terminate(desk, index, count, each):
    account = basket(desk, index, members(index, count), each)
    assert (requirement(account), result(account).equity) == (count * 240, count * each * 30)
    assert not open_findings("unqualified_basket")


def test_a_basket_of_nine_tenths_of_a_medium_index_bears_the_missing_weight(desk, index):
    # 18 of 20 members are worth 54,000: 8 % of it, plus 10 % of it at the missing members' 50 %.
    assert requirement(basket(desk, index, members(index, 20)[:18])) == 4320 + 2700


def test_a_basket_offsets_an_index_call(desk, index):
    account = basket(desk, index, members(index, 20))
    with desk.working():
        desk.hold(account, -1, series(product("IDO", index), "call", "590", "15"))
    assert (requirement(account), articles(account)) == (4800 - 1000, ["9109 a)"])


@pytest.mark.parametrize(
    ("count", "held", "reason"), [(20, 17, "is 85 %, under 90 %"), (10, 9, "is 90 %, under 100 %")]
)
def test_a_basket_that_is_too_thin_is_margined_share_by_share(desk, index, count, held, reason):
    assert requirement(basket(desk, index, members(index, count)[:held])) == held * 1500
    assert reason in open_findings("unqualified_basket")[0]


def test_a_stranger_or_a_short_share_spoils_a_basket(desk, index):
    shares = members(index, 20)
    basket(desk, index, [*shares, security("ABC", close="1")])
    holder(desk, (-100, shares[0]), *((100, share) for share in shares[1:]), basket=index, number="A2")
    found = " ".join(open_findings("unqualified_basket"))
    assert "ABC is not a member" in found
    assert "held long and others short" in found


def test_a_basket_follows_the_closes_of_members_that_it_does_not_hold(desk, index):
    shares = members(index, 20)
    account = basket(desk, index, shares[:18])
    with desk.working():
        desk.close(shares[-1].symbol, "31")
    assert requirement(account) == 27_000
    with desk.working():
        Close.objects.get(underlying=shares[-1]).delete()
    assert gaps(account) == "The basket on IDX cannot be tested. There is no price for M19."


def test_a_basket_needs_its_indexs_members(desk, index):
    assert "members of IDX are not on record" in gaps(basket(desk, index, [security("ABC", close="20")]))


def test_a_later_list_of_members_replaces_the_earlier_and_may_give_weights(desk, index):
    shares = members(index, 20)[:10]
    account = basket(desk, index, shares)
    assert requirement(account) == 15_000
    with desk.working():
        for share in shares:
            last = IndexMember.objects.create(index=index, date=DAY, member=share, weight=10, capitalization=10**8)
    assert requirement(account) == 2400
    with desk.working():
        last.delete()
    assert "The weights of IDX add up to 90 %" in gaps(account)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda rows: rows.first().delete(), "It has 7 members, fewer than 8."),
        (lambda rows: rows.filter(member__symbol="M00").update(shares=38 * 10**6), "M00 weighs more than 35 %"),
        (lambda rows: rows.update(capitalization=Decimal("49999999.99")), "average capitalization is under"),
        (lambda rows: ForeignIndex.objects.create(index=rows[0].index), "recognized exchange"),
    ],
)
def test_no_rule_covers_an_index_that_fails_article_9001(desk, index, change, reason):
    members(index, 8)
    account = holder(desk, (-1, series(product("IDO", index), "call", "600", "10")))
    assert requirement(account) == 4800
    with desk.working():
        change(IndexMember.objects.all())
        IndexMember.objects.last().save()
    assert gaps(account).startswith("IDX is not an index under article 9001.")
    assert reason in gaps(account)


def test_units_of_a_failed_index_can_be_margined_as_shares(desk, index):
    members(index, 7)
    units = Underlying.objects.get(symbol="IDU")
    account = holder(desk, (100, units))
    assert "not an index" in gaps(account)
    with desk.working():
        units.asset_class = "equity"
        units.save()
        units.margin_rates.get().delete()
    assert requirement(account) == 3000
