"""What the tests need of the machine, and the processes that they start on its loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

ROOT = Path(__file__).parent.parent
MARGINDESK = [sys.executable, str(ROOT / "manage.py")]


def need(condition, reason):
    """Skip a test that this machine cannot run. In CI everything must run."""
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def need_postgresql():
    need(os.environ.get("DATABASE_URL", "").startswith("postgres"), "needs PostgreSQL: set DATABASE_URL")


def database_url(name):
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, meanwhile=lambda: None, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        meanwhile()
        time.sleep(0.2)
    return found


def environment(home, **variables):
    """That of a new desk: nothing of the tests' own settings reaches it."""
    dropped = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "PYTHONDONTWRITEBYTECODE")
    inherited = {name: value for name, value in os.environ.items() if name not in dropped}
    return inherited | {"MARGINDESK_HOME": str(home)} | variables


def margindesk(*arguments, env, status=0):
    done = subprocess.run([*MARGINDESK, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@contextmanager
def frozen(process_id):
    """Stop a process, or the group of a negative id, as a hung machine would."""
    os.kill(process_id, signal.SIGSTOP)
    try:
        yield
    finally:
        with suppress(ProcessLookupError):
            os.kill(process_id, signal.SIGCONT)


@contextmanager
def web_server(log, env):
    """Give a function that makes a request of gunicorn, and returns the status and the text.

    It has one process, so a request that hangs stops all the others.
    """
    port = free_port()

    def ask(path, data=None, **headers):
        with closing(HTTPConnection("127.0.0.1", port, timeout=50)) as server:
            headers |= {"Content-Type": "application/json"}
            server.request("GET" if data is None else "POST", path, data and json.dumps(data), headers)
            response = server.getresponse()
            return response.status, response.read().decode()

    command = [sys.executable, "-m", "gunicorn", "config.wsgi", f"--bind=127.0.0.1:{port}", "--timeout=300"]
    with running(command, log, env):
        wait_for(lambda: is_listening(port))
        yield ask


@contextmanager
def running(command, log, env=None, cwd=ROOT):
    """A process, killed with all its children at the end."""
    with Path(log).open("a") as output:
        process = subprocess.Popen(command, env=env, cwd=cwd, stdout=output, stderr=output, start_new_session=True)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
