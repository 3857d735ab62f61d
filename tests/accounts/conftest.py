import pytest
from django.utils import timezone

from accounts.second_factor import services
from tests.accounts.two_step import FIRST, KEY, Clock, account


@pytest.fixture
def clock(monkeypatch):
    stopped = Clock()
    monkeypatch.setattr(timezone, "now", lambda: stopped.now)
    return stopped


@pytest.fixture
def engineer(clock):
    user = account("engineer")
    user.codes = services.enrol(user=user, secret=KEY, code=FIRST)
    return user
