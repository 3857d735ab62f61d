"""A shuttle over the small agency's two bridges, GOOD at km 5 and NEXT at km 15."""

import json

from django.urls import reverse

from permits.documents.presentation import justification
from permits.engine import repeats
from permits.engine.replay import replay
from permits.models import Evaluation
from tests.permits.office import close

SHUTTLE = ";".join(["TS-001:0-18;TS-001:18-0"] * 5)
IN_TRAVEL_ORDER = ["GOOD", "NEXT", "NEXT", "GOOD"] * 5


def checked(client, route):
    trip = {"vehicle": "rt-74-25", "route": route}
    return client.post(reverse("api-trip-check"), trip, content_type="application/json").json()


def test_a_structure_is_stored_once_and_read_back_at_every_passage(office):
    evaluation = office.evaluated(SHUTTLE).evaluation
    assert evaluation.inputs_json.count('"code":"GOOD"') == 1
    assert evaluation.result_json.count('"code":"GOOD"') == 1

    bridges = evaluation.result["bridges"]
    assert [bridge["code"] for bridge in bridges] == IN_TRAVEL_ORDER
    assert [bridge["met_at"]["trip_km"] for bridge in bridges[:5]] == [5, 15, 21, 31, 41]
    assert [met["bridge"]["code"] for met in evaluation.inputs["scan"]["crossings"]] == IN_TRAVEL_ORDER
    assert replay(evaluation.inputs, evaluation.result)[1] == []


def test_an_evaluation_stored_with_every_passage_whole_reads_the_same(office):
    packed = office.evaluated(SHUTTLE).evaluation
    whole = Evaluation(inputs_json=json.dumps(packed.inputs), result_json=json.dumps(packed.result))
    assert whole.result_json.count('"code": "GOOD"') == 10
    assert (whole.inputs, whole.result) == (packed.inputs, packed.result)


def test_a_closure_of_one_direction_stays_with_its_passages(office, client):
    close("GOOD", direction="decreasing")
    expected = ["pass", "pass", "pass", "fail"] * 5
    assert [bridge["verdict"] for bridge in checked(client, SHUTTLE)["bridges"]] == expected

    evaluation = office.evaluated(SHUTTLE).evaluation
    assert [bridge["verdict"] for bridge in evaluation.result["bridges"]] == expected
    headings = [part.heading for part in justification.parts(evaluation) if "GOOD" in part.heading.text]
    assert [(heading.text[:2], heading.verdict) for heading in headings] == [("1.", "pass"), ("4.", "fail")]


def test_json_keeps_every_passage_and_abridges_only_the_repeats_of_a_very_long_trip(office, client, monkeypatch):
    monkeypatch.setattr(repeats, "PASSAGES_LISTED_WHOLE", 4)
    first, second, third, *_ = (each for each in checked(client, SHUTTLE)["bridges"] if each["code"] == "GOOD")
    assert "same_as" not in first
    assert second == first | {"same_as": 0, "met_at": {"road": "TS-001", "km": 5, "trip_km": 31}}
    assert third.keys() == second.keys()
    assert third["same_as"] == 0
    deciding = first["findings"][first["deciding_finding"]]
    assert third["findings"] == [deciding]
    assert third["deciding_finding"] == 0


def test_pages_list_a_structure_once(office, client):
    request = office.evaluated(SHUTTLE)
    client.force_login(office.carrier)
    trip_page = f"{reverse('trip')}?by=route&vehicle=rt-74-25&route={SHUTTLE}"
    for url in (trip_page, request.get_absolute_url(), reverse("justification", args=[request.evaluation_id])):
        page = client.get(url, headers={"Accept-Language": "en"}).text
        assert page.count("met 10 times") == 2, url
