"""A real worker, with a Redis and a mail server of its own."""

import shutil
import sys
from contextlib import ExitStack, contextmanager

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Message
from django.conf import settings
from django.db import connection
from redis import Redis

from accounts import jobs
from config.celery import app
from tests.machine import database_url, environment, free_port, is_listening, need, need_postgresql, running, wait_for

CELERY = [sys.executable, "-m", "celery", "-A", "config"]


class Inbox(Message):
    def __init__(self):
        super().__init__()
        self.letters = []

    def handle_message(self, message):
        self.letters.append(message)


class Cluster:
    def __init__(self, folder):
        self.folder, self.inbox = folder, Inbox()
        self.redis_port, self.mail_port = free_port(), free_port()
        self.broker_url = f"redis://127.0.0.1:{self.redis_port}/0"
        self.redis, self.mail, self.worker = ExitStack(), ExitStack(), ExitStack()

    def start_redis(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.redis_port), "--save", ""]
        self.redis_process = self.redis.enter_context(running(command, self.folder / "redis.log", cwd=self.folder))
        wait_for(lambda: is_listening(self.redis_port))

    def start_mail(self):
        server = Controller(self.inbox, hostname="127.0.0.1", port=self.mail_port)
        server.start()
        self.mail.callback(server.stop)

    def environment(self, **variables):
        return environment(
            settings.HOME,
            DATABASE_URL=database_url(connection.settings_dict["NAME"]),
            REDIS_URL=self.broker_url,
            EMAIL_URL=f"smtp://127.0.0.1:{self.mail_port}",
            VALET_URL="",
            MARGINDESK_SWEEP_SECONDS="1",
            **variables,
        )

    def start_worker(self, **limits):
        options = ["--concurrency=2", "--include=tests.faults.worker", "--without-mingle", "--without-gossip"]
        command = [*CELERY, "worker", *options]
        self.worker_process = self.worker.enter_context(
            running(command, self.folder / "worker.log", self.environment(**limits))
        )
        self.limits = limits

    def use_limits(self, **limits):
        if limits != self.limits:
            self.kill_worker()
            self.start_worker(**limits)

    def kill_worker(self):
        self.worker.close()
        self.forget_taken_tasks()

    def forget_taken_tasks(self):
        """Redis would give a lost worker's tasks back only after an hour."""
        with Redis.from_url(self.broker_url) as redis:
            redis.delete("unacked", "unacked_index")

    @contextmanager
    def scheduler(self, seconds=3):
        env = self.environment() | {"MARGINDESK_SWEEP_SECONDS": str(seconds)}
        with running([*CELERY, "beat"], self.folder / "beat.log", env):
            yield
        with Redis.from_url(self.broker_url) as redis:
            redis.delete(settings.CELERY_TASK_DEFAULT_QUEUE)

    def is_idle(self):
        with Redis.from_url(self.broker_url) as redis:
            return not redis.exists(settings.CELERY_TASK_DEFAULT_QUEUE, "unacked")

    def switch(self, fault, on=True):
        flag = settings.HOME / fault
        flag.touch() if on else flag.unlink(missing_ok=True)

    def held_process(self):
        """The id of the worker's process that is in the middle of a chunk."""
        flag = wait_for(lambda: next(settings.HOME.glob("held-*"), None))
        return int(flag.name.removeprefix("held-"))


def use_broker(url, eager):
    app.conf.update(CELERY_BROKER_URL=url, CELERY_TASK_ALWAYS_EAGER=eager)
    # Celery keeps its connections to the broker that it knew.
    app._pool = app.amqp._producer_pool = None


@pytest.fixture(scope="module")
def _cluster(django_db_setup, tmp_path_factory):
    need_postgresql()
    need(shutil.which("redis-server"), "needs redis-server on PATH")
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    with cluster.redis, cluster.mail, cluster.worker:
        cluster.start_redis()
        cluster.start_mail()
        cluster.start_worker()
        use_broker(cluster.broker_url, eager=False)
        yield cluster
        use_broker(settings.CELERY_BROKER_URL, eager=True)


@pytest.fixture
def cluster(_cluster, live_desk):
    _cluster.inbox.letters.clear()
    jobs._sender.resumes_at = 0
    yield _cluster
    for flag in ("hold", "hold-upload", "raise", "die", "clock"):
        _cluster.switch(flag, on=False)
    wait_for(_cluster.is_idle)
    for flag in settings.HOME.glob("held-*"):
        flag.unlink()


@pytest.fixture
def desk(cluster, live_desk):
    live_desk.regulator = live_desk.user("regulator")
    live_desk.series("call", "120", "1.70")
    for number in range(1, 7):
        live_desk.account(f"A{number}", "inventory")
    return live_desk
