"""The jobs of one transaction are sent once each, and none is lost."""

from collections import Counter
from contextlib import suppress
from types import SimpleNamespace

import pytest
from celery import Task
from django.db import transaction

from accounts.jobs import enqueue
from margin.runs.models import Run


@pytest.fixture
def task():
    sent = []
    return SimpleNamespace(name="task", sent=sent, delay=lambda *arguments: sent.append(arguments))


def enqueue_and_roll_back(task, *arguments):
    with suppress(ZeroDivisionError), transaction.atomic():
        enqueue(task, *arguments)
        raise ZeroDivisionError


def test_each_job_of_a_transaction_is_sent_once_when_it_commits(transactional_db, task):
    with transaction.atomic():
        enqueue_and_roll_back(task, 1)
        for number in (1, 2, 1, 2):
            enqueue(task, number)
        enqueue_and_roll_back(task, 2)
        enqueue_and_roll_back(task, 3)
        assert task.sent == []
    assert task.sent == [(1,), (2,)]

    enqueue_and_roll_back(task, 1)
    enqueue(task, 1)
    enqueue(task, 1)
    assert task.sent == [(1,), (2,), (1,), (1,)]


def test_a_job_that_is_asked_for_after_it_was_sent_is_sent_again(desk, task):
    with desk.working():
        enqueue(task)
        transaction.on_commit(lambda: enqueue(task))
        enqueue(task)
    assert task.sent == [(), ()]


@pytest.mark.parametrize(("accounts", "most_queries"), [(1, 310), (5, 430)])
def test_adding_accounts_costs_one_run_and_one_recount(
    desk, monkeypatch, django_assert_max_num_queries, accounts, most_queries
):
    with desk.working():
        desk.hold(desk.account("OLD"), -10, desk.series("call", "120", "1.00"))
    runs, sent, send = Run.unscoped.count(), Counter(), Task.delay
    monkeypatch.setattr(Task, "delay", lambda task, *arguments: sent.update([task.name]) or send(task, *arguments))

    with django_assert_max_num_queries(most_queries), desk.working():
        for number in range(accounts):
            desk.account(f"NEW{number}")

    assert Run.unscoped.count() == runs + 1
    # The second start is the run's own, which looks for requests that came while it worked.
    assert sent.pop("margin.runs.tasks.start") == 2
    assert sent["margin.limits.tasks.recount"] == 1
    assert set(sent.values()) == {1}
