from types import SimpleNamespace

from accounts.uploads.demo import after_runs
from accounts.uploads.models import Upload
from tests.accounts.uploads.sending import errors
from tests.desk import DAY, DECEMBER


def test_the_demo_has_a_refused_file_and_one_to_confirm(desk):
    desk.account("A1")
    options = SimpleNamespace(expiries=[None, DECEMBER])
    after_runs(SimpleNamespace(users={"officer": desk.user("officer")}, options=options, today=DAY))
    ready, refused = Upload.unscoped.all()
    assert ready.state == "ready"
    blamed = [column for _, column, _ in errors(refused)]
    assert blamed == ["Prix de levée (strike)", "Quantité (quantity)", "Échéance (expiry)"]
