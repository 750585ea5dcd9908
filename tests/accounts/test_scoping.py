import pytest
from django.apps import apps
from django.contrib.auth.models import AnonymousUser
from django.db import IntegrityError

from accounts.models import Account, Role, User
from accounts.roles import permissions_of
from accounts.scoping import Scoped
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
