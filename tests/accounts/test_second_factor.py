import re
from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pyotp
import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from accounts import invitations
from accounts.models import AuditEntry, SecondFactor
from accounts.second_factor import services
from accounts.services import create_token
from tests.accounts.test_accounts import PASSWORD, link_in
from tests.accounts.two_step import CODE, ENROL, FIRST, KEY, MANAGE, SECOND, account, bearer, is_in, signed_in
from tests.travessia.access_rules import rule_for
from tests.travessia.test_access import Trial, methods_of, routes

pytestmark = pytest.mark.django_db


def test_enrolment_takes_the_password_and_a_code_and_ends_what_a_password_alone_opened(
    mailoutbox, django_capture_on_commit_callbacks
):
    token = bearer(create_token(user=account("analyst"), name="Old")[1])
    client, other = signed_in("analyst"), signed_in("analyst")
    assert is_in(other) and is_in(client) and token.get("/api/v1/me/").status_code == 200
    page = client.get(ENROL)
    app = pyotp.parse_uri(page.context["link"])
    assert (app.issuer, app.name) == ("Travessia", "analyst@example.com")
    assert app.secret in client.get(ENROL).context["link"] and app.secret not in str(client.session.items())
    assert "no-store" in page["Cache-Control"]
    assert "password is wrong" in client.post(ENROL, {"code": app.now(), "password": "guess"}).text
    assert "code is wrong" in client.post(ENROL, {"code": "12345", "password": PASSWORD}).text
    assert not SecondFactor.objects.exists()
    with django_capture_on_commit_callbacks(execute=True):
        codes = client.post(ENROL, {"code": app.now(), "password": PASSWORD}).context["codes"]
    assert len(set(codes)) == 10 and not re.search(
        "|".join(codes).replace("-", "-?"), str(SecondFactor.objects.values())
    )
    assert is_in(client) and not is_in(other) and token.get("/api/v1/me/").status_code == 401
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["analyst@example.com"], "Travessia: Two-step verification turned on")
    ]


def test_a_code_works_once_and_only_near_its_time(engineer, clock):
    client = signed_in(code=FIRST)
    before = client.session.session_key
    assert not is_in(client)
    assert client.post(f"{CODE}?next=/bridges/", {"code": " 050 471 "}).url == "/bridges/"
    assert is_in(client) and client.session.session_key != before
    assert not is_in(signed_in(code=SECOND))
    late = clock.code_after(minutes=5)
    clock.code_after(seconds=60)
    assert not is_in(signed_in(code=late))


def test_a_recovery_code_works_once_however_it_is_typed(engineer):
    assert is_in(signed_in(code=engineer.codes[3].lower().replace("-", " ")))
    assert not is_in(signed_in(code=engineer.codes[3]))
    client = signed_in(code=engineer.codes[4])
    assert "codes" not in client.post(MANAGE, {"code": "000000"}).context
    fresh = client.post(MANAGE, {"code": SECOND}).context["codes"]
    assert not is_in(signed_in(code=engineer.codes[5])) and is_in(signed_in(code=fresh[0]))


@pytest.mark.django_db(transaction=True)
def test_one_code_sent_four_times_at_once_is_taken_once(engineer):
    def attempt(_):
        try:
            return bool(services.verify(user=engineer, code=SECOND))
        except ValidationError:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(attempt, range(4))) == 1


def test_guesses_lock_the_account_across_sessions_for_longer_each_time(engineer, clock):
    for minutes in (15, 30):
        for guess in ("000000", "çé٣", "-", "AAAA-AAAA-AAAA-AAAA", FIRST):
            signed_in(code=guess)
        client = signed_in(code=engineer.codes[0])
        assert "Too many wrong codes" in client.post(CODE, {"code": clock.code_after(minutes=minutes - 1)}).text
        assert not is_in(client)
        code = clock.code_after(minutes=1)
    assert is_in(signed_in(code=code)) and is_in(signed_in(code=engineer.codes[0]))
    assert AuditEntry.objects.filter(event="second_factor_locked").count() == 2


