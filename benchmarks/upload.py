"""A long file of positions through `margindesk upload`: its preview, the upload, and the same file again.

    python -m benchmarks.upload [--rows 1000000] [--accounts 100000]

The desk is a throwaway one on SQLite, unless DATABASE_URL names an empty database. The margin run that would follow is
left out. Times are the CPU seconds of this process.
"""

import argparse
import io
import os
import random
import resource
import tempfile
from pathlib import Path
from time import process_time
from unittest.mock import patch

import django
from django.core.management import call_command


def write_files(folder: Path, rows: int, accounts: int) -> None:
    chance = random.Random(1)
    symbols = [
        f"USX {expiry}{kind}{strike / 2:.2f}"
        for expiry in ("051118", "051216", "060120", "060317")
        for kind in "CP"
        for strike in range(220, 260)
    ]
    (folder / "participants.csv").write_text("code,name\nALPHA,Alpha (fictitious)\n")
    with (folder / "accounts.csv").open("w") as file:
        file.write("number,type\n")
        file.writelines(f"{number:07},inventory\n" for number in range(accounts))
    with (folder / "positions.csv").open("w") as file:
        file.write("account,symbol,quantity\n")
        for row in range(rows):
            file.write(f"{row * accounts // rows:07},{chance.choice(symbols)},{chance.randint(-50, 50) or 1}\n")


def upload(label: str, folder: Path, kind: str, *options: str) -> None:
    started, output = process_time(), io.StringIO()
    call_command("upload", kind, str(folder / f"{kind}.csv"), *options, stdout=output)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"{label:<14}{process_time() - started:6.1f} s  peak {megabytes} MB  {output.getvalue().splitlines()[0]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--accounts", type=int, default=100_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        os.environ |= {"MARGINDESK_HOME": name, "DJANGO_SETTINGS_MODULE": "config.settings", "REDIS_URL": ""}
        django.setup()
        call_command("setup", stdout=io.StringIO())
        folder = Path(name)
        write_files(folder, options.rows, options.accounts)
        day = ("--participant", "ALPHA", "--date", "2005-10-21")
        with patch("accounts.signals.book_changed"):
            upload("participant", folder, "participants")
            upload("accounts", folder, "accounts", *day[:2])
            upload("preview", folder, "positions", *day, "--preview")
            upload("positions", folder, "positions", *day)
            upload("the same again", folder, "positions", *day)


if __name__ == "__main__":
    main()
