import pytest

from analysis import InputError
from inventory.models import Survey
from inventory.services import withdraw_survey
from permits.office.services import correspondence
from tests.permits.office import CLEAR, DENIED, REFERRED, SYSTEM, close, settled
from tests.permits.studies.asking import add, answer, by_code, change, name_towns


def decision(route):
    return answer("check", "--vehicle", "rt-74-25", "--route", route)["decision"]


def test_records_are_ranked_by_the_referrals_of_each_field(office):
    add("VAGUE", 38, design_class="TB-36", spans_m=None, length_m=60, scheme=None)
    for route in (CLEAR, DENIED, "TS-001:31-36", "TS-001:31-36", REFERRED):
        office.submitted(route)
    office.draft(REFERRED)
    result = answer("survey_next")
    assert (result["trips"], result["referred"]) == (5, 3)
    assert [(row["code"], row["referrals"], row["alone"]) for row in result["bridges"]] == [
        ("UNKNOWN", 3, 2),
        ("VAGUE", 1, 0),
    ]
    assert result["bridges"][0]["by_field"] == {"design_class": 3}
    assert [(row["field"], row["referrals"]) for row in result["fields"]] == [
        ("design_class", 3),
        ("scheme", 1),
        ("spans_m", 1),
    ]
    change("UNKNOWN", design_class="TB-45")
    assert list(by_code(answer("survey_next"))) == ["VAGUE"]
    assert answer("survey_next", "--until", "2001-01-01")["trips"] == 0


def test_an_unsurveyed_road_is_ranked_too(office):
    office.submitted("TS-002:0-5"), office.submitted("TS-002:9-4")
    withdraw_survey(Survey.objects.get(road="TS-002"), author=SYSTEM)
    assert answer("survey_next")["stretches"] == [{"road": "TS-002", "km_from": 0, "km_to": 9, "referrals": 2}]


def test_with_no_requests_a_vehicle_travels_between_towns(office):
    with pytest.raises(InputError, match="two towns"):
        answer("survey_next", "--vehicle", "rt-74-25")
    name_towns(Oeste=0, Meio=31, Antes=33, Leste=40)
    result = answer("survey_next", "--vehicle", "rt-74-25")
    # Of the three trips to Leste, the one from Oeste is denied at WEAK.
    assert (result["trips"], by_code(result)["UNKNOWN"]["referrals"]) == (6, 2)
    assert answer("survey_next", "--vehicle", "rt-74-25", "--trips", 4)["trips"] == 4


def test_the_field_sheet_marks_what_is_missing(office, client):
    change("UNKNOWN", name="<b>Rio</b>")
    office.submitted(REFERRED)
    client.force_login(office.analyst)
    sheet = client.get("/studies/survey-next/?format=sheets").text
    assert "● Design class" in sheet and "● Spans" not in sheet
    assert "&lt;b&gt;Rio" in sheet and "<td>20</td>" in sheet


@pytest.mark.parametrize("record", [{}, {"spans_m": None, "length_m": 20}])
def test_refusals_and_detours_are_charged_to_the_weak_bridge(office, record):
    change("WEAK", **record)
    for route in (DENIED, DENIED, "TS-001:18-20;TS-003:0-14;TS-001:30-32", CLEAR, REFERRED):
        office.submitted(route)
    result = answer("strengthen_next")
    (weak,) = result["bridges"]
    # Each of three trips has 14 km of TS-003 in place of 10 km of TS-001.
    assert (weak["code"], weak["refusals"], weak["detour_km"], weak["cut_off"]) == ("WEAK", 2, 12, 0)
    assert (weak["works"], weak["opens"], weak["saved_km"]) == (["lift_limit"], 2, 12)
    change("WEAK", posted_limit_t=None)
    assert decision(DENIED).startswith("issue")


def test_two_bridges_in_a_row_share_the_detour_and_neither_opens_it_alone(office):
    add("OLD", 27, design_class="TB-24")
    office.submitted(DENIED)
    rows = answer("strengthen_next")["bridges"]
    assert [(row["detour_km"], row["saved_km"], row["opens"], row["clears"]) for row in rows] == [(2, 0, 0, 1)] * 2


@pytest.mark.parametrize(
    "values", [{"design_class": "TB-24"}, {"design_class": "TB-12", "condition": 1, "posted_limit_t": 10}]
)
def test_the_works_once_done_pass_and_the_class_below_does_not(office, values):
    add("OLD", 17, **values)
    office.submitted(CLEAR)
    (row,) = answer("strengthen_next")["bridges"]
    assert (row["refusals"], row["cut_off"], row["opens"]) == (1, 1, 1)
    raised, *others = row["works"]
    assert others == (["repair", "lift_limit"] if "condition" in values else [])
    change("OLD", design_class=raised, condition=4, posted_limit_t=None)
    assert decision(CLEAR).startswith("issue")
    ladder = ["TB-24", "TB-30", "TB-36", "TB-45"]
    change("OLD", design_class=ladder[ladder.index(raised) - 1])
    assert decision(CLEAR) in ("refer", "deny")


def test_a_closure_or_a_low_clearance_is_no_case_for_strengthening(office):
    close("GOOD"), add("LOW", 12, relation="over", clearance_m=3)
    office.submitted(CLEAR)
    assert answer("strengthen_next")["bridges"] == []


def test_data_quality_ranks_the_records_that_keep_requests_waiting(client, office):
    add("VAGUE", 38, design_class="TB-36", spans_m=None, length_m=60, scheme=None)
    for route in (CLEAR, DENIED, "TS-001:31-36", "TS-001:31-36", REFERRED):
        settled(office.submitted(route))
    assert "held-up" not in client.get("/data-quality/").text
    client.force_login(office.analyst)
    rows = client.get("/data-quality/").context["rows"]
    assert [(row.bridge.code, row.requests, row.alone) for row in rows] == [("UNKNOWN", 3, 2), ("VAGUE", 1, 0)]
    assert rows[0].missing == ["design_class"]


def test_a_withdrawn_request_ranks_no_bridge(office):
    add("FRAIL", 7, design_class="TB-12")
    for route in (CLEAR, REFERRED):
        correspondence.withdraw(by=office.carrier, request=office.submitted(route))
    assert answer("survey_next")["bridges"] == answer("strengthen_next")["bridges"] == []
    office.submitted(CLEAR)
    assert "FRAIL" in by_code(answer("strengthen_next"))
