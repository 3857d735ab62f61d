"""Amendments, renewals and remedies: what they replace, and the terms that they take along."""

import io
from datetime import timedelta
from importlib import import_module
from unittest import mock

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from pypdf import PdfReader

from inventory.services import update_bridge
from permits.documents.presentation.files import permit_pdf
from permits.models import Permit, PermitRequest
from permits.models.issued import agency_today
from permits.office.selectors.filters import with_status
from permits.office.selectors.integrity import faults
from permits.office.selectors.staff_terms import inherited_terms, terms_of
from permits.office.services import correspondence, drafts, remedies, reviewing
from permits.office.services.locking import Conflict
from permits.office.services.surveys import enqueue_survey
from tests.permits.office import CLEAR, SYSTEM, bridge, close, overriding, settled

BY_DAY = {"bridge": "", "text": "By day only"}
SLOWLY = {"bridge": "GOOD", "text": "At walking pace"}


def in_days(days):
    return agency_today() + timedelta(days=days)


def amended(by, permit, **terms):
    permit = settled(permit)
    return reviewing.amend(by=by, permit=permit, evaluation=permit.last_check_id, reason="Inspected", **terms).permit


def drafted(office, permit, purpose="amend", **changes):
    return drafts.copy(by=office.carrier, request=permit.request, purpose=purpose, **changes)


def sent(office, draft):
    return settled(drafts.submit(by=office.carrier, request=draft))


def issued(by, request, **terms):
    return reviewing.issue(by=by, request=request, **overriding(request), **terms).permit


def keys(request):
    return [term.key for term in inherited_terms(request)]


def test_an_amendment_drafted_earlier_takes_conditions_added_since(office):
    permit = office.permit()
    draft = drafted(office, permit, cargo="Milho")
    limited = amended(office.analyst, permit, conditions=[BY_DAY, SLOWLY])
    request = sent(office, draft)
    assert (request.status, request.referral) == ("in_review", "amendment")
    assert issued(office.analyst, request).decision.conditions == [BY_DAY, SLOWLY]
    assert (settled(limited).status, list(faults())) == ("superseded", [])


def test_a_shortened_validity_holds_until_it_is_lifted(office):
    permit = office.permit()
    draft = drafted(office, permit)
    amended(office.analyst, permit, valid_until=in_days(10))
    second = issued(office.analyst, sent(office, draft))
    assert second.valid_until == in_days(10)
    # The carrier ends it sooner still, and then asks for the days back.
    third = sent(office, drafted(office, second, ends_on=in_days(5))).permits.get()
    assert sent(office, drafted(office, third, ends_on=in_days(11))).referral == "amendment"

    renewal = sent(office, drafted(office, third, "renew", starts_on=in_days(11)))
    with pytest.raises(ValidationError, match="Lift that limit"):
        issued(office.analyst, renewal)
    assert terms_of(issued(office.analyst, renewal, lift=keys(renewal), reason="Repaired")) == []


@pytest.mark.parametrize("purpose", ["amend", "renew"])
def test_a_revocation_stops_what_was_drafted_before_it(office, purpose):
    permit = office.permit()
    draft = drafted(office, permit, purpose)
    reviewing.revoke(by=office.engineer, permit=permit, reason="False weights")
    with pytest.raises(Conflict):
        drafted(office, permit, purpose)
    request = sent(office, draft)
    with pytest.raises(ValidationError, match="was revoked"):
        issued(office.engineer, request)
    with pytest.raises(PermissionDenied):
        issued(office.analyst, request, lift=keys(request), reason="Weighed")
    with pytest.raises(ValidationError, match="Say why"):
        issued(office.engineer, request, lift=keys(request))
    assert issued(office.engineer, request, lift=keys(request), reason="Weighed").is_live


