import pytest

from accounts.models import Role, User
from tests.permits.bridge_tools.examples import recorded


@pytest.fixture
def engineer(db):
    return User.objects.create(username="engineer", role=Role.ENGINEER)


@pytest.fixture
def staff(client, engineer):
    client.force_login(engineer, "django.contrib.auth.backends.ModelBackend")
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return client


@pytest.fixture
def carrapato(db):
    return recorded("carrapato")
