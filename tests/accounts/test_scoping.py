from concurrent.futures import ThreadPoolExecutor

import pytest
from celery import shared_task
from django.apps import apps
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError

from accounts.audit.models import Event
from accounts.jobs import enqueue
from accounts.models import Account, Role, User
from accounts.roles import permissions_of
from accounts.scoping import Scoped, ScopeError, across_firms, in_scope, scope
from tests.machine import ROOT


def numbers(user):
    return sorted(Account.visible_to(user).values_list("number", flat=True))


@pytest.fixture
def two_firms(desk):
    desk.account("A1")
    desk.account("B1", participant=desk.beta)
    return desk


@pytest.mark.parametrize("role", ["regulator", "clerk", "auditor", "administrator"])
def test_the_desks_own_staff_see_every_participant(two_firms, role):
    assert numbers(two_firms.user(role)) == ["A1", "B1"]


def test_an_officer_sees_one_firm(two_firms):
    assert numbers(two_firms.user("officer", two_firms.beta)) == ["B1"]


def test_a_stranger_a_user_without_role_and_a_former_user_see_nothing(two_firms):
    assert numbers(AnonymousUser()) == []
    assert numbers(User.objects.create_user("nobody")) == []
    assert numbers(two_firms.user("regulator", is_active=False)) == []


def test_an_officer_needs_a_firm(desk):
    with pytest.raises(IntegrityError):
        User.objects.create_user("stray", role="officer")


def test_scoped_models_offer_no_unscoped_default(desk):
    officer = desk.user("officer")
    for model in apps.get_models():
        if issubclass(model, Scoped):
            assert not hasattr(model, "objects"), model
            list(model.visible_to(officer))
            assert model._default_manager.name == "unscoped", model
            with pytest.raises(ScopeError):
                model.scoped.all()
            with scope(desk.alpha.pk):
                list(model.scoped.all())


def in_reach():
    return sorted(Account.scoped.values_list("number", flat=True))


def test_a_scope_gives_one_firm_and_ends_with_its_block(two_firms):
    with across_firms():
        with scope(two_firms.beta.pk):
            assert in_reach() == ["B1"]
            assert Account.scoped.filter(number="A1").update(number="taken") == 0
            assert Account.unscoped.count() == 2
        with scope(None):
            assert in_reach() == []
        with pytest.raises(ZeroDivisionError), scope(two_firms.beta.pk):
            raise ZeroDivisionError
        assert in_reach() == ["A1", "B1"]
    with pytest.raises(ScopeError):
        in_reach()


def test_a_queryset_keeps_the_scope_in_which_it_was_made(two_firms):
    with scope(two_firms.alpha.pk):
        rows = Account.scoped.all()
    with scope(two_firms.beta.pk):
        assert [row.number for row in rows] == ["A1"]


def test_a_generator_keeps_its_scope_and_does_not_lend_it(two_firms):
    @in_scope
    def twice(participant_id):
        yield in_reach()
        yield in_reach()

    alpha, beta = twice(two_firms.alpha.pk), twice(participant_id=two_firms.beta.pk)
    assert [next(alpha), next(beta), next(alpha)] == [["A1"], ["B1"], ["A1"]]
    with pytest.raises(ScopeError):
        in_reach()
    assert list(beta) == [["B1"]]


def test_a_new_thread_has_no_scope():
    with across_firms(), ThreadPoolExecutor(1) as pool, pytest.raises(ScopeError):
        pool.submit(in_reach).result()


def test_a_task_that_runs_in_process_does_not_inherit_its_senders_scope(two_firms):
    seen = []

    @shared_task
    def forgetful():
        try:
            seen.append(in_reach())
        except ScopeError:
            seen.append("refused")

    with scope(two_firms.alpha.pk):
        with two_firms.working():
            enqueue(forgetful)
        assert in_reach() == ["A1"]
    assert seen == ["refused"]


def test_the_audit_trail_only_grows_in_a_scope_too(desk):
    with scope(desk.alpha.pk), pytest.raises(PermissionDenied):
        Event.scoped.all().delete()


def test_an_auditor_changes_nothing_but_the_auditors_own_tokens():
    others = {name for name in permissions_of("auditor") if ".view_" not in name}
    assert others == {"access.add_token", "access.change_token", "whatif.calculate_scenario"}


@pytest.mark.parametrize("role", Role.values)
def test_every_grant_names_a_permission_of_a_model_or_one_that_the_code_asks_for(role):
    real = set()
    for options in (model._meta for model in apps.get_models()):
        real |= {f"{options.app_label}.{verb}_{options.model_name}" for verb in options.default_permissions}
        real |= {f"{options.app_label}.{codename}" for codename, _ in options.permissions}
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "margin").rglob("*.py"))
    assert [name for name in permissions_of(role) - real if f'"{name}"' not in source] == []
