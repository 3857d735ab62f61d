"""An authenticator with known codes, and the steps of signing in with it."""

from datetime import UTC, datetime, timedelta

import pyotp
from django.test import Client

from accounts.models import User
from tests.accounts.test_accounts import PASSWORD, sign_in

# RFC 6238, appendix B: the key "12345678901234567890" and its codes, to six digits, in two consecutive steps.
KEY, FIRST, SECOND = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "081804", "050471"
CODE, ENROL, MANAGE = "/accounts/login/code/", "/accounts/two-step/new/", "/accounts/two-step/"


class Clock:
    now = datetime.fromtimestamp(1111111109, UTC)

    def code_after(self, **interval):
        self.now += timedelta(**interval)
        return pyotp.TOTP(KEY).at(self.now)


def account(role):
    return User.objects.create_user(role, f"{role}@example.com", PASSWORD, role=role, language="en")


def signed_in(name="engineer", code=None, password=PASSWORD):
    client = Client()
    assert sign_in(client, name, password).status_code == 302
    if code:
        client.post(CODE, {"code": code})
    return client


def is_in(client):
    page, api = client.get("/accounts/profile/").status_code, client.get("/api/v1/me/").status_code
    assert (page, api) in {(200, 200), (302, 401)}
    return page == 200


def bearer(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})
