from defusedxml.ElementTree import fromstring

from permits.office.services import reviewing
from tests.permits.fleets.examples import day
from tests.permits.office import close, settled

ENGLISH = {"Accept-Language": "en"}
GPX = "{http://www.topografix.com/GPX/1/1}"


def test_each_condition_stands_at_its_place_in_travel_order(office, client):
    office.permit("TS-003:0-14", cargo="Other business")
    permit = office.permit("TS-001:18-10;TS-002:14-0;TS-001:0-8")
    conditions = [{"bridge": "GOOD", "text": "Keep left"}]
    permit = reviewing.amend(
        by=office.engineer, permit=permit, evaluation=permit.last_check_id, conditions=conditions, reason="Joint"
    ).permit
    close("NEXT", starts_on=day(3), ends_on=day(4))
    permit = settled(permit)

    found = client.get(f"/api/v1/verify/{permit.code}/driver/", headers=ENGLISH).json()
    first, second, third = found["directions"]
    assert second["instruction"] == "Take TS-002 at km 14, and go to km 0."
    headings = [direction["detail"].split(" · ")[0] for direction in found["directions"]]
    assert headings == ["heading west", "heading north-west", "heading east"]
    assert [(sign["km_from"], sign["closes"]) for sign in first["signs"]] == [(15, True)]
    assert (second["signs"], [(sign["km_from"], sign["texts"]) for sign in third["signs"]]) == (
        [],
        [(5, ["Keep left"])],
    )

    gpx = fromstring(client.get(f"/verify/{permit.code}/driver.gpx").content)
    assert [point.findtext(f"{GPX}type") for point in gpx.iter(f"{GPX}wpt")] == [
        *("turn", "closure", "turn", "turn", "condition")
    ]
    # Not even its signed-in owner leaves anything else in the saved copy.
    client.force_login(office.carrier)
    page = client.get(f"/verify/{permit.code}/driver/", headers=ENGLISH).text
    assert "Keep left" in page
    assert not any(text in page for text in ("Other business", "TS-003", "csrf", "/requests/", "carrier@"))

    reviewing.revoke(by=office.analyst, permit=permit, reason="Fraud")
    page = client.get(f"/verify/{permit.code}/driver/", headers=ENGLISH).text
    assert "does not allow travel" in page
    assert not any(text in page for text in ("Keep left", "Fraud"))
    assert client.get(f"/verify/{permit.code}/driver.gpx").status_code == 404


def test_a_network_s_driver_sees_what_is_open_and_what_is_not(office, client):
    permit = office.permit("", area={"roads": ["TS-001"]})
    page = client.get(f"/verify/{permit.code}/driver/", headers=ENGLISH).text
    assert all(text in page for text in ("0–24.5; 25.5–34.5; 35.5–40", "The posted limit is 60 t", 'class="excluded"'))
    gpx = fromstring(client.get(f"/verify/{permit.code}/driver.gpx").content)
    assert len(gpx.findall(f"{GPX}trk")) == 3
