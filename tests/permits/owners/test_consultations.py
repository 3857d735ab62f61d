"""Asking other owners for consent. Via A has km 8 to 12 of the office's TS-001, and Via B km 14 to 16, with NEXT."""

import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier
from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from accounts import invitations, services
from accounts.audit import trail_of
from accounts.models import User
from analysis import InputError
from inventory.models import Approval, Owner
from inventory.services import update_bridge
from jobs.running import run_due
from permits.consultations.services import answering, reminding
from permits.documents.presentation.files import permit_pdf
from permits.models import Consultation, Permit
from permits.models.issued import agency_today
from permits.office.selectors.integrity import faults
from permits.office.selectors.staff_terms import terms_of
from permits.office.services import correspondence, drafts, reviewing
from permits.office.services.locking import Conflict
from permits.office.services.surveys import enqueue_survey
from permits.validity.standing import Validity
from tests.permits.office import DENIED, REFERRED, SYSTEM, bridge, close, open_office, overriding, settled
from tests.permits.owners.test_approvals import ENVELOPE
from tests.permits.owners.test_owners import concede

NIGHTS = "Only at night"


def account(owner, role="owner_engineer"):
    name = f"{owner.split()[-1].lower()}-{role}"
    values = {"email": f"{len(name)}{name[0]}@owner.example.com", "language": "en"}
    return User.objects.create(username=name, role=role, owner=Owner.objects.get(name=owner), **values)


def with_owners(office):
    concede("TS-001", 8, 12, name="Via A")
    concede("TS-001", 14, 16, name="Via B")
    office.a, office.b = account("Via A"), account("Via B")
    return office


@pytest.fixture
def office(office):
    return with_owners(office)


def asked(request, user):
    return request.consultations.filter(owner=user.owner).last()


def reply(request, user, answer="consented", **more):
    answering.answer(by=user, consultation=asked(request, user), answer=answer, **more)
    return settled(request)


def issued(office, **terms):
    request = office.evaluated(**terms)
    reply(request, office.a, conditions=[NIGHTS])
    return reply(request, office.b).permits.get()


def following(office, request, purpose, **changes):
    draft = drafts.copy(by=office.carrier, request=request, purpose=purpose, **changes)
    return settled(drafts.submit(by=office.carrier, request=draft))


def stages(request):
    return [(item.owner.name, item.stage) for item in request.consultations.all()]


def printed(request):
    return [condition["text"] for condition in request.decision.conditions]


def mail_to(mailoutbox, user):
    return [message for message in mailoutbox if message.to == [user.email]]


def test_all_are_asked_at_once_and_the_last_consent_issues_the_permit(office, client, mailoutbox):
    request = office.evaluated()
    assert (request.status, request.referral, request.needs_engineer) == ("in_review", "consent", False)
    assert [item.stretches for item in request.consultations.all()] == ["TS-001:8-12", "TS-001:14-16"]
    [letter] = mail_to(mailoutbox, office.a)
    assert asked(request, office.a).get_absolute_url() in letter.body and "Via B" not in letter.body
    with pytest.raises(InputError, match="Via A has not consented"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request))

    assert reply(request, office.a, conditions=[NIGHTS]).status == "in_review"
    with pytest.raises(Conflict):
        reply(request, office.a, "refused", reason="A colleague, a moment later")
    client.force_login(office.carrier)
    shown = client.get(f"/api/v1/requests/{request.pk}/").json()["consultations"]
    assert [(item["owner"], item["stage"]) for item in shown] == [("Via A", "consented"), ("Via B", "waiting")]

    permit = reply(request, office.b).permits.get()
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(permit_pdf(permit))).pages)
    assert f"Via A: {NIGHTS}" in text and "Via B: b-owner_engineer" in text
    assert permit.decision.decided_by is None and list(faults()) == []
    assert len(mail_to(mailoutbox, office.a)) == 1
    assert "consent is needed" not in client.get(request.get_absolute_url()).text


def test_the_trip_is_checked_again_before_it_is_issued(office):
    request = office.evaluated()
    reply(request, office.a)
    answering.answer(by=office.b, consultation=asked(request, office.b), answer="consented")
    close("GOOD")
    assert settled(request).status == "denied"


