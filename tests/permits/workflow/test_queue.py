"""The staff's queue, what staff may read, and what the audit trail tells them."""

import pytest

from accounts.services import change_access
from permits.models import PolicyVersion
from permits.office.services import assigning, correspondence, files, reviewing, rulings
from tests.permits.office import REFERRED, overriding, pdf, settled


def test_take_it_leaves_a_colleagues_request_alone(office, client, mailoutbox):
    request = assigning.assign(by=office.engineer, request=office.evaluated(REFERRED), assignee=office.engineer)
    client.force_login(office.analyst)
    address, taking = f"/review/{request.pk}/assign/", {"assignee": office.analyst.pk}
    assert "engineer has taken this request" in client.post(address, taking, follow=True).text
    assert settled(request).assignee == office.engineer
    client.post(address, taking | {"was": office.engineer.pk})
    assert (settled(request).assignee, mailoutbox[-1].to) == (office.analyst, ["engineer@example.com"])


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "inspector"}, {"role": "analyst"}])
def test_a_request_returns_when_its_reviewer_can_no_longer_decide_it(office, change):
    request = assigning.assign(by=office.engineer, request=office.evaluated(REFERRED), assignee=office.engineer)
    change_access(by=office.administrator, user=office.engineer, **change)
    request.refresh_from_db()
    assert request.assignee is None


def test_an_answer_shows_in_the_queue(office, client):
    request = correspondence.ask(by=office.analyst, request=office.evaluated(REFERRED), text="Which axles?")
    client.force_login(office.analyst)
    assert not client.get("/review/?answered=true").context["page"]
    correspondence.answer(by=office.carrier, request=request, text="Nine")
    page = client.get("/review/?answered=true")
    assert (list(page.context["page"]), page.text.count("Question answered")) == ([request], 2)


def test_staff_cannot_reach_an_unsent_draft(office, client):
    draft = office.draft()
    attachment = files.attach(by=office.carrier, request=draft, upload=pdf())
    read = [f"/requests/{draft.pk}/", f"/api/v1/requests/{draft.pk}/", f"/api/v1/request-attachments/{attachment.pk}/"]
    for user, status in ((office.carrier, 200), (office.administrator, 404)):
        client.force_login(user)
        assert [client.get(address).status_code for address in read] == [status] * 3
    assert client.get(f"/review/{draft.pk}/").status_code == 404
    assert client.get("/api/v1/requests/").json()["results"] == []
    for address in read[:2]:
        assert client.post(f"{address}attach/", {"file": pdf(text=b"2")}).status_code == 404


def test_a_ruling_that_does_not_apply_says_why(office, client):
    office.rule(reference="TRIP", permit_kind="single_trip")
    rulings.withdraw(by=office.engineer, ruling=office.rule(reference="GONE"), reason="Wrong drawings")
    office.rule(reference="OTHER", checks=["condition"])
    client.force_login(office.analyst)
    page = client.get(f"/review/{office.evaluated(REFERRED).pk}/").text
    for sentence in ("TRIP is for another kind", "GONE was withdrawn: Wrong drawings", "OTHER settles only"):
        assert sentence in page


def test_the_trail_says_what_was_decided_and_why(office, client):
    request = office.evaluated(REFERRED)
    terms = overriding(request, "Drawings of 1984") | {"conditions": [{"bridge": "UNKNOWN", "text": "Alone"}]}
    reviewing.issue(by=office.engineer, request=request, **terms)
    rulings.withdraw(by=office.engineer, ruling=office.rule("WEAK"), reason="Mistaken")
    client.force_login(office.analyst)
    page = client.get("/audit/?event=permit_issued").text
    assert all(text in page for text in ("Drawings of 1984 (engineer)", "UNKNOWN: Alone"))
    assert "WEAK" in client.get("/audit/?event=ruling_withdrawn").text
    (entry,) = client.get("/api/v1/audit/?event=permit_issued").json()["results"]
    assert entry["data"]["overrides"][0]["reason"] == "Drawings of 1984"
    assert entry["data"]["conditions"] == terms["conditions"]


def test_only_the_previewed_policy_is_published(office, client):
    client.force_login(office.administrator)
    form = {"source": "weight_tolerance = 0.02", "note": "Tighter", "based_on": 0}
    client.post("/policy/edit/", form)
    edited = form | {"source": "weight_tolerance = 0.04", "publish": "yes"}
    assert "not what you previewed" in client.post("/policy/edit/", edited).text
    assert not PolicyVersion.objects.exists()
    client.post("/policy/edit/", edited)
    assert PolicyVersion.objects.get().values["weight_tolerance"] == 0.04
    assert "0.05 → 0.04" in client.get("/audit/").text
