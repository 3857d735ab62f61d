"""Sessions, headers, redirects, passwords and rates, as a browser meets them."""

import json
import os
import subprocess
import sys
from datetime import timedelta

import pyotp
import pytest
from django.contrib.auth.tokens import default_token_generator as generator
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.second_factor.services import enrol
from accounts.services import create_token
from inventory.history import Author
from inventory.services import add_attachment
from tests.accounts.test_accounts import PASSWORD, link_in, sign_in
from tests.permits.office import bridge, pdf
from tests.travessia.access_rules import rule_for
from tests.travessia.test_access import Trial, methods_of, routes

pytestmark = pytest.mark.django_db


@pytest.fixture
def user():
    return User.objects.create_user("owner", "owner@example.com", PASSWORD, role="analyst", language="en")


def change_password(client, new):
    return client.post("/accounts/password/", {"old_password": PASSWORD, "new_password1": new, "new_password2": new})


def test_a_session_is_hidden_from_scripts_and_ends_after_twelve_hours(user, client, monkeypatch):
    cookies = sign_in(client).cookies
    assert [(cookies[name]["httponly"], cookies[name]["samesite"]) for name in cookies] == [(True, "Lax")] * 2
    start = timezone.now()
    for hours, status in ((11.9, 200), (12.1, 302)):
        monkeypatch.setattr(timezone, "now", lambda hours=hours: start + timedelta(hours=hours))
        # This page writes to the session, which must not prolong it.
        assert client.get("/accounts/two-step/new/").status_code == status


def test_signing_out_ends_the_session_on_the_server(user, client):
    kept = Client()
    kept.cookies["sessionid"] = sign_in(client).cookies["sessionid"].value
    assert kept.get("/api/v1/me/").status_code == 200
    client.post("/accounts/logout/")
    assert kept.get("/api/v1/me/").status_code == 401


def test_sessions_that_have_ended_are_not_kept(user, client):
    Session.objects.create(session_key="ended", expire_date=timezone.now() - timedelta(seconds=1))
    sign_in(client)
    assert Session.objects.get().session_key == client.session.session_key


@pytest.mark.parametrize("method", ["PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "PROPFIND"])
def test_a_page_takes_only_what_links_and_forms_send(client, method):
    for url in ("/", "/accounts/login/", "/accounts/sign-up/"):
        response = client.generic(method, url)
        assert (response.status_code, response["Allow"]) == (405, "GET, HEAD, POST")


def test_a_broker_over_tls_must_prove_its_name():
    asked = "tls['ssl_cert_reqs'].name, tls['ssl_check_hostname']"
    script = f"from travessia.celery import app; tls = app.connection().ssl; print({asked})"
    variables = os.environ | {"CELERY_BROKER_URL": "rediss://127.0.0.1/0"}
    assert subprocess.check_output([sys.executable, "-c", script], env=variables).split() == [b"CERT_REQUIRED", b"True"]


def test_production_asks_for_the_second_factor_and_binds_cookies_to_the_host():
    names = "s.SECOND_FACTOR_REQUIRED, s.SESSION_COOKIE_NAME, s.CSRF_COOKIE_NAME, s.SESSION_COOKIE_SECURE"
    script = f"import json, travessia.settings as s; print(json.dumps([{names}]))"
    output = subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"TRAVESSIA_PRODUCTION": "1"})
    assert json.loads(output) == [True, "__Host-sessionid", "__Host-csrftoken", True]


def test_a_new_password_ends_other_sessions_and_is_announced(user, mailoutbox, django_capture_on_commit_callbacks):
    here, there = Client(), Client()
    sign_in(here), sign_in(there)
    for weak in ("elevenchars", "123456789012345", "owner@example.com", "passwordpassword"):
        assert change_password(here, weak).context["form"].errors
    with django_capture_on_commit_callbacks(execute=True):
        assert change_password(here, "ponte rio 🌉 " * 10).status_code == 302
    assert [client.get("/api/v1/me/").status_code for client in (here, there)] == [200, 401]
    assert [mail.subject for mail in mailoutbox] == ["Travessia: Password changed"]


def test_a_reset_link_lasts_an_hour(user, client, mailoutbox, monkeypatch):
    client.post("/accounts/password/reset/", {"email": user.email})
    start = generator._now()
    for minutes, status in ((59, 302), (61, 200)):
        monkeypatch.setattr(generator, "_now", lambda minutes=minutes: start + timedelta(minutes=minutes))
        assert Client().get(link_in(mailoutbox[0])).status_code == status