@pytest.mark.django_db(transaction=True)
def test_two_owners_that_answer_together_issue_one_permit():
    office = with_owners(open_office())
    request = office.evaluated()
    together = Barrier(2)

    def consent(user):
        consultation = asked(request, user)
        together.wait()
        try:
            answering.answer(by=user, consultation=consultation, answer="consented")
            run_due()
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(consent, (office.a, office.b)))
    assert settled(request).status == "issued" and Permit.objects.count() == 1


def test_nobody_is_asked_about_a_trip_that_fails_anyway(office):
    concede("TS-001", 20, 22, name="Via A")
    assert office.evaluated(DENIED).status == "denied" and not Consultation.objects.exists()


def test_a_refusal_denies_with_its_reason_and_only_the_owner_can_take_it_back(office, mailoutbox):
    request = office.evaluated()
    with pytest.raises(ValidationError):
        reply(request, office.a, "refused")
    request = reply(request, office.a, "refused", reason="Deck works")
    assert (request.status, request.decision.reason) == ("denied", "Via A: Deck works")
    assert stages(request) == [("Via A", "refused"), ("Via B", "closed")]
    assert "no longer needed" in mail_to(mailoutbox, office.b)[-1].subject

    request = settled(correspondence.appeal(by=office.carrier, request=request, text="The works have ended"))
    assert request.consultations.count() == 2
    with pytest.raises(InputError, match="has not consented"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request))
    answering.ask_again(by=office.analyst, request=request)
    reply(request, office.a)
    request = reply(request, office.b)
    reviewing.issue(by=office.analyst, request=request, evaluation=request.evaluation_id)
    assert settled(request).status == "issued"


def test_another_way_is_taken_in_one_step_and_keeps_the_consents_that_fit(office):
    request = office.evaluated("TS-001:0-18")
    reply(request, office.b)
    for wrong in ("TS-009:0-5", "TS-001:0-18", ""):
        with pytest.raises((InputError, ValidationError)):
            reply(request, office.a, "proposed", reason="Works", other_way=wrong)
    way = "TS-002:0-14;TS-001:10-18"
    assert reply(request, office.a, "proposed", reason="Works", other_way=way).referral == "proposal"

    taking = {"by": office.carrier, "request": request, "consultation_id": asked(request, office.a).pk}
    new = settled(answering.take_other_way(**taking))
    assert answering.take_other_way(**taking) == new and settled(request).status == "withdrawn"
    assert stages(new) == [("Via B", "consented"), ("Via A", "waiting")]
    assert reply(new, office.a).permits.get().request.route == way


def test_silence_is_chased_and_is_never_consent(office, mailoutbox):
    request = office.evaluated()
    reply(request, office.b)
    today = agency_today()
    written_on = []
    for days in range(1, 14):
        before = len(mail_to(mailoutbox, office.a))
        with patch.object(timezone, "localdate", return_value=today + timedelta(days=days)):
            for _again in range(2):
                reminding.enqueue_reminders()
                run_due()
        written_on += [days] * (len(mail_to(mailoutbox, office.a)) - before)
    assert written_on == [3, 6, 9, 10, 11]

    with patch.object(timezone, "localdate", return_value=today + timedelta(days=14)):
        enqueue_survey()
        request = settled(request)
        assert (request.status, request.referral) == ("in_review", "unanswered")
        assert request.consultations.count() == 2
        answering.ask_again(by=office.analyst, request=request)
        assert settled(request).referral == "consent" and asked(request, office.a).due_on == today + timedelta(days=24)
        assert reply(request, office.a).status == "issued"


def test_staff_record_a_letter_only_where_the_owner_has_no_account(office, client):
    services.change_access(by=office.administrator, user=office.b, is_active=False)
    request = office.evaluated()
    assert request.referral == "letter"
    letter = {"act": "answer", "answer": "consented", "letter": "Letter 12/2030", "signed_by": "Its director"}
    client.force_login(office.analyst)
    assert "Record its written answer" in client.get(reverse("review-detail", args=[request.pk])).text
    assert client.post(asked(request, office.a).get_absolute_url(), letter).status_code == 403
    page = asked(request, office.b).get_absolute_url()
    assert "Nothing was saved" in client.post(page, letter | {"letter": ""}).text
    client.post(page, letter)
    assert "Its director, Letter 12/2030" in reply(request, office.a).decision.overrides[1]["reason"]


