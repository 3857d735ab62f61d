"""What happens to permits and rulings when the cadastre, the calendar or the staff change something."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from inventory.models import Survey
from inventory.services import create_bridge, declare_survey, delete_restriction, update_bridge, withdraw_survey
from permits.models import Permit
from permits.models.issued import agency_today
from permits.office.services import drafts, policy_versions, remedies, reviewing, rulings
from permits.office.services.locking import Conflict
from permits.office.services.objections import objections_to
from permits.office.services.surveys import enqueue_survey
from tests.permits.office import DECK, REFERRED, SYSTEM, bridge, close, overriding, settled


def test_a_closure_suspends_the_permits_that_cross_it_and_offers_a_detour(office, mailoutbox):
    crossing, elsewhere = office.permit(), office.permit("TS-001:12-18")
    close("GOOD")
    assert (settled(crossing).status, settled(elsewhere).status) == ("suspended", "valid")
    assert elsewhere.request.evaluations.count() == 1
    assert mailoutbox[-1].subject == f"AET {crossing}: Permit suspended"
    assert all(text in mailoutbox[-1].body for text in ("Do not travel", "GOOD", "TS-002:0-14"))
    detour = settled(remedies.take(by=office.carrier, request=crossing.request, remedy="detour")).permits.get()
    assert (detour.status, settled(crossing).status, settled(crossing).superseded_by) == ("valid", "superseded", detour)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"posted_limit_t": 73}, "suspended"),
        ({"posted_limit_t": 74}, "valid"),
        ({"design_class": "TB-12"}, "suspended"),
        ({"design_class": None}, "suspended"),
        ({"condition": 2}, "suspended"),
        ({"condition": 3}, "valid"),
    ],
)
def test_a_permit_stands_exactly_while_it_would_still_be_issued(office, changes, status):
    permit = office.permit()
    update_bridge(bridge("NEXT"), changes=changes, author=SYSTEM)
    assert (settled(permit).status, permit.request.evaluations.count()) == (status, 2 if status == "suspended" else 1)


def test_a_bridge_that_was_not_on_record_is_not_missed(office):
    permit = office.permit()
    create_bridge(values={"code": "NEW", "road": "TS-001", "km": 7, **DECK}, author=SYSTEM)
    assert settled(permit).status == "suspended"


def test_a_permit_is_rechecked_under_its_own_policy(office):
    permit = office.permit()
    policy_versions.publish(by=office.administrator, source="[legal.combination]\ngross_t = 60", note="Stricter")
    update_bridge(bridge("NEXT"), changes={"condition": 5}, author=SYSTEM)
    assert (settled(permit).status, office.evaluated().status) == ("valid", "denied")


def later(monkeypatch, days):
    moment = timezone.now() + timedelta(days=days)
    monkeypatch.setattr(timezone, "now", lambda: moment)
    enqueue_survey()


def test_a_suspension_ends_with_its_cause_and_a_permit_with_its_last_day(office, monkeypatch, mailoutbox):
    permit = office.permit(ends_on=agency_today() + timedelta(days=5))
    closure = close("GOOD")
    assert settled(permit).status == "suspended"
    delete_restriction(closure, author=SYSTEM)
    enqueue_survey()
    assert settled(permit).status == "valid"
    close("GOOD", ends_on=agency_today() + timedelta(days=1))
    assert settled(permit).status == "suspended"
    later(monkeypatch, 2)
    assert settled(permit).status == "valid"
    later(monkeypatch, 4)
    assert (settled(permit).state, mailoutbox[-1].subject) == ("expired", f"AET {permit}: Permit expired")


def test_an_override_covers_its_own_finding_and_no_later_one(office):
    request = office.evaluated("TS-001:40-31")
    permit = reviewing.issue(by=office.engineer, request=request, **overriding(request)).permit
    update_bridge(bridge("UNKNOWN"), changes={"name": "Renamed", "posted_limit_t": 80}, author=SYSTEM)
    assert settled(permit).status == "valid"
    update_bridge(bridge("UNKNOWN"), changes={"condition": 3}, author=SYSTEM)
    permit = settled(permit)
    assert permit.status == "suspended"

    again = {
        "evaluation": permit.last_check_id,
        "overrides": {o.key: "Inspected" for o in objections_to(permit.last_check)},
    }
    with pytest.raises(PermissionDenied):
        reviewing.amend(by=office.analyst, permit=permit, reason="Lifted", **again)
    assert reviewing.amend(by=office.engineer, permit=permit, reason="Lifted", **again).permit.status == "valid"


def test_surveying_part_of_an_overridden_stretch_suspends_nothing(office):
    withdraw_survey(Survey.objects.get(road="TS-002"), author=SYSTEM)
    request = office.evaluated("TS-002:14-0")
    permit = reviewing.issue(by=office.engineer, request=request, **overriding(request)).permit
    declare_survey(values={"road": "TS-002", "km_from": 4, "km_to": 8}, author=SYSTEM)
    enqueue_survey()
    assert (settled(permit).status, request.evaluations.count()) == ("valid", 2)


def test_staff_amend_by_replacing_and_a_carrier_cannot_shed_their_conditions(office):
    old = office.permit()
    terms = {"by": office.analyst, "permit": old, "evaluation": old.last_check_id, "reason": "Holiday traffic"}
    with pytest.raises(ValidationError, match="within the period"):
        reviewing.amend(**terms, valid_until=old.valid_until + timedelta(days=1))
    new = reviewing.amend(**terms, conditions=[{"text": "Not on holidays"}], valid_until=agency_today()).permit
    assert (settled(old).status, new.serial, new.valid_until) == ("superseded", 2, agency_today())
    with pytest.raises(Conflict):
        reviewing.amend(**terms)
    amendment = drafts.submit(
        by=office.carrier, request=drafts.copy(by=office.carrier, request=old.request, purpose="amend")
    )
    assert (settled(amendment).referral, settled(new).status) == ("amendment", "valid")


def test_two_amendments_of_one_permit_leave_one_standing(office):
    permit = office.permit()
    for draft in [drafts.copy(by=office.carrier, request=permit.request, purpose="amend") for _ in range(2)]:
        settled(drafts.submit(by=office.carrier, request=draft))
    assert [each.state for each in Permit.objects.all()] == ["valid", "superseded", "superseded"]


def test_a_revoked_permit_never_comes_back(office):
    permit = reviewing.revoke(by=office.analyst, permit=office.permit(), reason="False declaration")
    update_bridge(bridge("NEXT"), changes={"condition": 5}, author=SYSTEM)
    assert settled(permit).status == "revoked"


def test_a_ruling_clears_the_queue_and_later_vehicles_that_it_envelops(office):
    waiting = office.evaluated(REFERRED)
    ruling = office.rule(spec=office.draft(gross_t=70).spec)
    assert settled(waiting).status == "in_review"
    assert office.evaluated(REFERRED, gross_t=65).status == "issued"
    assert office.rule() != ruling
    assert office.rule() == bridge("UNKNOWN").rulings.first()
    assert settled(waiting).status == "issued"


@pytest.mark.parametrize("ending", ["withdrawn", "lapsed"])
def test_a_permit_falls_with_the_ruling_that_it_leaned_on(office, ending):
    ruling = office.rule()
    permit = office.permit(REFERRED)
    if ending == "withdrawn":
        rulings.withdraw(by=office.engineer, ruling=ruling, reason="An error in the study")
    else:
        for grade in (3, 4):
            update_bridge(bridge("UNKNOWN"), changes={"condition": grade}, author=SYSTEM)
            settled(permit)
    assert (settled(permit).status, settled(ruling).status) == ("suspended", ending)