def test_a_form_from_another_site_is_refused(user):
    client = Client(enforce_csrf_checks=True)
    client.force_login(user)
    assert [client.post(url, {"name": "x"}).status_code for url in ("/accounts/tokens/", "/api/v1/tokens/")] == [
        403
    ] * 2


@pytest.mark.parametrize("url", ["/accounts/profile/", "/api/v1/me/", "/missing/"])
def test_headers(user, client, url):
    client.force_login(user)
    headers = client.get(url).headers
    expected = {"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY", "Referrer-Policy": "same-origin"}
    assert {name: headers[name] for name in expected} == expected
    assert "no-store" in headers["Cache-Control"] and "Access-Control-Allow-Origin" not in headers
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]


@pytest.mark.parametrize("target", ["https://other.invalid/", "//other.invalid", "/\\other.invalid", "javascript:x"])
def test_no_redirect_leaves_the_site(user, client, target):
    codes = enrol(user=user, secret=(key := pyotp.random_base32()), code=pyotp.TOTP(key).now())
    steps = {
        "login": {"username": "owner", "password": PASSWORD},
        "second-factor-code": {"code": codes[0]},
        "set_language": {"language": "en"},
        "logout": {},
    }
    for name, data in steps.items():
        assert client.post(reverse(name), data, query_params={"next": target}).url in {"/", reverse("home")}


def test_a_drawing_goes_to_staff_alone_and_only_as_a_download(office):
    drawing = add_attachment(bridge=bridge("GOOD"), kind="drawing", file=pdf(), author=Author(office.analyst, "api"))
    urls = [reverse(name, args=[drawing.pk]) for name in ("attachment-file", "api-attachment-file")]
    client = Client()
    for caller in (None, office.carrier, office.inspector):
        if caller:
            client.force_login(caller)
        assert [client.get(url).status_code for url in (*urls, f"/files/{drawing.file.name}")] == [404] * 3
    client.force_login(office.analyst)
    for response in map(client.get, urls):
        assert response["Content-Disposition"].startswith("attachment") and response.getvalue().startswith(b"%PDF")


def test_every_route_that_a_visitor_may_use_has_a_rate_limit(office, settings):
    trial, settings.RATE_LIMITS = Trial(office), dict.fromkeys(settings.RATE_LIMITS, "0/hour")
    unlimited = [
        f"{method} {route.name}"
        for route in routes()
        for rule in [rule_for(route.name)]
        for method in methods_of(route, rule)
        if "visitor" in (rule.read if method == "get" else rule.write)
        and trial.call("visitor", method, trial.url(route, rule)).status_code != 429
    ]
    assert unlimited == []


def test_each_costly_route_counts_against_its_own_scope(office, settings):
    trial, by_name, rates = Trial(office), {route.name: route for route in routes()}, settings.RATE_LIMITS
    own = {"sign-in": "login", "account": "sign-up password_reset password_change api-sign-up api-join"}
    for scope, names in (settings.RATE_LIMITED_ROUTES | own).items():
        settings.RATE_LIMITS = rates | {scope: "0/hour"}
        for name in names.split():
            rule = rule_for(name)
            method = "post" if scope in {*own, "upload"} else "get"
            caller = min(rule.write if method == "post" else rule.read)
            assert trial.call(caller, method, trial.url(by_name[name], rule)).status_code == 429, name


def test_a_rate_is_per_account_or_address_and_says_when_to_return(user, client, settings):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"search": "1/minute"}

    def search(address, **headers):
        return client.get("/api/v1/search/?q=x", REMOTE_ADDR=address, headers=headers)

    assert [search(address).status_code for address in ("2001:db8::1", "2001:db8::2", "2001:db8:0:1::1")] == [
        200,
        429,
        200,
    ]
    assert search("192.0.2.1").status_code == 200
    assert search("::ffff:192.0.2.1", x_forwarded_for="192.0.2.2").status_code == 429
    assert search("192.0.2.1", authorization=f"Bearer {create_token(user=user, name='Own')[1]}").status_code == 200
    assert 55 <= int(client.get("/bridges/", REMOTE_ADDR="192.0.2.1")["Retry-After"]) <= 60
