"""A double tap or a reload makes one draft, one bridge, one invitation."""

import html
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts import sending_twice
from accounts.models import ApiToken, Invitation, SentForm
from inventory.models import Bridge
from permits.models import PermitRequest
from permits.models.issued import agency_today
from tests.inventory.web.test_editing import Filled
from tests.permits.office import CLEAR, pdf


class Tab:
    """One showing of a page, whose form can be sent any number of times."""

    def __init__(self, user, path, client=None):
        self.client, self.path = client or Client(enforce_csrf_checks=True), path
        if client is None:
            self.client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        fields = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', self.client.get(path).text)
        self.hidden = {name: html.unescape(value) for name, value in fields}

    def send(self, path=None, **values):
        return self.client.post(path or self.path, self.hidden | values)


def trip(office):
    return {
        "vehicle": office.vehicle.pk,
        "kind": "period",
        "cargo": "Soja",
        "route": CLEAR,
        "starts_on": agency_today(),
    }


def test_one_draft(office):
    tab = Tab(office.carrier, "/requests/new/")
    first, second = tab.send(**trip(office)), tab.send(**trip(office))
    assert (first.status_code, second.url, PermitRequest.objects.count()) == (302, first.url, 1)
    assert "Nothing was done again." in tab.client.get(second.url).text


def test_other_contents_or_a_new_showing_are_another_act(office):
    tab = Tab(office.carrier, "/requests/new/")
    tab.send(**trip(office))
    tab.send(**trip(office) | {"cargo": "Milho"})
    Tab(office.carrier, "/requests/new/", tab.client).send(**trip(office))
    assert PermitRequest.objects.count() == 3


def test_a_file_is_told_by_its_contents(office):
    draft = office.draft()
    tab = Tab(office.carrier, reverse("request-detail", args=[draft.pk]))
    for text in (b"one", b"one", b"two"):
        tab.send(reverse("request-attach", args=[draft.pk]), file=pdf(text=text))
    assert sorted(attachment.file.read()[-3:] for attachment in draft.attachments.all()) == [b"one", b"two"]


def test_one_invitation_whose_link_is_still_shown(office, mailoutbox):
    tab = Tab(office.carrier, "/accounts/people/")
    pages = [tab.send(email="colleague@example.com").text for _tap in range(2)]
    link = re.search(r'id="invitation-link">(.*?)<', pages[1])[1]
    assert (Invitation.objects.count(), len(mailoutbox)) == (1, 1)
    assert link in mailoutbox[0].body
    assert link.split("/")[-2].encode() not in bytes(SentForm.objects.get().sealed_answer)


def test_a_later_reload_shows_no_secret_and_makes_no_token(office):
    tab = Tab(office.carrier, "/accounts/tokens/")
    secret = re.search(r"trv_[\w-]{40,}", tab.send(name="Dispatch").text)[0]
    SentForm.objects.update(answered_at=timezone.now() - timedelta(minutes=3))
    later = tab.send(name="Dispatch").text
    assert (secret in later, "Already sent" in later, ApiToken.objects.count()) == (False, True, 1)


def test_a_refused_form_can_be_sent_again_once_the_cause_is_gone(office, settings):
    settings.CONFIRM_EMAIL = True
    draft = office.draft()
    tab = Tab(office.carrier, reverse("request-detail", args=[draft.pk]))
    submit = reverse("request-submit", args=[draft.pk])
    assert "Confirm your e-mail address first" in tab.client.get(tab.send(submit).url).text
    settings.CONFIRM_EMAIL = False
    tab.send(submit)
    assert PermitRequest.objects.get().status == "evaluating"


def test_a_form_whose_first_sending_never_ended_is_not_risked_again(office):
    tab = Tab(office.carrier, "/requests/new/")
    tab.send(**trip(office))
    SentForm.objects.update(answered_at=None, sent_at=timezone.now() - sending_twice.LONGEST_WAIT)
    assert (tab.send(**trip(office)).status_code, PermitRequest.objects.count()) == (409, 1)


@pytest.mark.django_db(transaction=True)
def test_taps_that_arrive_together_make_one_bridge(office):
    tab = Tab(office.engineer, reverse("bridge-add"))

    values = Filled(tab.client.get(tab.path)).values | {"road": "TS-001", "km": 7}

    def tap(_number):
        client = Client(enforce_csrf_checks=True)
        client.cookies.update(tab.client.cookies)
        try:
            return client.post(tab.path, values).get("Location")
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as taps:
        answers = set(taps.map(tap, range(4)))
    assert answers == {f"/bridges/{Bridge.objects.get(km=7).pk}/"}


@pytest.mark.django_db(transaction=True)
def test_a_form_that_acted_and_then_broke_does_not_act_again(office, monkeypatch):
    tab = Tab(office.carrier, "/requests/new/")
    tab.client.raise_request_exception = False
    monkeypatch.setattr("permits.office.views.requests.redirect", lambda *_: 1 / 0)
    answers = [tab.send(**trip(office)).status_code for _ in range(2)]
    assert (answers, PermitRequest.objects.count()) == ([500, 409], 1)
