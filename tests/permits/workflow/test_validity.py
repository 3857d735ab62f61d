"""A permit's validity by day, hour and place: what the holder, the roadside and programs are told."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone, translation

from analysis import InputError, Outcome
from inventory.models import Restriction
from inventory.restricted import restricted_today
from inventory.services import delete_restriction, save_restriction, update_bridge
from jobs.running import run_due
from permits.documents.presentation.files import permit_pdf
from permits.engine.findings import Finding
from permits.models import Evaluation, Permit
from permits.office.selectors.documents import required_documents
from permits.office.selectors.filters import with_status
from permits.office.selectors.integrity import faults
from permits.office.services import correspondence, policy_versions, remedies, reviewing, rulings
from permits.office.services.surveys import enqueue_survey
from permits.validity.grounds import Grounds
from permits.validity.standing import Spot, Validity
from tests.permits.checks import cases
from tests.permits.documents.test_documents import text_of
from tests.permits.office import CLEAR, DENIED, PLATES, REFERRED, SYSTEM, bridge, close, overriding, settled

WORKS = {"starts_on": date(2041, 1, 15), "ends_on": date(2041, 1, 20)}


@pytest.fixture
def clock(monkeypatch):
    """Sets the time in São Paulo. It starts at noon on Monday 10 December 2040."""

    def set_to(day, hour=12):
        moment = datetime.combine(day, time(), UTC) + timedelta(hours=hour + 3)
        monkeypatch.setattr(timezone, "now", lambda: moment)
        enqueue_survey()

    set_to(date(2040, 12, 10))
    return set_to


@pytest.fixture
def agency(office, clock, client):
    client.cookies["django_language"] = "en"
    return office


def overridden(office, route):
    request = office.evaluated(route)
    if request.status == "denied":
        request = settled(correspondence.appeal(by=office.carrier, request=request, text="It was studied"))
    return settled(reviewing.issue(by=office.engineer, request=request, **overriding(request)).permit)


def verified(client, permit, **where):
    return client.get(f"/api/v1/verify/{permit.code}/", where).json()


def test_a_closure_in_january_takes_only_its_days_and_its_bridge(agency, clock, client, mailoutbox):
    permit = agency.permit()
    close("GOOD", **WORKS)
    permit = settled(permit)
    assert (permit.state, permit.status, agency.permit().status) == ("valid", "valid", "valid")
    assert permit.closed_days.split() == [f"2041-01-{day}" for day in range(15, 21)]
    notice = next(mail for mail in mailoutbox if "Restrictions" in mail.subject)
    assert all(
        text in notice.body for text in ("GOOD, TS-001 km 5", "2041-01-15", "2041-01-20", "Works", "TS-002:0-14")
    )
    assert "2041-01-15" in mailoutbox[-1].body and "Do not travel" not in notice.body

    clock(date(2041, 1, 15), hour=0)
    answer = verified(client, permit)
    assert (answer["status"], answer["answer"], answer["may_travel"]) == ("suspended", "closed_today", False)
    assert permit in with_status(Permit.objects.all(), "suspended")
    assert not with_status(Permit.objects.all(), "valid").exists()
    places = [verified(client, permit, road="TS-001", km=km)["answer"] for km in ("5+200", 15, 30)]
    assert places == ["closed_here", "closed_elsewhere", "off_route"]
    printed = text_of(permit_pdf(permit))
    assert "Closed to traffic" in printed and "SUSPENDED" not in printed

    clock(date(2041, 1, 21), hour=0)
    assert (verified(client, permit)["answer"], settled(permit).status) == ("valid", "valid")
    assert list(faults()) == []


def test_the_way_round_is_a_second_permit_and_a_lifted_closure_is_told_and_no_longer_printed(agency, mailoutbox):
    closure = close("GOOD", **WORKS)
    permit = agency.permit()
    second = settled(remedies.take(by=agency.carrier, request=permit.request, remedy="detour")).permits.get()
    assert (settled(permit).status, second.closed_days, second.valid_until) == ("valid", "", permit.valid_until)
    delete_restriction(closure, author=SYSTEM)
    permit = settled(permit)
    assert "no longer apply" in mailoutbox[-1].body
    assert permit.closed_days == "" and "Works" not in text_of(permit_pdf(permit))


def test_a_request_is_denied_only_if_no_time_is_left(agency):
    close("GOOD", **WORKS)
    close("NEXT", starts_on=date(2041, 1, 21), ends_on=date(2041, 1, 22))
    outcomes = [agency.evaluated(starts_on=date(2041, 1, 16), ends_on=date(2041, 1, last)) for last in (20, 22, 23)]
    assert [request.status for request in outcomes] == ["denied", "denied", "issued"]


def test_a_closure_with_no_end_suspends_from_its_first_day(agency, clock, mailoutbox):
    permit = agency.permit()
    close("GOOD", starts_on=date(2040, 12, 12))
    assert settled(permit).state == "valid"
    clock(date(2040, 12, 12))
    assert Permit.objects.get().status == "suspended"
    assert (settled(permit).state, mailoutbox[-1].subject) == ("suspended", f"AET {permit}: Permit suspended")
    checks = Evaluation.objects.count()
    clock(date(2040, 12, 13))
    assert (settled(permit).state, Evaluation.objects.count()) == ("suspended", checks)


def test_nights_weekdays_and_holidays(agency, clock, settings):
    settings.OWN_HOLIDAYS = (date(2040, 12, 20),)
    stretch = {"road": "TS-001", "km_from": 7, "km_to": 9, "applies_to": "combination", "closed": True}
    night = {"weekdays": "Fri", "daily_from": "22:00", "daily_until": "05:00"}
    save_restriction(values=stretch | night, author=SYSTEM)
    save_restriction(values=stretch | {"on_holidays": True}, author=SYSTEM)
    permit = agency.permit(ends_on=date(2041, 1, 5))
    assert permit.closed_days.split() == ["2040-12-20", "2040-12-25", "2041-01-01"]
    answers = []
    for day, hour in ((14, 4), (14, 21), (14, 22), (15, 4), (15, 5), (16, 4)):
        clock(date(2040, 12, day), hour)
        answers.append(Validity.of(permit).standing(Spot("TS-001", 8)).may_travel)
    assert answers == [True, True, False, False, True, True]
    with translation.override("en"):
        assert "When: Friday, 22:00–05:00." in Validity.of(permit).excluded[0]


def test_the_roadside_does_not_wait_for_the_recheck(agency, client):
    permit = agency.permit()
    update_bridge(bridge("NEXT"), changes={"condition": 2}, author=SYSTEM)
    assert "<h1>Valid</h1>" not in client.get(f"/verify/{permit.code}").text
    assert verified(client, permit)["answer"] == "rechecking"
    close("GOOD", ends_on=date(2040, 12, 11))
    answer = verified(client, permit)
    assert (answer["status"], answer["awaits_recheck"]) == ("suspended", True)
    assert answer["causes"] == [
        "GOOD, TS-001 km 5: Closed to traffic. Until 2040-12-11. Pass only at other times. Reason: Works."
    ]
    client.force_login(agency.carrier)
    assert client.get(f"/api/v1/permits/{permit.number}/").json()["status"] == "suspended"
    run_due()
    page = client.get(f"/verify/{permit.code}").text
    assert "<h1>Suspended</h1>" in page and "NEXT, TS-001 km 15" in page


def test_a_plate_s_permit_for_this_place_comes_first(agency, client):
    west, east = agency.permit("TS-001:0-8"), agency.permit("TS-001:12-18")
    close("GOOD")
    run_due()
    client.force_login(agency.inspector)

    def look(**where):
        return client.get(reverse("plate-lookup"), {"plate": PLATES[0], **where})

    assert [each.permit for each in look().context["standings"]] == [east, west]
    here = look(road="ts 1", km="4,5")
    assert [(each.permit, each.answer) for each in here.context["standings"]] == [
        (west, "suspended"),
        (east, "off_route"),
    ]
    assert all(text in here.text for text in ("no permit that is valid here", "74 t", "TS-001:0-8", "Works"))
    assert "no road TS-099" in look(road="TS-099", km=1).text and "both the road and the km" in look(km=1).text
    by_api = client.get(f"/api/v1/plates/{PLATES[0]}/", {"road": "TS-001", "km": 4}).json()["results"]
    assert [(row["number"], row["gross_t"]) for row in by_api] == [(west.number, 74), (east.number, 74)]
    assert client.get(f"/api/v1/plates/{PLATES[0]}/", {"km": "x"}).status_code == 400


@pytest.mark.parametrize("typed", ["2040-000001", "AET 2040-1", "aet nº 2040/000001", "2099-999999"])
def test_a_number_typed_for_a_code_is_no_forgery(db, client, typed):
    page = client.get("/verify/", {"code": typed}, headers={"accept-language": "en"}).text
    assert "Type its code instead" in page and "not issued by this agency" not in page


def test_corrected_words_cause_no_recheck_and_cost_no_override(agency, mailoutbox):
    update_bridge(bridge("WEAK"), changes={"posted_limit_t": None, "design_class": "TB-24"}, author=SYSTEM)
    limit = save_restriction(values={"bridge": bridge("WEAK"), "max_gross_t": 60, "reason": "Craks"}, author=SYSTEM)
    permit = overridden(agency, DENIED)
    before = (Evaluation.objects.count(), len(mailoutbox))
    save_restriction(limit, values={"reason": "Cracks"}, author=SYSTEM)
    update_bridge(bridge("WEAK"), changes={"name": "Ponte do Rio Claro", "code": "OAE-25"}, author=SYSTEM)
    assert (settled(permit).status, Evaluation.objects.count(), len(mailoutbox)) == ("valid", *before)

    # The next real recheck meets the new words.
    save_restriction(limit, values={"max_gross_t": 65}, author=SYSTEM)
    permit = settled(permit)
    assert (permit.status, Evaluation.objects.count()) == ("valid", before[0] + 1)
    assert reviewing.open_objections(permit.last_check, permit) == []
    save_restriction(limit, values={"max_gross_t": 55}, author=SYSTEM)
    assert settled(permit).status == "suspended"
    assert [line[:60] for line in mailoutbox[-1].body.splitlines() if line.startswith("- ")] == [
        "- Ponte do Rio Claro (OAE-25), TS-001 km 25: The posted limi"
    ]


def test_a_favourable_ruling_s_remark_is_printed_and_suspends_nothing(agency):
    permit = overridden(agency, REFERRED)
    ruling = agency.rule(remarks="Keep off the shoulder")
    permit = settled(permit)
    assert permit.status == "valid" and "Keep off the shoulder" in text_of(permit_pdf(permit))
    rulings.withdraw(by=agency.engineer, ruling=ruling, reason="An error")
    assert settled(permit).status == "valid"


def test_a_later_ruling_s_conditions_bind_only_a_permit_that_needs_the_ruling(agency, mailoutbox):
    update_bridge(bridge("GOOD"), changes={"condition": 2}, author=SYSTEM)
    request = agency.evaluated(kind="single_trip", escorted=True)
    waivers = {document.name: "Seen" for document in required_documents(request)}
    terms = {"escort": {"vehicles": 1}, "waivers": waivers, **overriding(request)}
    permit = reviewing.issue(by=agency.engineer, request=request, **terms).permit
    ruling = {"code": "GOOD", "checks": ["condition"], "permit_kind": "single_trip", "conditions": ["alone", "crawl"]}
    agency.rule(**ruling)
    assert settled(permit).status == "valid"
    update_bridge(bridge("GOOD"), changes={"year_built": 1995}, author=SYSTEM)
    agency.rule(reference="EVE 2", **ruling)
    assert settled(permit).status == "suspended"
    assert "a condition that the permit does not carry: Cross" in mailoutbox[-1].body


def test_a_notice_names_a_lapsed_ruling_and_an_outdated_override(agency, mailoutbox):
    by_override = overridden(agency, REFERRED)
    agency.rule()
    by_ruling = agency.permit(REFERRED)
    update_bridge(bridge("UNKNOWN"), changes={"condition": 3}, author=SYSTEM)
    run_due()
    bodies = {mail.subject: mail.body for mail in mailoutbox}
    assert "Ruling EVE 1 has lapsed" in bodies[f"AET {by_ruling}: Permit suspended"]
    assert "since an engineer allowed" not in bodies[f"AET {by_ruling}: Permit suspended"]
    assert "since an engineer allowed" in bodies[f"AET {by_override}: Permit suspended"]


def test_an_override_covers_a_later_engine_s_ratio_only_if_it_is_no_worse():
    record = cases.bridge()

    def grounds(total, live=1.4, outcome=Outcome.FAIL, on=record, code="effect", **more):
        values = {"total_ratio": total, "live_ratio": live, "x_m": total * 7, **more}
        return Grounds.of(Finding("comparison", code, outcome, values), on)

    signed = grounds(1.2)
    assert signed.covers(grounds(1.19)) and signed.covers(grounds(1.1, outcome=Outcome.REVIEW, code="family"))
    worse = [grounds(1.21), grounds(1.19, live=1.41), grounds(1.1, code="uplift"), grounds(1.1, conditions=["alone"])]
    worse += [grounds(1.1, on=replace(record, condition=3)), grounds(1.1, on=replace(record, id=2))]
    assert not any(map(signed.covers, worse))
    assert not grounds(1.2, outcome=Outcome.REVIEW).covers(grounds(1.1))


def test_a_permit_that_an_earlier_release_suspended_for_a_future_closure_is_reinstated(agency, mailoutbox):
    permit = agency.permit()
    close("GOOD", **WORKS)
    run_due()
    Permit.objects.update(state="suspended", engine="0.1.0+earlier", closed_days="")
    enqueue_survey()
    permit = settled(permit)
    assert (permit.status, permit.status_on(WORKS["starts_on"])) == ("valid", "suspended")
    assert "reinstated" in mailoutbox[-1].subject and "2041-01-15" in mailoutbox[-1].body


def test_a_note_alone_is_printed_and_restricts_nothing(agency, client, mailoutbox):
    permit = agency.permit(CLEAR)
    client.force_login(agency.analyst)
    form = {"note": "One lane only", "applies_to": "all", "direction": "both", "weekdays": ["sun", "mon"]}
    client.post(reverse("bridge-restriction-add", args=[bridge("GOOD").pk]), form)
    assert Restriction.objects.get().weekdays == "mon,sun"
    assert (settled(permit).status, restricted_today().of(bridge("GOOD"))) == ("valid", "none")
    assert "One lane only. When: Monday, Sunday." in mailoutbox[-1].body
    assert verified(client, permit)["notes"] == ["GOOD, TS-001 km 5: One lane only. When: Monday, Sunday."]


@pytest.mark.parametrize(
    ("values", "refusal"),
    [
        ({"weekdays": "sat,dom"}, "dom"),
        ({"daily_from": "22:00"}, "two different hours"),
        ({"daily_from": "22:00", "daily_until": "22:00"}, "two different hours"),
        ({"daily_from": "22:00:30", "daily_until": "23:00"}, "hours and minutes"),
    ],
)
def test_a_schedule_that_cannot_be_read_is_refused(office, values, refusal):
    with pytest.raises(InputError, match=refusal):
        close("GOOD", **values)


def test_a_closure_of_all_daylight_takes_the_day_of_a_daylight_permit(agency, clock, client):
    permit = agency.permit()
    close("GOOD", daily_from=time(6), daily_until=time(18), **WORKS)
    close("NEXT", daily_from=time(6), daily_until=time(17), starts_on=date(2041, 2, 1), ends_on=date(2041, 2, 2))
    assert settled(permit).closed_days.split() == [f"2041-01-{day}" for day in range(15, 21)]
    assert agency.evaluated(**WORKS).status == "denied"
    clock(date(2041, 1, 15), hour=23)
    assert verified(client, permit)["answer"] == "closed_today"
    assert verified(client, permit, road="TS-001", km=5)["answer"] == "closed_here"


def test_a_dated_limit_takes_only_its_days_from_a_permit_that_rests_on_legal_traffic(agency):
    policy_versions.publish(by=agency.administrator, source="legal_traffic.enabled = true", note="On")
    permit = agency.permit(REFERRED)
    save_restriction(values={"bridge": bridge("UNKNOWN"), "max_gross_t": 90} | WORKS, author=SYSTEM)
    permit = settled(permit)
    assert (permit.state, permit.closed_days.split()) == ("valid", [f"2041-01-{day}" for day in range(15, 21)])
    assert agency.permit(REFERRED).closed_days == permit.closed_days
    assert agency.evaluated(REFERRED, **WORKS).status == "in_review"
