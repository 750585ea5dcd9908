import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from accounts.access.models import Token
from accounts.access.tokens import issue
from tests.conftest import need
from tests.desk import DAY

MANUAL = Path(__file__).parents[4] / "docs/files/api.md"


def test_the_manuals_walk_runs_as_written_and_twice(live_desk, live_server, tmp_path):
    need(shutil.which("curl") and shutil.which("bash"), "needs curl and bash")
    desk = live_desk
    desk.account("A1")
    desk.series("call", "120", "1.00")
    secret = issue(Token(owner=desk.user("officer"), name="Feed", role="officer", participant=desk.alpha))
    script = "".join(re.findall(r"```sh\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL))
    environment = {"PATH": os.environ["PATH"], "DESK": live_server.url, "TOKEN": secret, "DAY": str(DAY)}
    for _ in range(2):
        subprocess.run(["bash", "-euc", script], cwd=tmp_path, env=environment, check=True, timeout=120)

    def only(name):
        (row,) = json.loads((tmp_path / name).read_text())["results"]
        return row

    # Ten calls need $3,600. Equity is $2,500 less $1,000 of premiums.
    assert only("margin-calls.json")["deficiency"] == "2100.00"
    assert only("capital.json")["excess"] == "747900.00"
    assert only("findings.json")["kind"] == "client_deficiency"
