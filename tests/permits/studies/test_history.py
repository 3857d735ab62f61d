"""The studies of what the office has done: the policy trial, the ledger and the dashboard."""

from datetime import timedelta

import pytest

from analysis import InputError, Traffic
from inventory.bridge_file import record_from_file
from inventory.services import create_bridge
from permits.engine.checks.capacity import verified_members
from permits.engine.policies import load_policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.models import Permit, PermitRequest
from permits.models.issued import agency_today
from permits.office.services import correspondence, drafts, reviewing
from permits.studies.services.fatigue import allowed_cycles
from tests.permits.bridge_tools.examples import example
from tests.permits.office import CLEAR, DENIED, REFERRED, SYSTEM, close, overriding, settled
from tests.permits.studies.asking import add, answer, by_code, change, printed


def days(count):
    return agency_today() + timedelta(days=count)


def test_a_trial_lists_the_decisions_that_a_draft_changes(office):
    issued, _ = office.evaluated(CLEAR), office.evaluated(DENIED)
    close("GOOD")  # later edits of the cadastre are no part of it
    result = answer("policy_trial", "--set", "condition.review_up_to=4")
    (row,) = result["changes"]
    assert (row["request"], row["after"], row["finding"]["check"]) == (issued.pk, "refer", "condition")
    assert (result["requests"], result["stricter"], result["automatic"]) == (2, 1, {"before": 2, "after": 1})
    assert result["values"] == [{"key": "condition.review_up_to", "before": "2", "after": "4"}]


def test_a_trial_sees_a_change_in_who_decides_and_refuses_no_change(office):
    office.evaluated(CLEAR)
    (row,) = answer("policy_trial", "--set", "auto_max_gross_t=60")["changes"]
    assert row["before"] == row["after"] and row["automatic_before"] and not row["automatic_after"]
    with pytest.raises(InputError, match="same as the policy"):
        answer("policy_trial")


def test_the_ledger_counts_each_passage_on_the_deck_for_each_day_that_a_permit_stood(office):
    add("FOOTBRIDGE", 2, relation="over", clearance_m=6)
    there_and_back = office.permit("TS-001:0-8;TS-001:8-0", ends_on=days(9))
    Permit.objects.filter(pk=there_and_back.pk).update(valid_from=days(-4))
    office.permit(CLEAR, kind="single_trip", starts_on=days(2), ends_on=days(3))
    reviewing.revoke(by=office.analyst, permit=office.permit(CLEAR, ends_on=days(50)), reason="Sold")
    office.evaluated(DENIED)
    rows = by_code(answer("ledger", "--trips-per-day", 3))
    counts = {code: (row["permits"], row["crossings"], row["to_come"], row["used"]) for code, row in rows.items()}
    assert counts == {"GOOD": (3, 2 * 5 * 3 + 3, 2 * 9 * 3 + 1, None), "NEXT": (2, 3, 1, None)}
    assert rows["NEXT"]["tonnes"] == 3 * 74
    one = answer("ledger", "--bridge", "GOOD", "--since", days(-1))
    assert [entry["crossings"] for entry in one["entries"]] == [1, 0, 4]
    with pytest.raises(InputError, match="No bridge has the code"):
        answer("ledger", "--bridge", "NONE")


def test_fatigue_is_miners_sum_and_warns_before_the_cycles_run_out(office, client):
    values = example("carrapato", without=["piers"], road="TS-002", km=5, code="RATED")
    values["details"]["traffic_category"] = 2
    create_bridge(values=values, author=SYSTEM)
    (checked,) = answer("check", "--vehicle", "rt-74-25", "--route", "TS-002:0-9")["bridges"]
    allowed = next(finding["cycles_allowed"] for finding in checked["findings"] if "cycles_allowed" in finding)
    request = office.evaluated("TS-002:0-9", ends_on=days(99))
    if request.status != "issued":
        reviewing.issue(by=office.engineer, request=request, **overriding(request))
    quiet, busy = (by_code(answer("ledger", "--trips-per-day", rate))["RATED"] for rate in (2, 990))
    assert (quiet["used"], quiet["committed"]) == pytest.approx((2 / allowed, 200 / allowed), rel=0.005)
    assert not quiet["warning"] and busy["warning"] and busy["committed"] < 0.8
    assert days(allowed / 990 - 10).isoformat() < busy["runs_out_on"] < days(allowed / 990 + 10).isoformat()
    assert by_code(answer("ledger", "--warn-at", "0.001"))["RATED"]["warning"]
    client.force_login(office.analyst)
    assert "they run out on" in client.get("/studies/ledger/?format=panel&trips_per_day=990").text


def test_a_steel_girder_allows_the_last_column_of_cycles_that_it_meets(db):
    bridge = record_from_file(example("composite"))

    def trip(gross_t, cycles=1000):
        policy = load_policy(sets=[f"category_cycles={[int(cycles)] * 4}"])
        return Trip(catalogue()["rt-74-25"], Terms(agency_today()), policy).with_gross_t(gross_t)

    def meets(gross_t, cycles):
        members = verified_members(trip(gross_t, cycles), bridge, bridge.units[0], Traffic())
        return all(r.factor >= 1 for member in members for _, r in member.verifications if r.state == "fatigue")

    found = {gross_t: allowed_cycles(trip(gross_t), bridge) for gross_t in (5, 74, 120, 600)}
    assert list(found.values()) == sorted(found.values(), reverse=True) and 0 < found[600] < 1e5 < found[5]
    for gross_t, cycles in found.items():
        if 1e5 <= cycles <= 2e6:
            assert meets(gross_t, cycles) and not meets(gross_t, cycles + 1)
    assert any(1e5 <= cycles <= 2e6 for cycles in found.values())


def test_the_dashboard_counts_first_answers_and_their_causes(office):
    office.evaluated(CLEAR)
    correspondence.appeal(by=office.carrier, request=office.evaluated(DENIED), text="Please")
    change("NEXT", condition=2)
    answered = office.evaluated(REFERRED)
    office.evaluated(REFERRED), office.evaluated(CLEAR), office.draft(CLEAR)
    decided_at = reviewing.deny(by=office.engineer, request=settled(answered), reason="Unknown").created_at
    PermitRequest.objects.filter(pk=answered.pk).update(submitted_at=decided_at - timedelta(hours=5))
    result = answer("dashboard")
    assert [result[key] for key in ("requests", "issued", "denied", "open", "referred")] == [5, 1, 1, 3, 3]
    assert (result["automatic_share"], result["staff_median_s"], result["p90_s"]) == (2 / 5, 5 * 3600, 5 * 3600)
    assert result["median_s"] < 3600
    assert [(row["cause"], row["requests"]) for row in result["causes"]] == [("class_unknown", 2), ("condition", 1)]
    assert "5.0 h" in printed("dashboard")
    assert answer("dashboard", "--since", days(1))["automatic_share"] is None


@pytest.mark.parametrize("amendment_starts", [0, 3])
def test_the_ledger_counts_each_day_once_across_an_amendment(office, amendment_starts):
    old = office.permit("TS-001:0-8", ends_on=days(9))
    Permit.objects.filter(pk=old.pk).update(valid_from=days(-4))
    draft = drafts.copy(by=office.carrier, request=old.request, purpose="amend", starts_on=days(amendment_starts))
    assert settled(drafts.submit(by=office.carrier, request=draft)).status == "issued"
    row = by_code(answer("ledger", "--trips-per-day", 1))["GOOD"]
    assert (row["crossings"], row["to_come"]) == (5, 9)
