"""The desk's own record of a share's eligibility reaches the figures, and prevails over a firm's file."""

from margin.runs.market import Market
from margin.runs.models import AccountResult
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.securities import security

BOOK = "account,account_type,kind,class,underlying,quantity,underlying_price,eligibility\n"
BOOK += "A,client,asset,equity,ABC,100,10,guaranteed"


def requirement():
    return AccountResult.unscoped.get(is_current=True, account__number="A").requirement


def test_the_desks_terms_set_the_rate_and_a_change_recomputes(desk):
    share = security("ABC", "equity")
    with desk.working():
        assert errors(send("book", BOOK, desk.user("officer"), date=DAY)) == []
    assert requirement() == 500
    with desk.working():
        terms = "symbol,date,eligibility,leverage\nABC,2005-01-01,none,-2"
        assert errors(send("share-terms", terms, desk.user("clerk"))) == []
    assert requirement() == 1000
    assert Market(DAY, "ciro").underlying(share.pk).leverage == -2


def test_a_leverage_of_zero_is_refused(desk):
    security("ABC", "equity")
    (error,) = errors(send("share-terms", "symbol,date,leverage\nABC,2005-01-01,0", desk.user("clerk")))
    assert "cannot be zero" in str(error)
