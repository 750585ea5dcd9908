"""A whole market's run on PostgreSQL, Redis and Celery, then its pages beside the demo's.

    DATABASE_URL=postgres://... python -m benchmarks.book [--accounts 100000]

It makes and drops databases of its own on that server, and starts its own Redis and workers. Linux only.
"""

import argparse
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import django

from tests.machine import database_url, free_port, is_listening, running, wait_for

HOME = Path(tempfile.mkdtemp(prefix="margindesk-bench-"))
REDIS_PORT = free_port()
os.environ.update(
    DJANGO_SETTINGS_MODULE="config.settings",
    MARGINDESK_HOME=str(HOME),
    REDIS_URL=f"redis://127.0.0.1:{REDIS_PORT}/0",
    EMAIL_URL="dummymail://",
)
django.setup()

from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402

from accounts.models import Participant  # noqa: E402
from accounts.positions.models import Position  # noqa: E402
from benchmarks import market, pages  # noqa: E402
from config.celery import app  # noqa: E402
from margin.demo.build import build_demo  # noqa: E402
from margin.rulebooks.in_force import rulebook_on  # noqa: E402
from margin.rules.engine import calculate  # noqa: E402
from margin.runs.inputs import inputs_of  # noqa: E402
from margin.runs.market import Market  # noqa: E402
from margin.runs.models import Run, RunRequest  # noqa: E402
from margin.runs.planning import ACCOUNTS_A_CHUNK  # noqa: E402
from margin.runs.requests import request_run  # noqa: E402


def sql(statement: str) -> list[tuple[int]]:
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else []


@contextmanager
def new_desk() -> Iterator[None]:
    server, name = connection.settings_dict["NAME"], f"margindesk_bench_{os.getpid()}"
    sql(f"CREATE DATABASE {name}")
    try:
        connection.close()
        connection.settings_dict["NAME"] = name
        call_command("setup", verbosity=0)
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = server
        sql(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def workers(count: int) -> Iterator[list[int]]:
    """Yields the ids of the workers' main processes."""
    env = os.environ | {"DATABASE_URL": database_url(connection.settings_dict["NAME"])}
    command = [sys.executable, "-m", "celery", "-A", "config", "worker", "--concurrency=1"]
    with ExitStack() as stack:
        started = [
            stack.enter_context(running([*command, f"--hostname=w{number}"], HOME / "workers.log", env))
            for number in range(count)
        ]
        wait_for(lambda: len(app.control.ping(timeout=1)) == count)
        yield [process.pid for process in started]


def peak_megabytes(pid: int) -> float:
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    statuses = (Path(f"/proc/{each}/status").read_text() for each in (pid, *children))
    return sum(int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) for status in statuses) / 1024


def last_run() -> tuple[Run, float]:
    wait_for(lambda: not RunRequest.unscoped.exclude(run__status__in=["done", "failed"]).exists(), seconds=3600)
    run = Run.unscoped.latest("pk")
    assert run.finished_at
    assert not run.error, run.error
    return run, (run.finished_at - run.started_at).total_seconds()


def stored_megabytes() -> float:
    tables = "SELECT oid FROM pg_class WHERE relkind = 'r' AND relname ~ '^(runs|findings)_'"
    return int(sql(f"SELECT sum(pg_total_relation_size(oid)) FROM ({tables}) AS own")[0][0]) / 2**20


def full_run(count: int) -> float:
    sql("TRUNCATE runs_run, runs_runrequest, findings_watch CASCADE")
    with workers(count) as pids:
        request_run(market.DAY)
        run, seconds = last_run()
        memory = max(map(peak_megabytes, pids))
    print(f"{run.accounts_computed} accounts, {count} worker(s): {seconds:.1f} s, {memory:.0f} MB a worker")
    return seconds


def engine_alone() -> tuple[float, float]:
    """Seconds for the figures, and for the figures with their lines, on inputs already in memory."""
    rulebook = rulebook_on(market.DAY)
    prices = Market(market.DAY, rulebook.name)
    figures = lines = 0.0
    for participant in Participant.unscoped.all():
        ids = list(participant.accounts.values_list("pk", flat=True))
        for start in range(0, len(ids), ACCOUNTS_A_CHUNK):
            books = inputs_of(participant.pk, ids[start : start + ACCOUNTS_A_CHUNK], prices, rulebook)
            accounts = [book.account for book in books]
            began = time.perf_counter()
            results = calculate(accounts, rulebook, market.DAY)
            computed = time.perf_counter()
            assert all(result.lines for result in results)
            figures, lines = figures + computed - began, lines + time.perf_counter() - began
    return figures, lines


def later_runs() -> None:
    with workers(1):
        position = Position.unscoped.all()[:1].get()
        position.quantity += 1
        position.save()
        run, seconds = last_run()
        print(f"One edit: {run.accounts_examined} account, {run.participants.count()} participant, {seconds:.2f} s")
        before = stored_megabytes()
        request_run(market.DAY)
        run, seconds = last_run()
        print(
            f"Unchanged book: {run.accounts_computed} computed, {seconds:.1f} s, +{stored_megabytes() - before:.1f} MB"
        )


def main(accounts: int) -> None:
    with new_desk():
        market.generate(accounts // 10)
        tenth = full_run(1)
    with new_desk():
        market.generate(accounts)
        two, one = full_run(2), full_run(1)
        print(f"A run stores {stored_megabytes():.0f} MB")
        figures, lines = engine_alone()
        print(f"Engine alone: {figures:.1f} s for the figures, {lines:.1f} s with their lines")
        print(f"Whole book ÷ a tenth: {one / tenth:.1f}; one worker ÷ two: {one / two:.2f}")
        print(f"One worker ÷ engine: {one / figures:.1f}, or {one / lines:.1f} with lines; two: {two / figures:.1f}")
        later_runs()
        sql("VACUUM ANALYZE")
        on_book = pages.measure()
    with new_desk():
        app.conf.update(CELERY_TASK_ALWAYS_EAGER=True)
        build_demo()
        sql("VACUUM ANALYZE")
        pages.compare(on_book, pages.measure())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--accounts", type=int, default=100_000)
    options = parser.parse_args()
    if connection.vendor != "postgresql":
        parser.error("set DATABASE_URL to a PostgreSQL server")
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(REDIS_PORT), "--save", ""]
    with running(redis, HOME / "redis.log", cwd=HOME):
        wait_for(lambda: is_listening(REDIS_PORT))
        main(options.accounts)