def test_only_the_owner_s_engineer_vouches_for_its_bridge_and_only_as_it_was_on_record(office):
    concede("TS-001", 33, 37, name="Via A")
    request = office.evaluated(REFERRED)
    assert not request.needs_engineer and asked(request, office.a).needs_engineer
    with pytest.raises(PermissionDenied):
        reply(request, account("Via A", "owner_staff"))
    permit = reply(request, office.a).permits.get()
    update_bridge(bridge("UNKNOWN"), changes={"spans_m": [35]}, author=SYSTEM)
    assert settled(permit).state == "suspended"


def test_a_consent_settles_neither_the_agency_s_bridge_nor_a_poor_grade(office):
    concede("TS-001", 31, 33, name="Via A")
    assert reply(office.evaluated(REFERRED), office.a).referral == "findings"

    update_bridge(bridge("NEXT"), changes={"condition": 2}, author=SYSTEM)
    request = reply(office.evaluated("TS-001:13-18"), office.b)
    assert (request.status, request.needs_engineer) == ("in_review", True)


def test_an_owner_s_word_lapses_on_a_bridge_that_passes_to_the_agency(office):
    concede("TS-001", 33, 37, name="Via A")
    permit = reply(office.evaluated(REFERRED), office.a).permits.get()
    Owner.objects.create(name="The agency", kind="agency")
    concede("TS-001", 33, 37, name="The agency")
    assert settled(permit).state == "suspended"


def test_a_consent_covers_the_vehicle_km_direction_and_days_that_were_asked_about(office):
    last_day = agency_today() + timedelta(days=30)
    source = issued(office, ends_on=last_day).request
    other_tractor = [{"plate": "TST9Z99"}, *source.units[1:]]
    for changes in (
        {"ends_on": last_day + timedelta(days=1)},
        {"gross_t": 73},
        {"route": "TS-001:18-0"},
        {"units": other_tractor},
    ):
        assert [stage for _owner, stage in stages(following(office, source, "copy", **changes))] == ["waiting"] * 2

    shorter = following(office, source, "amend", route="TS-001:9-18")
    assert shorter.status == "issued" and printed(shorter) == [f"Via A: {NIGHTS}"]
    longer = following(office, shorter, "amend", route="TS-001:0-18")
    assert longer.status == "issued"


def test_a_stretch_that_changes_owner_is_put_to_its_new_owner(office):
    request = office.evaluated()
    concede("TS-001", 8, 12, name="Via B")
    assert stages(settled(request)) == [("Via A", "closed"), ("Via B", "closed"), ("Via B", "waiting")]
    permit = reply(request, office.b).permits.get()

    concede("TS-001", 8, 9, name="Via A")
    assert settled(permit).state == "suspended"
    amendment = following(office, request, "amend")
    assert stages(amendment) == [("Via B", "consented"), ("Via A", "waiting")]
    assert reply(amendment, office.a).permits.get().state == "valid"


def test_an_owner_s_condition_follows_the_permit_until_that_owner_lifts_it(office):
    permit = issued(office, ends_on=agency_today() + timedelta(days=30))
    source = permit.request
    amending = {"by": office.engineer, "permit": permit, "evaluation": permit.last_check_id, "reason": "Holidays"}
    with pytest.raises(PermissionDenied):
        reviewing.amend(**amending, lift=[term.key for term in terms_of(permit)])
    reviewing.amend(**amending)
    assert printed(settled(source)) == [f"Via A: {NIGHTS}"]

    renewal = following(office, source, "renew", ends_on=agency_today() + timedelta(days=60))
    assert renewal.status == "in_review"
    reply(renewal, office.a)
    assert printed(reply(renewal, office.b)) == [f"Via A: {NIGHTS}"]

    lifting = {"consultation": asked(source, office.a), "condition": NIGHTS, "letter": "None"}
    with pytest.raises(Consultation.DoesNotExist):
        answering.lift_condition(by=office.b, **lifting)
    with pytest.raises(PermissionDenied):
        answering.lift_condition(by=office.engineer, **lifting)
    answering.lift_condition(by=office.a, **lifting)
    amendment = following(office, renewal, "amend")
    assert (amendment.status, printed(amendment)) == ("issued", [])


