"""An edit costs what it changed: which jobs it queues, in which order, and what they store."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from shapely import LineString

from inventory.history import editing
from inventory.importers.bridges import import_documents
from inventory.importers.roads import import_segments
from inventory.services import delete_restriction, save_inspection, update_bridge
from jobs import running
from jobs.kinds import Urgency
from jobs.models import Job
from jobs.queue import claim
from jobs.running import run, run_due
from permits.engine.replay import replay
from permits.models import Evaluation, Footprint, IndexEntry, Permit, SharedText
from permits.models.issued import agency_today
from permits.office.selectors.integrity import faults
from permits.office.services import drafts, policy_versions, reviewing, surveying
from permits.office.services.surveys import enqueue_survey
from permits.validity.standing import Validity
from tests.permits.office import DECK, REFERRED, SYSTEM, _point, bridge, close, overriding, settled

OVER_GOOD, OVER_NEXT, OVER_NONE = "TS-001:2-8", "TS-001:12-18", "TS-002:2-12"


def queued():
    """The kind and target of each check, once the changes have been followed."""
    while job := claim([Urgency.FIRST]):
        run(job)
    return sorted(Job.objects.exclude(kind="mail").values_list("kind", "target"))


def edit(code, /, **changes):
    update_bridge(bridge(code), changes=changes, author=SYSTEM)


def test_an_unrelated_edit_takes_the_same_few_queries_however_many_permits_there_are(office):
    def queries_of_an_import(code):
        import_documents([{"code": code, "road": "TS-003", "km": 3 + len(code), **DECK}], author=SYSTEM)
        with CaptureQueriesContext(connection) as queries:
            run_due()
        return len(queries)

    office.permit()
    with_one = queries_of_an_import("A")
    for route in (OVER_GOOD, OVER_NEXT, OVER_NONE):
        office.permit(route)
    office.evaluated(REFERRED)
    assert queries_of_an_import("BB") == with_one <= 30


def test_a_new_name_rechecks_no_permit(office):
    office.rule()
    permits = [office.permit(), office.permit(REFERRED), office.permit("", area={"state": True})]
    edit("GOOD", name="Rio Claro", code="RENAMED", notes="Repainted")
    edit("UNKNOWN", code="RULED")
    assert queued() == []
    assert not any(Validity.of(settled(permit)).awaits_recheck for permit in permits)


def test_a_reviewer_reads_a_bridge_s_new_name_and_is_not_refused_for_it(office):
    request = office.evaluated(REFERRED)
    edit("UNKNOWN", name="Rio Claro")
    request = settled(request)
    assert request.evaluation.result["bridges"][0]["name"] == "Rio Claro"
    assert reviewing.issue(by=office.engineer, request=request, **overriding(request))


def test_a_grade_queues_each_recheck_once_and_an_unchanged_result_stores_nothing(office):
    crossing = [office.permit(OVER_GOOD), office.permit(), office.permit("", area={"roads": ["TS-001"]})]
    office.permit(OVER_NEXT), office.permit("", area={"roads": ["TS-002:3-9"]}), office.evaluated(REFERRED)
    stored = (Evaluation.objects.count(), SharedText.objects.count())
    save_inspection(values={"bridge": bridge("GOOD"), "inspected_on": agency_today(), "grade": 5}, author=SYSTEM)
    edit("GOOD", posted_limit_t=200)
    assert queued() == [("recheck", permit.pk) for permit in crossing]
    assert Validity.of(crossing[0]).standing().answer == "rechecking"
    assert Validity.of(settled(crossing[0])).standing().answer == "valid"
    assert (Evaluation.objects.count(), SharedText.objects.count()) == stored


def test_an_amendment_rests_on_the_records_of_its_day_though_their_recheck_stored_nothing(office):
    old = office.permit(OVER_GOOD)
    edit("GOOD", condition=5)
    assert settled(old).last_check == old.last_check
    new = reviewing.amend(by=office.analyst, permit=settled(old), evaluation=old.last_check_id, reason="Days").permit
    evaluation = new.decision.evaluation
    assert evaluation.inputs["scan"]["crossings"][0]["bridge"]["condition"] == 5
    assert (Validity.of(new).standing().answer, list(faults())) == ("valid", [])
    assert replay(evaluation.whole_inputs, evaluation.whole_result)[1] == []


def test_a_follower_that_is_amended_while_its_recheck_waits_is_still_rechecked(office):
    first = office.permit(OVER_GOOD, ends_on=agency_today() + timedelta(days=5))
    renewal = drafts.copy(by=office.carrier, request=first.request, purpose="renew")
    renewal = settled(drafts.submit(by=office.carrier, request=renewal))
    edit("GOOD", condition=2)
    assert len(queued()) == 2
    run(claim())
    first.refresh_from_db()
    overrides = {one.key: "Inspected" for one in reviewing.open_objections(first.last_check, first)}
    terms = {"evaluation": first.last_check_id, "overrides": overrides, "conditions": [{"text": "By day"}]}
    reviewing.amend(by=office.engineer, permit=first, reason="Inspected", **terms)
    assert [permit.state for permit in settled(renewal).permits.all()] == ["suspended", "superseded"]


def test_a_moved_bridge_touches_where_it_was_and_where_it_is(office):
    left, reached, _ = office.permit(OVER_GOOD), office.permit(OVER_NONE), office.permit(OVER_NEXT)
    edit("GOOD", road="TS-002", km=7)
    assert queued() == [("recheck", left.pk), ("recheck", reached.pk)]
    run_due()
    edit("GOOD", condition=2)
    assert queued() == [("recheck", reached.pk)]


def test_a_road_file_touches_its_own_roads_and_their_neighbours(office):
    def lay(road, *points):
        line = LineString([_point(*point) for point in points])
        import_segments([{"road": road, "km_start": 0, "km_end": 2, "geometry": line}], author=SYSTEM)

    permit = office.permit(OVER_NONE)
    lay("TS-008", (33, 3), (35, 3))
    assert queued() == []
    lay("TS-009", (5, 4.9), (5, 3))
    assert queued() == [("recheck", permit.pk)]


def test_what_can_stop_a_permit_goes_before_a_new_request_and_the_rest_after_it(office):
    suspended, _ = office.permit(OVER_GOOD), office.permit(OVER_NEXT)
    closure = close("GOOD")
    assert settled(suspended).status == "suspended"
    delete_restriction(closure, author=SYSTEM)
    office.submitted(OVER_NONE)
    close("NEXT")
    queued()
    assert [claim().kind for _ in range(4)] == ["recheck", "evaluate", "mail", "refresh"]


@pytest.mark.django_db(transaction=True)
def test_a_new_request_is_decided_in_the_middle_of_a_network_s_recheck(office, monkeypatch):
    network = office.permit("", area={"state": True})
    close("NEXT")
    queued()
    rechecking, request = claim(), office.submitted(OVER_NONE)
    monkeypatch.setattr(running, "GIVE_WAY_EVERY_S", 0)
    # Only the drawing of the map may give way.
    monkeypatch.setattr("permits.office.services.rechecking.pause", lambda: None)
    run(rechecking)
    assert [check.request for check in Evaluation.objects.all()] == [network.request, request, network.request]


def test_a_large_recheck_is_queued_in_parts(office, monkeypatch):
    permits = [office.permit(OVER_GOOD) for _ in range(3)]
    monkeypatch.setattr(surveying, "PERMITS_QUEUED_AT_ONCE", 2)
    close("GOOD")
    run(claim())
    assert Job.objects.filter(kind="recheck").count() == 2
    assert queued() == [("recheck", permit.pk) for permit in permits]


@pytest.mark.parametrize("why", ["no history", "too many changes", "placing fails", "not in the index"])
def test_what_cannot_be_placed_touches_everything(office, monkeypatch, why):
    permit, waiting = office.permit(OVER_NONE), office.evaluated(REFERRED)
    if why == "no history":
        with editing(SYSTEM):
            pass
    else:
        edit("NEXT", condition=3)
    if why == "too many changes":
        monkeypatch.setattr(surveying, "MOST_CHANGES_PLACED", 0)
    if why == "not in the index":
        IndexEntry.objects.all().delete()
    if why == "placing fails":
        monkeypatch.setattr(surveying, "touched_by", None)
        for _ in range(2):
            run(claim())
            Job.objects.update(due_at=timezone.now())
    assert queued() == [("recheck", permit.pk), ("reevaluate", waiting.pk)]
    run_due()
    assert IndexEntry.objects.filter(request=permit.request).exists()


def test_saving_a_bridge_as_it_was_queues_nothing_and_a_policy_only_the_waiting_requests(office):
    office.permit()
    waiting = office.evaluated(REFERRED)
    edit("GOOD", condition=4)
    assert not Job.objects.exists()
    policy_versions.publish(by=office.administrator, source="[legal.combination]\ngross_t = 60", note="Stricter")
    assert queued() == [("reevaluate", waiting.pk)]


def test_the_daily_sweep_finds_what_the_index_missed_and_drops_what_has_ended(office):
    missed, revoked = office.permit(OVER_GOOD), office.permit(OVER_NEXT)
    reviewing.revoke(by=office.analyst, permit=revoked, reason="Sold")
    close("GOOD")
    Job.objects.all().delete()
    enqueue_survey()
    assert settled(missed).status == "suspended"
    assert [entry.request for entry in IndexEntry.objects.all()] == [missed.request]
    assert (Footprint.objects.count(), Permit.objects.count()) == (1, 2)
