import pytest
from django.test import Client

from accounts.models import Carrier, User
from tests.accounts.two_step import CODE, SECOND, is_in, signed_in

PROFILE, HTMX = "/accounts/profile/", {"HX-Request": "true"}
pytestmark = pytest.mark.django_db


def test_half_an_hour_unused_takes_a_new_code(engineer, clock):
    client = signed_in(code=SECOND)
    for _ in range(3):
        clock.code_after(minutes=29)
        assert is_in(client)
    code = clock.code_after(minutes=31)
    assert not is_in(client) and "You were away" in client.get(PROFILE, follow=True).text
    assert not is_in(client)
    assert client.post(client.get(PROFILE).url, {"code": code}).url == PROFILE and is_in(client)


def test_a_panel_that_polls_is_not_use(engineer, clock):
    client, statuses = signed_in(code=SECOND), []
    for _ in range(2):
        clock.code_after(minutes=20)
        statuses.append((response := client.get(PROFILE, headers=HTMX)).status_code)
    assert statuses == [200, 422] and response["HX-Retarget"] == "#messages" and CODE in response.text


def test_the_time_of_last_use_cannot_be_dropped_or_borrowed(engineer, clock):
    idle = signed_in(code=SECOND)
    fresh = signed_in(code=clock.code_after(minutes=31))
    idle.cookies["sessionid-used"] = fresh.cookies["sessionid-used"].value
    assert is_in(fresh) and not is_in(idle)
    del idle.cookies["sessionid-used"]
    assert not is_in(idle)


def test_a_form_sent_too_late_can_be_sent_again_as_it_was(engineer, clock):
    client = Client(enforce_csrf_checks=True)
    client.cookies = signed_in(code=SECOND).cookies
    token = {"csrfmiddlewaretoken": str(client.get(PROFILE).context["csrf_token"])}
    form, code = token | {"first_name": "Typed", "language": "en"}, clock.code_after(hours=1)
    refused = client.post(PROFILE, form)
    assert (refused.status_code, "Not saved yet" in refused.text, User.objects.get().first_name) == (403, True, "")
    client.post(CODE, token | {"code": code})
    assert (client.post(PROFILE, form).status_code, User.objects.get().first_name) == (302, "Typed")


def test_a_carrier_is_not_asked_again(engineer, clock):
    User.objects.update(role="carrier", carrier=Carrier.objects.create(name="Own", tax_id="1"))
    client = signed_in(code=SECOND)
    clock.code_after(hours=2)
    assert is_in(client)
