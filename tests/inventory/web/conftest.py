import copy

import pytest
from django.db import transaction
from django.test import Client

from tests.inventory.web import sample


@pytest.fixture(scope="module")
def _loaded(django_db_setup, django_db_blocker):
    """Loaded once for a module. Each test's own transaction nests inside this one."""
    outer = transaction.atomic()
    with django_db_blocker.unblock():
        outer.__enter__()
        records = sample.load()
    yield records
    with django_db_blocker.unblock():
        transaction.set_rollback(True)
        outer.__exit__(None, None, None)


@pytest.fixture
def cadastre(_loaded, db):
    return copy.deepcopy(_loaded)


@pytest.fixture
def signed_in(cadastre):
    def client_of(role):
        client = Client()
        client.force_login(sample.user(role))
        return client

    return client_of


@pytest.fixture
def staff(signed_in):
    return signed_in("analyst")
