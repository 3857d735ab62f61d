"""The plain answer at the top of results, requests, e-mails and commands."""

import html
import re
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from inventory.bridge_file import record_from_file
from inventory.services import create_bridge
from permits.bridge_tools.services.passing_spans import passing_spans
from permits.engine import assess
from permits.engine.policies import preset
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import load_vehicle
from permits.models import PermitRequest
from permits.office.services import remedies
from tests.permits.office import CLEAR, DECK, DENIED, PLATES, REFERRED, SYSTEM, close, settled
from tests.permits.owners.test_owners import concede

RODOTREM = Trip(load_vehicle("rt-74-25"), Terms(date(2030, 1, 1)), preset())


def answer_on(response):
    """The sentences of a page's first answer."""
    block = re.search(r'<div class="plain-answer">(.*?)</div>', response.text, re.DOTALL)[1]
    return [html.unescape(sentence) for sentence in re.findall(r"<p[^>]*>(.*?)</p>", block)]


def trip_page(client, route, vehicle="rt-74-25", **more):
    return client.get(reverse("trip"), {"by": "route", "route": route, "vehicle": vehicle, **more}, follow=True)


def printed(*arguments):
    out = StringIO()
    call_command("check", "--vehicle", "rt-74-25", *arguments, stdout=out)
    return out.getvalue()


@pytest.mark.parametrize(
    ("route", "headline", "cause"),
    [
        (CLEAR, "This truck may go", ""),
        (DENIED, "This truck may not go", "WEAK, TS-001 km 25: the posted limit is 60 t, and the vehicle weighs 74 t."),
        (REFERRED, "This truck may not go yet", "UNKNOWN, TS-001 km 35: the load that it was built for (its class)"),
    ],
)
def test_every_door_opens_with_the_same_answer(office, client, mailoutbox, route, headline, cause):
    client.force_login(office.carrier)
    preview = answer_on(client.post(reverse("request-preview", args=[office.draft(route).pk])))
    request = answer_on(client.get(office.evaluated(route).get_absolute_url()))
    command = printed("--route", route).split("\n\n")[0].splitlines()
    for sentences in (answer_on(trip_page(client, route)), preview, request, command):
        assert 2 <= len(sentences) <= 3
        assert sentences[0].startswith(headline) and sentences[1].startswith(cause)
    assert mailoutbox[-1].body.splitlines()[0] == " ".join(request)


def test_a_request_that_awaits_consent_names_the_owner(office, client):
    concede("TS-002", 0, 7)
    client.force_login(office.carrier)
    request = office.evaluated("TS-002:1-6")
    for response in (trip_page(client, "TS-002:1-6"), client.get(request.get_absolute_url())):
        assert answer_on(response)[0] == "This truck may not go yet: it needs the consent of Via Sintética."


def test_a_yes_that_rests_on_a_presumed_class_says_so(office, client):
    headline, caveat, _next_step = answer_on(trip_page(client, REFERRED, presume_class="TB-45"))
    assert headline.endswith("if what is presumed is true.") and caveat.endswith("design class TB-45.")
    assert "presumed" not in " ".join(answer_on(trip_page(client, CLEAR, presume_class="TB-45")))
    reach = client.get(reverse("study-reach"), {"vehicle": "rt-74-25", "presume_class": "TB-45"}, follow=True)
    assert "1 structure passes on a presumption" in reach.text


def test_a_truck_that_needs_no_permit_is_told_of_a_weak_bridge_and_of_the_way_round(office, client, mailoutbox):
    create_bridge(values={"code": "FRAIL", "road": "TS-001", "km": 7, **DECK, "design_class": "TB-12"}, author=SYSTEM)
    response = trip_page(client, "TS-001:0-10", vehicle="3s3")
    headline, cause, next_step = answer_on(response)
    assert headline == "This truck needs no permit and the law lets it cross, but 1 bridge looks too weak for it."
    assert cause.startswith("FRAIL, TS-001 km 7: ") and next_step == "The detour is the safer way."
    assert "Take this route" in response.text

    client.force_login(office.carrier)
    request = office.evaluated(
        "TS-001:0-10", spec=load_vehicle("3s3").as_dict(), units=[{"plate": p} for p in PLATES[:2]]
    )
    assert answer_on(client.get(request.get_absolute_url())) == [headline, cause, next_step]
    assert headline in mailoutbox[-1].body and "TS-002:0-14" in mailoutbox[-1].body
    assert settled(remedies.take(by=office.carrier, request=request, remedy="detour")).status == "not_required"


def test_a_detour_that_needs_a_review_is_not_given_as_the_way_to_go(office, client):
    values = {"code": "ROUND", "road": "TS-003", "km": 7, **DECK}
    create_bridge(values=values, author=SYSTEM)
    close("WEAK")
    assert answer_on(trip_page(client, DENIED))[-1] == "There is a detour, but the agency must review it first."


def test_a_preview_refuses_dates_that_have_passed(office, client):
    draft = office.draft()
    last_week = draft.starts_on - timedelta(days=7)
    PermitRequest.objects.filter(pk=draft.pk).update(starts_on=last_week, ends_on=last_week)
    client.force_login(office.carrier)
    page = client.post(reverse("request-preview", args=[draft.pk])).text
    assert "These dates have passed" in page and "may go" not in page


def test_a_review_without_spans_says_so_and_which_would_pass(office, client):
    values = {"code": "BARE", "road": "TS-002", "km": 3, "length_m": 30, "design_class": "TB-45", "relation": "carries"}
    create_bridge(values=values, author=SYSTEM)
    response = trip_page(client, "TS-002:0-6")
    assert answer_on(response)[1].startswith("BARE, TS-002 km 3: its spans are not on record")
    link = html.unescape(re.search(r'href="([^"]+/spans/[^"]+)"', response.text)[1])
    assert "if a survey finds that it has no overhanging end" in client.get(link).text
    assert "This link is incomplete" in client.get(link[:-3]).text

    short, long = printed("--route", "TS-002:0-6"), printed("--route", "TS-002:0-6", "--details")
    assert "Any spans would pass" in short and "kN" not in short and "are tried" not in short
    assert "kN" in long and long.count("The scheme is not on record") == 1


def test_the_spans_that_are_said_to_pass_do_once_recorded_and_the_others_do_not():
    known = {"design_class": "TB-36", "length_m": 40, "roadway_width_m": 8.2, "girders": 2, "girder_spacing_m": 6}
    ((_name, spans),) = passing_spans(RODOTREM, record_from_file(known, code="BARE"))
    assert spans.passing and spans.stopped
    for layout in (*spans.passing, *spans.stopped):
        surveyed = known | {"spans_m": [layout.span_m] * layout.spans, "scheme": "simple", "cantilevers_m": [0, 0]}
        verdict = assess(RODOTREM, record_from_file(surveyed, code="BARE")).verdict
        assert (verdict == "pass") == (layout in spans.passing)
