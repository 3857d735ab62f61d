"""Confirming and changing an address, and what ends when access is removed or a password is reset."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.test import Client

from accounts import addresses, invitations, services
from accounts.models import AuditEntry, User
from tests.accounts.test_accounts import PASSWORD, SIGN_UP, link_in, sign_in

pytestmark = pytest.mark.django_db
NEW = "new@example.com"


@pytest.fixture
def owner():
    return services.sign_up(**SIGN_UP | {"tax_id": "11444777000161"})


@pytest.fixture
def administrator():
    return User.objects.create(username="chief", role="administrator")


def signed_in(user):
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def link_to_change(client, mailoutbox, email=NEW):
    assert client.post("/accounts/e-mail/", {"email": email, "password": PASSWORD}).status_code == 302
    assert mailoutbox[-1].to == [email.lower()]
    return link_in(mailoutbox[-1])


def test_a_first_submission_waits_for_the_address_to_be_confirmed(office, settings, mailoutbox):
    settings.CONFIRM_EMAIL = True
    with pytest.raises(ValidationError, match="Confirm your e-mail address first"):
        office.submitted()
    assert office.carrier.carrier.requests.get().status == "draft"

    client = signed_in(office.carrier)
    assert "Send me a link" in client.get("/accounts/profile/").text
    client.post("/accounts/e-mail/link/")
    client.get(link_in(mailoutbox[0]))
    office.carrier.refresh_from_db()
    assert addresses.must_confirm(office.carrier)  # a mail scanner follows links too

    client.post(link_in(mailoutbox[0]))
    office.carrier.refresh_from_db()
    assert office.submitted().status == "evaluating"


def test_someone_who_has_submitted_before_is_not_held_up(office, settings):
    office.submitted()
    settings.CONFIRM_EMAIL = True
    assert office.submitted().status == "evaluating"
    assert addresses.must_confirm(office.rival)


def test_registering_and_joining_each_send_the_link(settings, mailoutbox):
    settings.CONFIRM_EMAIL = True
    owner = services.sign_up(**SIGN_UP | {"tax_id": "11444777000161"})
    invitation, _link = invitations.invite(by=owner, email=NEW)
    colleague = invitations.accept(invitation=invitation, name="Colleague", password=PASSWORD)
    assert [mail.to for mail in mailoutbox if mail.subject.startswith("Confirm")] == [[owner.email], [NEW]]
    assert addresses.must_confirm(colleague)


def test_an_address_changes_when_its_link_is_opened(owner, mailoutbox, django_capture_on_commit_callbacks):
    client = signed_in(owner)
    link = link_to_change(client, mailoutbox, "New@Example.com")
    assert sign_in(Client(), NEW).status_code == 200
    with django_capture_on_commit_callbacks(execute=True):
        client.post(link)

    assert (sign_in(Client(), NEW).status_code, sign_in(Client()).status_code) == (302, 200)
    assert mailoutbox[-1].to == ["owner@example.com"]
    assert NEW in mailoutbox[-1].body
    change = AuditEntry.objects.get(event="email_changed").data
    assert (change["email_before"], change["email"]) == ("owner@example.com", NEW)
    assert client.post(link).status_code == 404
    assert services.sign_up(**SIGN_UP | {"tax_id": "11222333000181"}).email == "owner@example.com"


def test_a_change_needs_the_password_and_a_free_address(owner, administrator, mailoutbox):
    client = signed_in(owner)
    assert "password is wrong" in client.post("/accounts/e-mail/", {"email": NEW, "password": "guess"}).text
    link = link_to_change(client, mailoutbox)
    User.objects.filter(pk=administrator.pk).update(email=NEW)
    assert "already has an account" in client.post(link).text
    assert "already has an account" in client.post("/accounts/e-mail/", {"email": NEW, "password": PASSWORD}).text
    assert User.objects.get(pk=owner.pk).email == "owner@example.com"


def test_a_link_works_for_its_own_account_and_for_three_days(owner, administrator, mailoutbox, monkeypatch):
    client = signed_in(owner)
    link = link_to_change(client, mailoutbox)
    assert Client().post(link).url.startswith("/accounts/login/")
    assert signed_in(administrator).post(link).status_code == 404
    assert client.get(link).status_code == 200
    monkeypatch.setattr(addresses, "LINK_LIFE", timedelta(seconds=-1))
    assert client.post(link).status_code == 404
    assert not User.objects.filter(email=NEW).exists()


def test_a_removed_address_is_free_and_its_account_then_stays_closed(owner, administrator):
    services.change_access(by=administrator, user=owner, is_active=False)
    invitation, _link = invitations.invite(by=administrator, email="OWNER@example.com", role="analyst")
    assert User.objects.get(pk=owner.pk).email == "owner@example.com"

    joined = invitations.accept(invitation=invitation, name="Analyst", password="some other words")
    assert sign_in(Client(), password="some other words").status_code == 302
    assert joined.pk != owner.pk
    with pytest.raises(ValidationError, match="belongs to another account"):
        services.change_access(by=administrator, user=owner, is_active=True)


def test_restoring_access_brings_back_no_session(owner, administrator):
    before = signed_in(owner)
    for is_active in (False, True):
        services.change_access(by=administrator, user=owner, is_active=is_active)
    after = Client()
    sign_in(after)
    assert (before.get("/accounts/profile/").status_code, after.get("/accounts/profile/").status_code) == (302, 200)


def test_the_audit_trail_has_the_role_before_and_after(administrator):
    analyst = User.objects.create(username="analyst", role="analyst")
    services.change_access(by=administrator, user=analyst, role="engineer")
    change = AuditEntry.objects.get(event="user_changed").data
    assert (change["role_before"], change["role"]) == ("analyst", "engineer")


@pytest.mark.parametrize(("ticked", "status"), [({}, 200), ({"end_tokens": "on"}, 401)])
def test_a_password_reset_offers_to_end_tokens(owner, client, mailoutbox, ticked, status):
    _token, secret = services.create_token(user=owner, name="Dispatch")
    client.post("/accounts/password/reset/", {"email": owner.email})
    page = client.get(link_in(mailoutbox[0]), follow=True)
    assert "End all my API tokens" in page.text
    new = {"new_password1": "some other words", "new_password2": "some other words"}
    assert client.post(page.redirect_chain[-1][0], new | ticked).status_code == 302
    assert Client().get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"}).status_code == status