def test_a_withdrawn_consent_suspends_every_permit_that_rests_on_it(office):
    permit = issued(office)
    second = following(office, permit.request, "copy", route="TS-001:7-18").permits.get()
    answering.withdraw_consent(by=office.a, consultation=asked(permit.request, office.a), reason="A cracked pier")
    assert Validity.of(Permit.objects.get(pk=permit.pk)).standing().answer == "rechecking"
    for suspended in (settled(permit), settled(second)):
        assert "Via A has withdrawn its consent. Reason: A cracked pier." in Validity.of(suspended).standing().causes
    permit = settled(permit)
    with pytest.raises(InputError, match="has not consented"):
        reviewing.amend(by=office.engineer, permit=permit, evaluation=permit.last_check_id, reason="Anyway")
    assert stages(following(office, permit.request, "amend")) == [("Via B", "consented"), ("Via A", "waiting")]


def test_a_withdrawn_request_takes_no_answer(office):
    request = office.evaluated()
    correspondence.withdraw(by=office.carrier, request=request)
    with pytest.raises(Conflict, match="No longer needed"):
        reply(request, office.a)
    assert trail_of(request).filter(event="consultation_closed").count() == 2


def test_the_api_refuses_an_answer_that_would_lose_its_conditions(office, client):
    url = f"/api/v1/consultations/{asked(office.evaluated(), office.a).pk}/answer/"
    client.force_login(office.a)
    for wrong in ({"condition": [NIGHTS]}, {"answer": "refused", "reason": "No", "conditions": [NIGHTS]}):
        assert client.post(url, {"answer": "consented"} | wrong, "application/json").status_code == 400
    sent = {"answer": "consented", "conditions": [NIGHTS]}
    assert client.post(url, sent, "application/json").json()["conditions"] == [NIGHTS]
    assert client.post(url, sent, "application/json").status_code == 409


def test_an_owner_reaches_only_its_own_roads_bridges_consultations_and_approvals(office, client, settings):
    settings.PUBLIC_INVENTORY = False
    request = office.evaluated()
    reply(request, office.a, conditions=[NIGHTS])
    client.force_login(office.a)
    others = ENVELOPE | {"owner": office.b.owner_id}
    assert client.post("/api/v1/approvals/", others, "application/json").status_code == 403
    assert client.post("/api/v1/approvals/", ENVELOPE | {"road": "TS-002"}, "application/json").status_code == 400
    client.post(reverse("approval-add"), ENVELOPE | {"owner": office.b.owner_id})
    approval = Approval.objects.get()
    assert (approval.owner, approval.stretches) == (office.a.owner, [["TS-001", 8, 12]])
    assert stages(office.evaluated()) == [("Via B", "waiting")]

    def listed(path):
        return client.get(f"/api/v1/{path}/").json()["results"]

    assert listed("my-bridges") == [] and len(listed("approvals")) == 1
    client.force_login(office.b)
    assert listed("my-roads") == [{"road": "TS-001", "km_from": 14, "km_to": 16}]
    assert [item["record"]["code"] for item in listed("my-bridges")] == ["NEXT"]
    assert {item["owner"] for item in listed("consultations")} == {"Via B"} and listed("approvals") == []
    assert client.get(f"/api/v1/approvals/{approval.pk}/").status_code == 404
    own = asked(request, office.b).get_absolute_url()
    for page in (own, f"/api/v1{own}", reverse("own-roads")):
        text = client.get(page).text
        assert "NEXT" in text and not any(secret in text for secret in ("GOOD", "Via A", NIGHTS))


def test_only_an_administrator_lets_anyone_in_and_an_account_stays_with_its_owner(office):
    joining = {"email": "new@example.com", "role": "owner_staff", "owner": office.a.owner}
    for by in (office.a, office.carrier, office.engineer):
        with pytest.raises(PermissionDenied):
            invitations.invite(by=by, **joining)
    for wrong in ({"owner": None}, {"role": "engineer"}):
        with pytest.raises(ValidationError):
            invitations.invite(by=office.administrator, **joining | wrong)
    invitation, _link = invitations.invite(by=office.administrator, **joining)
    user = invitations.accept(invitation=invitation, name="New", password="four unrelated words here")
    assert user.owner == office.a.owner and user.is_road_owner and not user.is_agency_staff
    for moved, role in ((user, "engineer"), (office.analyst, "owner_engineer")):
        with pytest.raises(ValidationError):
            services.change_access(by=office.administrator, user=moved, role=role)