def test_a_session_that_owes_a_code_gets_no_further_than_a_visitor_on_any_route(office):
    trial = Trial(office)
    services.enrol(user=office.administrator, secret=KEY, code=pyotp.TOTP(KEY).now())
    reached = set()
    for route in routes():
        rule = rule_for(route.name)
        for method in methods_of(route, rule):
            response = trial.call("administrator", method, url := trial.url(route, rule))
            if url.startswith("/api/"):
                assert response.status_code == 401 or "visitor" in (rule.read if method == "get" else rule.write)
            elif not response.get("Location", "").startswith(CODE):
                reached.add(route.name)
    assert reached == {"logout", "set_language", "healthz", "readyz", "second-factor-code"}


def test_a_password_reset_still_leaves_the_code_to_give(engineer, client, mailoutbox):
    client.post("/accounts/password/reset/", {"email": engineer.email})
    new = "four other unrelated words"
    client.post(client.get(link_in(mailoutbox[-1])).url, {"new_password1": new, "new_password2": new})
    assert not is_in(client) and not is_in(signed_in(password=new))
    assert is_in(signed_in(password=new, code=SECOND))
    assert AuditEntry.objects.filter(event="password_changed").count() == 1


def test_a_token_comes_only_from_a_session_that_gave_a_code(engineer):
    def mint(client):
        return client.post("/api/v1/tokens/", {"name": "New"}, content_type="application/json")

    assert mint(signed_in()).status_code == 401
    token = bearer(mint(signed_in(code=SECOND)).json()["secret"])
    assert (token.get("/api/v1/me/").status_code, mint(token).status_code) == (200, 403)


def test_where_it_is_required_the_agency_has_no_token_without_it(office, settings, client):
    old, carriers = (bearer(create_token(user=user, name="Old")[1]) for user in (office.inspector, office.carrier))
    link = invitations.invite(by=office.administrator, email="new@example.com", role="engineer")[1]
    settings.SECOND_FACTOR_REQUIRED = True
    assert (old.get("/api/v1/me/").status_code, carriers.get("/api/v1/me/").status_code) == (401, 200)
    with pytest.raises(ValidationError):
        create_token(user=office.analyst, name="New")
    secret, joining = link.split("/")[-2], {"name": "Engineer", "password": PASSWORD}
    assert client.post(reverse("api-join", args=[secret]), joining).status_code == 403
    joined = client.post(reverse("invitation-accept", args=[secret]), joining, follow=True)
    assert joined.request["PATH_INFO"] == ENROL and not is_in(client)


def test_turning_it_off_takes_a_code(engineer, settings):
    client, other = signed_in(code=SECOND), signed_in(code=engineer.codes[0])
    client.post(MANAGE, {"code": SECOND, "turn_off": ""})
    assert SecondFactor.objects.exists()
    client.post(MANAGE, {"code": engineer.codes[1], "turn_off": ""})
    assert is_in(client) and not is_in(other) and is_in(signed_in())
    settings.SECOND_FACTOR_REQUIRED = True
    assert client.get("/accounts/profile/").url.startswith(ENROL)


def test_an_administrator_resets_it_for_others_only(engineer):
    administrator = account("administrator")
    services.enrol(user=administrator, secret=KEY, code=FIRST)
    lost, token = signed_in(code=SECOND), bearer(create_token(user=engineer, name="Old")[1])
    with pytest.raises(PermissionDenied):
        services.reset(by=engineer, user=administrator)
    client = signed_in("administrator", SECOND)
    assert reverse("second-factor-reset", args=[engineer.pk]) in client.get("/accounts/people/").text
    for user in (engineer, administrator):
        client.post(reverse("second-factor-reset", args=[user.pk]))
    assert SecondFactor.objects.get().user == administrator
    assert not is_in(lost) and token.get("/api/v1/me/").status_code == 401 and is_in(signed_in())
    assert AuditEntry.objects.get(event="second_factor_removed").actor == administrator


def test_the_console_resets_it(engineer):
    call_command("reset_second_factor", " Engineer@Example.com", stdout=StringIO())
    assert not SecondFactor.objects.exists()
    for name, cause in (("engineer", "has no two-step"), ("nobody\udcff", "No account")):
        with pytest.raises(CommandError, match=cause):
            call_command("reset_second_factor", name)
