import json
import logging

import pytest
from django.db import transaction
from django.utils import timezone

from accounts import audit
from accounts.models import AuditEntry, Event
from accounts.second_factor.services import enrol
from accounts.services import create_token
from tests.accounts.test_accounts import PASSWORD, sign_in
from tests.accounts.two_step import CODE, FIRST, KEY, SECOND, Clock, account, bearer
from travessia.operations.logs import JsonFormatter

pytestmark = pytest.mark.django_db


@pytest.fixture
def events(caplog):
    caplog.set_level(logging.INFO, "accounts")
    caplog.handler.setFormatter(JsonFormatter())
    return lambda: [line for line in map(json.loads, caplog.text.splitlines()) if "event" in line]


def test_each_decision_on_a_credential_is_logged_without_it(client, events, caplog, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: Clock.now)
    user = account("engineer")
    token = create_token(user=user, name="Old")[1]
    enrol(user=user, secret=KEY, code=FIRST)
    sign_in(client, PASSWORD, "typed in the wrong box")
    sign_in(client, "engineer", "a wrong password")
    sign_in(client, "engineer")
    client.post(CODE, {"code": "ABCD-EFGH"})
    client.post(CODE, {"code": SECOND})
    client.post("/accounts/logout/")
    bearer(token).get("/api/v1/me/")
    expected = ["sign_in_refused", "signed_in", "code_refused", "code_accepted", "signed_out", "token_refused"]
    assert [(line["event"], line["user"]) for line in events()] == [("sign_in_refused", None)] + [
        (event, user.pk) for event in expected
    ]
    assert not any(secret in caplog.text for secret in (PASSWORD, "wrong password", "ABCD", token))


def test_the_log_has_each_head_of_the_chain_that_was_committed(events, django_capture_on_commit_callbacks):
    user = account("engineer")
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            audit.record(Event.USER_CHANGED, user, None)
            transaction.set_rollback(True)
        create_token(user=user, name="New")
    logged = [(line["event"], line["entry"], line["head"]) for line in events()]
    assert logged == [("token_created", 1, AuditEntry.objects.get().digest)]