def test_a_renewal_keeps_conditions_and_a_condition_follows_its_bridge(office):
    permit = amended(office.engineer, office.permit(), conditions=[BY_DAY, SLOWLY])
    update_bridge(bridge("GOOD"), changes={"code": "RENAMED"}, author=SYSTEM)
    update_bridge(bridge("NEXT"), changes={"code": "GOOD", "condition": 5}, author=SYSTEM)
    expected = [BY_DAY, SLOWLY | {"bridge": "RENAMED"}]
    permit = amended(office.analyst, permit)
    assert permit.decision.conditions == expected
    with pytest.raises(PermissionDenied):
        amended(office.analyst, permit, lift=[terms_of(permit)[0].key])
    assert sent(office, drafted(office, permit, "renew")).decision.conditions == expected


def test_a_bridges_condition_waits_out_a_detour(office):
    permit = amended(office.analyst, office.permit(), conditions=[BY_DAY, SLOWLY])
    detour = issued(office.analyst, sent(office, drafted(office, permit, route="TS-002:0-14;TS-001:10-18")))
    assert detour.decision.conditions == [BY_DAY]
    back = issued(office.analyst, sent(office, drafted(office, detour, route=CLEAR)))
    assert back.decision.conditions == [BY_DAY, SLOWLY]


@pytest.mark.parametrize(("closed_days", "old_status"), [(None, "superseded"), ((20, 25), "valid")])
def test_a_remedy_keeps_the_terms(office, closed_days, old_status):
    permit = amended(office.analyst, office.permit(), conditions=[BY_DAY])
    dates = {"starts_on": in_days(closed_days[0]), "ends_on": in_days(closed_days[1])} if closed_days else {}
    close("GOOD", **dates)
    request = settled(remedies.take(by=office.carrier, request=settled(permit).request, remedy="detour"))
    assert issued(office.analyst, request).decision.conditions == [BY_DAY]
    assert settled(permit).status == old_status


def test_an_engineers_escort_carries_over_and_only_an_engineer_lightens_it(office):
    two = {"vehicles": 2, "police": False, "speed_km_h": 40}
    permit = amended(office.engineer, office.permit(), escort=two)
    with pytest.raises(PermissionDenied):
        amended(office.analyst, permit, escort=two | {"vehicles": 1})
    permit = amended(office.analyst, permit, escort=two | {"police": True})
    (condition,) = issued(office.analyst, sent(office, drafted(office, permit))).decision.conditions
    assert condition["escort"] == two | {"police": True}
    assert terms_of(permit)[0].needs_engineer


def test_a_copy_of_a_withdrawn_amendment_replaces_nothing(office):
    permit = office.permit()
    amendment = drafts.submit(by=office.carrier, request=drafted(office, permit))
    correspondence.withdraw(by=office.carrier, request=amendment)
    assert sent(office, drafts.copy(by=office.carrier, request=amendment)).status == "issued"
    assert settled(permit).status == "valid"


def test_an_amendment_that_starts_later_leaves_the_old_permit_until_then(office):
    first = office.permit()
    later = sent(office, drafted(office, first, starts_on=in_days(10))).permits.get()
    # Staff's amendment of the old permit ends on the same day.
    old = amended(office.analyst, first, conditions=[BY_DAY])
    assert [old.status_on(in_days(days)) for days in (0, 9, 10)] == ["valid", "valid", "superseded"]
    assert [later.status_on(in_days(days)) for days in (9, 10)] == ["not_yet_valid", "valid"]
    assert [term.text for term in inherited_terms(drafted(office, later, "renew"))] == ["By day only"]
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=10)):
        assert with_status(Permit.objects.all(), "valid").get() == settled(later).superseded_by
        enqueue_survey()
        assert (settled(old).state, settled(old).superseded_by, list(faults())) == ("superseded", later, [])


def test_a_revocation_reaches_an_amendment_that_starts_later(office):
    permit = office.permit()
    later = sent(office, drafted(office, permit, starts_on=in_days(10))).permits.get()
    reviewing.revoke(by=office.analyst, permit=permit, reason="False weights")
    assert settled(later).status == "revoked"


