import re
from datetime import timedelta
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from accounts import invitations, services
from accounts.models import ApiToken, AuditEntry, Carrier, Invitation, User

PASSWORD = "three unrelated words"
SIGN_UP = {
    "company": "Sintética",
    "tax_id": "12.abc.345/01de-35",
    "name": "Owner",
    "email": "Owner@Example.com",
    "password": PASSWORD,
}
pytestmark = pytest.mark.django_db


@pytest.fixture
def owner():
    return services.sign_up(**SIGN_UP | {"tax_id": "12ABC34501DE35"})


@pytest.fixture
def administrator():
    return User.objects.create(username="administrator", role="administrator")


def link_in(message):
    return re.search(r"https?://[^/]+(/\S+)", message.body)[1]


def sign_in(client, name="owner@example.com", password=PASSWORD):
    return client.post("/accounts/login/", {"username": name, "password": password})


def test_a_carrier_signs_up_and_cannot_choose_a_role(client):
    response = client.post("/accounts/sign-up/", SIGN_UP | {"role": "engineer"}, follow=True)
    assert response.redirect_chain[-1][0] == "/requests/"
    user = User.objects.get()
    assert (user.role, user.email, user.carrier.tax_id) == ("carrier", "owner@example.com", "12ABC34501DE35")
    assert sign_in(Client(), " OWNER@example.com ").status_code == 302


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/trip/?a=1&b=2", "/trip/?a=1&b=2"), ("//else.invalid/", "/requests/")]
)
def test_signing_up_on_the_way_to_a_page_goes_on_to_it_if_it_is_ours(client, wanted, reached):
    link = re.search(r'href="(/accounts/sign-up/[^"]*)"', client.get("/accounts/login/", {"next": wanted}).text)[1]
    assert client.get(client.post(link, SIGN_UP).url, follow=True).request["PATH_INFO"] == reached.partition("?")[0]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"email": "other@example.com"}, "tax_id"),
        ({"tax_id": "11144477735"}, "email"),
        ({"password": "123456789012"}, "password"),
    ],
)
def test_sign_up_refuses_beside_the_field(client, owner, change, field):
    assert list(client.post("/accounts/sign-up/", SIGN_UP | change).context["form"].errors) == [field]
    assert (User.objects.count(), Carrier.objects.count()) == (1, 1)


def test_a_password_is_reset_once_by_its_link(client, owner, mailoutbox):
    client.post("/accounts/password/reset/", {"email": "owner@example.com"})
    link = link_in(mailoutbox[0])
    new = dict.fromkeys(("new_password1", "new_password2"), "four other plain words")
    assert "was changed" in client.post(client.get(link).url, new, follow=True).text
    assert sign_in(client).status_code == 200
    assert sign_in(client, password=new["new_password1"]).status_code == 302
    assert "used or has expired" in Client().get(link).text


def test_wrong_passwords_lock_the_account_however_its_name_is_spelt(client, owner, settings):
    for attempt in range(settings.AXES_FAILURE_LIMIT):
        sign_in(client, "owner@example.com".upper() if attempt % 2 else "Owner@example.com", "wrong")
    assert sign_in(client).status_code == 429


def test_anonymous_forms_are_rate_limited(client, settings):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"account": "2/hour"}
    codes = [client.post("/accounts/password/reset/", {"email": "a@example.com"}).status_code for _ in range(3)]
    assert codes == [302, 302, 429]
    assert client.post("/api/v1/sign-up/").json()["error"]["code"] == "throttled"


def test_a_colleague_joins_once_by_invitation(client, owner, mailoutbox):
    client.force_login(owner)
    client.post("/accounts/people/", {"email": "colleague@example.com", "role": "administrator"})
    link, form = link_in(mailoutbox[0]), {"name": "Colleague", "password": PASSWORD}
    assert link.split("/")[-2] not in str(Invitation.objects.values())
    assert Client().post(link, form).status_code == 302
    colleague = User.objects.get(email="colleague@example.com")
    assert (colleague.role, colleague.carrier) == ("carrier", owner.carrier)
    assert Client().post(link, form).status_code == 404


def test_a_carrier_invites_only_to_itself(owner):
    other = Carrier.objects.create(name="Other", tax_id="11144477735")
    for terms in ({"role": "engineer"}, {"carrier": other}):
        with pytest.raises(PermissionDenied):
            invitations.invite(by=owner, email="a@example.com", **terms)


def test_an_invitation_ends_with_its_time_or_its_sender(client, administrator):
    second = User.objects.create(username="second", role="administrator")
    old, old_link = invitations.invite(by=administrator, email="a@example.com", role="analyst")
    link = invitations.invite(by=second, email="b@example.com", role="engineer")[1]
    assert client.get(link).status_code == 200
    Invitation.objects.filter(pk=old.pk).update(expires_at=timezone.now())
    services.change_access(by=administrator, user=second, role="analyst")
    assert [client.get(each).status_code for each in (old_link, link)] == [404, 404]


def test_the_first_administrator_is_invited_from_the_command_line(client):
    call_command("invite", "first@example.com", stdout=(out := StringIO()))
    client.post(out.getvalue().strip(), {"name": "First", "password": PASSWORD})
    assert User.objects.get().is_administrator
    with pytest.raises(CommandError, match="already has an account"):
        call_command("invite", "FIRST@example.com")


def test_nobody_changes_their_own_access_or_crosses_to_the_agency(owner, administrator):
    with pytest.raises(ValidationError, match="your own access"):
        services.change_access(by=administrator, user=administrator, role="engineer")
    with pytest.raises(ValidationError, match="cannot move"):
        services.change_access(by=administrator, user=owner, role="analyst")
    with pytest.raises(User.DoesNotExist):
        services.change_access(by=owner, user=administrator, is_active=False)


@pytest.mark.parametrize("ending", ["revoked", "expired", "closed and reopened"])
def test_a_token_is_stored_hashed_and_stops_working(client, administrator, ending):
    secret = client.post("/api/v1/sign-up/", SIGN_UP, "application/json").json()["secret"]
    api, token = Client(headers={"Authorization": f"Bearer {secret}"}), ApiToken.objects.get()
    assert api.get("/api/v1/me/").json()["email"] == "owner@example.com"
    assert secret not in f"{ApiToken.objects.values()} {AuditEntry.objects.values()} {api.get('/api/v1/tokens/').text}"
    if ending == "revoked":
        assert api.delete(f"/api/v1/tokens/{token.pk}/").status_code == 204
    elif ending == "expired":
        ApiToken.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    else:
        services.change_access(by=administrator, user=token.user, is_active=False)
        services.change_access(by=administrator, user=token.user, is_active=True)
    response = api.get("/api/v1/me/")
    assert (response.status_code, response.json()["error"]["code"]) == (401, "authentication_failed")
