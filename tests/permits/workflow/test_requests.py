"""From a draft to a decision."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.audit import trail_of
from analysis import InputError
from inventory.models import Survey
from inventory.services import update_bridge, withdraw_survey
from permits.engine.vehicles import catalogue
from permits.models import Permit, PermitRequest
from permits.models.issued import agency_today
from permits.office.selectors.filters import with_status
from permits.office.selectors.requests import offered_remedies
from permits.office.services import correspondence, drafts, files, fleet, policy_versions, remedies, reviewing
from permits.office.services.locking import Conflict
from permits.selectors import permit_by_code, permits_for_plate
from tests.permits.office import CLEAR, DENIED, REFERRED, SYSTEM, bridge, close, overriding, pdf, settled


def test_a_clear_request_is_issued_at_once(office, mailoutbox):
    first, second = office.permit(), office.permit()
    year = agency_today().year
    assert (first.number, second.number) == (f"{year}-000001", f"{year}-000002")
    assert (first.status, first.decision.decided_by) == ("valid", None)
    assert [entry.event for entry in trail_of(first.request)] == [
        "request_submitted",
        "request_evaluated",
        "permit_issued",
    ]
    assert (mailoutbox[1].subject, mailoutbox[1].to) == (f"AET {first}: Permit issued", ["carrier@example.com"])
    assert permit_by_code(f"{first.code[:5]}-{first.code[5:]}".lower().replace("0", "o")) == first
    assert list(permits_for_plate("jkl-1c34")) == [second, first]


def test_later_edits_leave_a_decision_as_it_was(office):
    permit = office.permit()
    before = permit.decision.digest, permit.decision.evaluation.digest
    update_bridge(bridge("GOOD"), changes={"name": "Renamed"}, author=SYSTEM)
    fleet.delete_vehicle(by=office.carrier, vehicle=office.vehicle)
    permit = settled(permit)
    assert (permit.decision.digest, permit.decision.evaluation.digest, permit.status) == (*before, "valid")


def test_an_ordinary_truck_needs_no_permit(office):
    request = office.evaluated(REFERRED, spec=catalogue()["2c"].as_dict(), units=[{"plate": "AAA1111"}])
    assert (request.status, Permit.objects.count()) == ("not_required", 0)


def test_the_route_is_found_from_its_ends_and_goes_round_what_fails(office):
    assert (
        office.draft("", origin="TS-001:18", destination="TS-001:32").route == "TS-001:18-20;TS-003:0-14;TS-001:30-32"
    )


@pytest.mark.parametrize("remedy", ["weight", "detour"])
def test_a_denial_offers_remedies_that_are_issued(office, remedy, mailoutbox):
    denied = office.evaluated(DENIED)
    assert denied.status == "denied"
    # The posted limit, and 14 km in place of 10.
    assert (offered_remedies(denied)["max_gross_t"], offered_remedies(denied)["extra_km"]) == (60, 4)
    assert "passes at 60 t" in mailoutbox[-1].body
    taken = remedies.take(by=office.carrier, request=denied, remedy=remedy)
    assert remedies.take(by=office.carrier, request=denied, remedy=remedy) == taken
    assert settled(taken).status == "issued"
    assert PermitRequest.objects.count() == 2


def test_a_review_offers_a_way_round_it(office):
    update_bridge(bridge("GOOD"), changes={"design_class": ""}, author=SYSTEM)
    referred = office.evaluated("TS-001:0-12")
    assert (referred.status, offered_remedies(referred)["extra_km"]) == ("in_review", 4)
    taken = settled(remedies.take(by=office.carrier, request=referred, remedy="detour"))
    assert (taken.status, taken.route) == ("issued", "TS-002:0-14;TS-001:10-12")


def test_no_detour_is_offered_to_an_unlawful_vehicle(office):
    denied = office.evaluated(DENIED, gross_t=90)
    assert (denied.status, "detour" in offered_remedies(denied)) == ("denied", False)


@pytest.mark.parametrize(
    ("setting", "route"),
    [("auto_issue = false", CLEAR), ("auto_max_gross_t = 73", CLEAR), ("auto_deny = false", DENIED)],
)
def test_the_policy_limits_what_is_decided_automatically(office, setting, route):
    version = policy_versions.publish(by=office.administrator, source=f"[office]\n{setting}", note="Trial")
    request = office.evaluated(route)
    assert (request.status, request.referral, request.evaluation.policy_version) == ("in_review", "policy", version)
    if route == CLEAR:
        assert reviewing.issue(by=office.analyst, request=request, **overriding(request)).signed_by == "analyst"


def test_a_policy_edit_made_on_an_older_version_is_refused(office):
    policy_versions.publish(by=office.administrator, source="weight_tolerance = 0.04", note="First", based_on=0)
    with pytest.raises(Conflict, match="Version 1"):
        policy_versions.publish(by=office.administrator, source="weight_tolerance = 0.03", note="Second", based_on=0)


def test_only_an_engineer_overrides_and_only_with_a_reason(office):
    request = office.evaluated(REFERRED)
    assert (request.status, request.needs_engineer) == ("in_review", True)
    for user in (office.analyst, office.administrator, office.carrier, None):
        with pytest.raises(PermissionDenied):
            reviewing.issue(by=user, request=request, **overriding(request))
    with pytest.raises(InputError, match="written reason"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request, " "))
    conditions = [{"bridge": "UNKNOWN", "text": "Cross alone"}]
    decision = reviewing.issue(by=office.engineer, request=request, conditions=conditions, **overriding(request))
    assert {(o["bridge"], o["by"]) for o in decision.overrides} == {("UNKNOWN", "engineer")}
    assert (decision.conditions, decision.permit.status) == (conditions, "valid")


def test_an_unsurveyed_road_is_an_engineer_s_business(office):
    withdraw_survey(Survey.objects.get(road="TS-002"), author=SYSTEM)
    request = office.evaluated("TS-002:0-14")
    with pytest.raises(PermissionDenied):
        reviewing.issue(by=office.analyst, request=request, **overriding(request))


def test_a_request_whose_bridge_changed_is_evaluated_again_before_it_is_issued(office):
    request = office.evaluated(REFERRED)
    read = overriding(request)
    update_bridge(bridge("UNKNOWN"), changes={"condition": 1}, author=SYSTEM)
    with pytest.raises(Conflict, match="have changed"):
        reviewing.issue(by=office.engineer, request=request, **read)
    assert (settled(request).status, Permit.objects.count()) == ("denied", 0)


def test_a_reviewer_must_have_read_the_latest_evaluation(office):
    request = office.evaluated(REFERRED)
    update_bridge(bridge("UNKNOWN"), changes={"condition": 2}, author=SYSTEM)
    assert settled(request).evaluation != request.evaluation
    with pytest.raises(Conflict, match="have changed"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request))


def test_a_better_record_clears_the_queue_unless_a_question_was_asked(office, mailoutbox):
    quiet, questioned = office.evaluated(REFERRED), office.evaluated(REFERRED)
    correspondence.ask(by=office.analyst, request=questioned, text="Whose trailer is it?")
    correspondence.answer(by=office.carrier, request=questioned, text="Ours & <leased>")
    update_bridge(bridge("UNKNOWN"), changes={"design_class": "TB-45"}, author=SYSTEM)
    assert (settled(quiet).status, settled(questioned).status) == ("issued", "in_review")
    assert any(mail.to == ["analyst@example.com"] and "Ours & <leased>" in mail.body for mail in mailoutbox)


def test_a_denial_is_reviewed_once_by_a_person_and_a_closure_is_never_overridden(office):
    close("GOOD")
    request = settled(correspondence.appeal(by=office.carrier, request=office.evaluated(), text="The works ended"))
    assert (request.status, request.round) == ("in_review", 2)
    with pytest.raises(InputError, match="cannot be overridden"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request))
    reviewing.deny(by=office.analyst, request=request, reason="They have not")
    assert list(request.decisions.values_list("round", "outcome")) == [(1, "denied"), (2, "denied")]
    with pytest.raises(Conflict, match="only once"):
        correspondence.appeal(by=office.carrier, request=request, text="Again")


def test_a_withdrawn_request_is_not_decided_and_a_submitted_one_is_fixed(office):
    request = office.submitted()
    with pytest.raises(Conflict):
        drafts.save_draft(by=office.carrier, request=request, route=DENIED)
    with pytest.raises(PermitRequest.DoesNotExist):
        correspondence.withdraw(by=office.rival, request=request)
    correspondence.withdraw(by=office.carrier, request=request)
    assert (settled(request).status, request.decisions.count()) == ("withdrawn", 0)


def test_bad_terms_are_refused_by_name(office):
    today = agency_today()
    for terms, cause in (
        ({"route": "XX-9:0-1"}, "XX-009"),
        ({"route": "TS-001:0-400"}, "400"),
        ({"escorted": True}, "single-trip"),
        ({"ends_on": today - timedelta(days=1)}, "before it starts"),
        ({"kind": "single_trip", "ends_on": today + timedelta(days=90)}, "at most 90 days"),
        ({"starts_on": date.max}, "within a year"),
        ({"units": [{"plate": "ABC1D23"}]}, "4 units and 1 plates"),
        ({"spec": {"axle_loads_t": [6, 10], "spacings_m": [4]}, "units": [{"plate": "ABC1D23"}]}, "length_m, width_m"),
    ):
        with pytest.raises((InputError, ValidationError), match=cause):
            office.draft(**terms)
    with pytest.raises(ValidationError, match="one of your vehicles"):
        drafts.save_draft(by=office.rival, vehicle=office.vehicle.pk)
    with pytest.raises(ValidationError, match="cargo"):
        drafts.save_and_submit(by=office.carrier, vehicle=office.vehicle.pk, route=CLEAR)
    assert not PermitRequest.objects.exists()


@pytest.mark.parametrize(
    ("kind", "first", "last"),
    [
        ("period", date(2027, 1, 1), date(2027, 12, 31)),
        ("period", date(2027, 3, 1), date(2028, 2, 29)),
        ("period", date(2028, 2, 29), date(2029, 2, 28)),
        ("single_trip", date(2028, 1, 1), date(2028, 3, 30)),
    ],
)
def test_the_usual_last_day(db, kind, first, last):
    assert drafts.usual_end(kind, first) == last


def test_validity_turns_at_the_agency_s_midnight_wherever_the_reader_is(office, monkeypatch):
    day = agency_today() + timedelta(days=2)
    permit = office.permit(starts_on=day, ends_on=day)
    # São Paulo is three hours behind UTC all year.
    midnight = datetime(day.year, day.month, day.day, 3, tzinfo=UTC)
    for seconds, status in ((-1, "not_yet_valid"), (0, "valid"), (86_399, "valid"), (86_400, "expired")):
        monkeypatch.setattr(timezone, "now", lambda seconds=seconds: midnight + timedelta(seconds=seconds))
        with timezone.override("Asia/Tokyo"):
            assert permit.status == status
            assert with_status(Permit.objects.all(), status).get() == permit


def test_a_renewal_starts_when_the_permit_ends(office):
    permit = office.permit()
    renewal = drafts.copy(by=office.carrier, request=permit.request, purpose="renew")
    assert settled(
        drafts.submit(by=office.carrier, request=renewal)
    ).permits.get().valid_from == permit.valid_until + timedelta(days=1)
    assert settled(permit).status == "valid"


def test_attachments(office, settings):
    draft = office.draft()
    attachment = files.attach(by=office.carrier, request=draft, upload=pdf("C:\\scans\\crlv.html"))
    assert attachment.filename == "crlv.html.pdf"
    assert files.attach(by=office.carrier, request=draft, upload=pdf()) == attachment
    with pytest.raises(InputError, match="must be a PDF"):
        files.attach(by=office.carrier, request=draft, upload=SimpleUploadedFile("a.pdf", b"<html>"))
    copy = drafts.copy(by=office.carrier, request=draft)
    drafts.delete_draft(by=office.carrier, request=draft)
    drafts.submit(by=office.carrier, request=copy)
    with copy.attachments.get().file.open() as kept:
        assert kept.read() == b"%PDF-1.4\n"
    with pytest.raises(Conflict):
        files.detach(by=office.carrier, attachment=copy.attachments.get())
    settings.MEDIA_ROOT = attachment.file.path
    with pytest.raises(InputError, match="could not be stored"):
        files.attach(by=office.carrier, request=copy, upload=pdf(text=b"2"))
    assert copy.attachments.count() == 1