def test_a_permit_is_renewed_once_and_a_replaced_one_never(office, client):
    permit = office.permit()
    renewal = drafted(office, permit, "renew")
    assert drafted(office, permit, "renew") == renewal
    sent(office, renewal)
    successor = sent(office, drafted(office, permit)).permits.get()
    assert drafted(office, successor, "renew") == renewal
    with pytest.raises(Conflict, match="replaced"):
        drafted(office, permit, "renew")
    client.force_login(office.carrier)
    assert 'value="renew"' not in client.get(permit.get_absolute_url()).text


def test_a_remedy_takes_its_original_out_of_the_queue(office):
    update_bridge(bridge("GOOD"), changes={"design_class": ""}, author=SYSTEM)
    referred = office.evaluated("TS-001:0-12")
    taken = remedies.take(by=office.carrier, request=referred, remedy="detour")
    assert remedies.take(by=office.carrier, request=referred, remedy="detour") == taken
    assert (settled(referred).status, PermitRequest.objects.count()) == ("withdrawn", 2)


def test_page_one_has_the_checked_ends_the_roads_and_the_conditions(office):
    permit = amended(office.analyst, office.permit(origin="Manaus"), conditions=[BY_DAY, SLOWLY])
    page = " ".join(PdfReader(io.BytesIO(permit_pdf(permit))).pages[0].extract_text().split())
    assert "Origin TS-001 km 0 Destination TS-001 km 18" in page
    assert all(text in page for text in ("not checked: Manaus", "By day only", "km 5: At walking pace"))
    assert (page.count("Manaus"), permit.decision.face["origin"]) == (1, "TS-001 km 0")


def test_new_ends_never_keep_the_old_route(office):
    draft = drafts.copy(by=office.carrier, request=office.draft())
    moved = drafts.save_draft(by=office.carrier, request=draft, origin="TS-001:11", destination="TS-001:19")
    assert moved.route == "TS-001:11-19"


def test_a_renewal_made_by_the_first_release_counts_as_one(office):
    permit = office.permit(ends_on=in_days(30))
    renewal, _plain_copy = drafted(office, permit, "renew"), drafted(office, permit, "copy")
    PermitRequest.objects.update(renews=None)
    import_module("permits.migrations.0008_link_earlier_renewals").link_renewals(apps, None)
    assert permit.renewals.get() == renewal


def with_followers(office):
    """A permit, its amendment from the tenth day, and that one's renewal."""
    permit = office.permit(ends_on=in_days(30))
    later = sent(office, drafted(office, permit, starts_on=in_days(10))).permits.get()
    renewal = sent(office, drafted(office, later, "renew", ends_on=in_days(60))).permits.get()
    return permit, later, renewal


def live_permits():
    return Permit.objects.filter(state__in=Permit.LIVE).order_by("valid_from")


def test_a_new_condition_reaches_the_permits_already_issued_to_follow(office):
    permit, *_ = with_followers(office)
    amended(office.analyst, permit, conditions=[SLOWLY])
    assert [each.decision.conditions for each in live_permits()] == [[SLOWLY]] * 3
    assert [each.last_day for each in live_permits()] == [in_days(9), in_days(30), in_days(60)]
    assert list(faults()) == []


@pytest.mark.parametrize(("last_day", "last_days"), [(20, [9, 20]), (5, [5])])
def test_an_earlier_last_day_shortens_or_ends_them(office, last_day, last_days):
    permit, *_ = with_followers(office)
    amended(office.analyst, permit, valid_until=in_days(last_day))
    assert [each.last_day for each in live_permits()] == [in_days(day) for day in last_days]


def test_a_revocation_ends_them(office):
    permit, *_ = with_followers(office)
    reviewing.revoke(by=office.analyst, permit=permit, reason="False weights")
    assert not live_permits().exists()


def test_a_suspended_renewal_stays_suspended_under_its_new_terms(office):
    permit = office.permit(ends_on=in_days(30))
    renewal = sent(office, drafted(office, permit, "renew", ends_on=in_days(60))).permits.get()
    close("GOOD", starts_on=in_days(31))
    assert settled(renewal).state == "suspended"
    amended(office.analyst, permit, conditions=[BY_DAY])
    assert [each.state for each in live_permits()] == ["valid", "suspended"]
    assert list(faults()) == []
