import pytest

from inventory.models import Bridge, Change, Restriction
from tests.inventory.web.sample import BRIDGES, photo

JSON = "application/json"


def test_a_bridge_reads_as_its_file_and_can_be_sent_back(staff, cadastre):
    url, changes = f"/api/v1/bridges/{cadastre.flyover.pk}/", Change.objects.count()
    body = staff.get(url).json()
    assert staff.patch(url, body, JSON).json() | {"summary": None} == body | {"summary": None}
    assert Change.objects.count() == changes
    summary = body.pop("summary")
    assert body == {"id": cadastre.flyover.pk, "code": "flyover", **BRIDGES["flyover"]}
    assert (summary["position"], summary["restriction"], summary["town"]) == ([-47.2, -22], "closed", "Ipê")
    assert "spans_m" in summary["missing"]


def test_a_bridge_is_created_changed_and_deleted(staff):
    created = staff.post("/api/v1/bridges/", {"road": "sp 901", "km": 5, "design_class": "Classe 45"}, JSON)
    assert (created.status_code, created.json()["design_class"]) == (201, "TB-45")
    url = f"/api/v1/bridges/{created.json()['id']}/"
    changed = staff.patch(url, {"design_class": None, "spans_m": [10]}, JSON).json()
    assert ("design_class" in changed, changed["spans_m"], changed["km"]) == (False, [10], 5)
    assert staff.delete(url).status_code == 204
    history = staff.get(f"/api/v1/changes/?bridge={changed['id']}").json()["results"]
    assert [(c["action"], c["author"], c["source"]) for c in history] == [
        (action, "analyst", "api") for action in ("deleted", "updated", "created")
    ]


@pytest.mark.parametrize(
    ("path", "body", "cause"),
    [
        ("bridges", {"road": "SP-901", "km": 5, "posted_limit": 10}, "posted_limit_t?"),
        ("bridges", {"road": "SP-901", "km": 5, "length_m": -1}, "length_m must be between"),
        ("bridges", [], "one JSON object"),
        ("bridges/bulk-edit", {"ids": [10**9], "changes": {}}, "No bridge has the id"),
        ("bridges/bulk-edit", {"ids": [1] * 20_001, "changes": {}}, "At most 20000"),
        ("restrictions", {"road": "SP-901", "km_from": 1, "km_to": 2, "closed": True, "max_gros_t": 9}, "max_gros_t"),
        ("restrictions", {"road": "SP-901", "km_from": 1, "km_to": 2, "max_gross_t": "NaN"}, "max_gross_t"),
        ("inspections", {"bridge": 10**30, "inspected_on": "2020-01-01", "grade": 3}, "bridge"),
        ("surveys", {"road": "SP-999"}, "no such stretch"),
    ],
)
def test_bad_input_is_refused_with_its_cause(staff, path, body, cause):
    changes = Change.objects.count()
    response = staff.post(f"/api/v1/{path}/", body, JSON)
    assert response.status_code == 400
    assert cause in response.json()["error"]["message"]
    assert Change.objects.count() == changes


def test_only_staff_write(client, signed_in, cadastre):
    for path in (
        "bridges",
        "bridges/bulk-edit",
        "inspections",
        "attachments",
        "restrictions",
        "surveys",
        "presumptions",
    ):
        assert client.post(f"/api/v1/{path}/", {}, JSON).status_code == 401
        assert signed_in("carrier").post(f"/api/v1/{path}/", {}, JSON).status_code == 403
    assert signed_in("inspector").delete(f"/api/v1/bridges/{cadastre.lost.pk}/").status_code == 403
    assert signed_in("engineer").delete(f"/api/v1/changes/{Change.objects.first().pk}/").status_code == 405


def test_a_bulk_edit_applies_to_all_or_none(staff, cadastre):
    ids = [cadastre.bare.pk, cadastre.whole.pk]
    too_wide = staff.post("/api/v1/bridges/bulk-edit/", {"ids": ids, "changes": {"roadway_width_m": 12}}, JSON)
    assert too_wide.json()["error"]["message"].startswith("whole:")
    assert not Bridge.objects.filter(units__roadway_width_m=12).exists()
    assert staff.post("/api/v1/bridges/bulk-edit/", {"ids": ids, "changes": {"condition": 0}}, JSON).json() == {
        "changed": 1
    }


def test_geojson_is_filtered_and_paged_like_the_list(client, cadastre):
    first = client.get("/api/v1/bridges/geojson/?design_class=unknown&page_size=1").json()
    assert (first["type"], first["count"]) == ("FeatureCollection", 2)
    assert first["features"][0]["geometry"] == {"type": "Point", "coordinates": [-47.4, -22]}
    (unplaced,) = client.get(first["next"]).json()["features"]
    assert (unplaced["properties"]["code"], unplaced["geometry"]) == ("lost", None)
    shapes = [feature["geometry"]["type"] for feature in client.get("/api/v1/restrictions/geojson/").json()["features"]]
    assert shapes == ["MultiLineString", "Point"]
    assert client.get("/api/v1/road-segments/geojson/?road=br900").json()["count"] == 1
    assert client.get("/api/v1/bridges/geojson/?bbox=1").json()["error"]["fields"].keys() == {"bbox"}


def test_a_restriction_is_patched_and_filtered_by_date(staff, cadastre):
    staff.patch(f"/api/v1/restrictions/{cadastre.closure.pk}/", {"starts_on": "2999-01-01"}, JSON)
    assert Restriction.objects.get(pk=cadastre.closure.pk).reason == "Flood"
    found = {
        status: staff.get(f"/api/v1/restrictions/?status={status}").json() for status in ("current", "future", "ended")
    }
    assert {status: [row["id"] for row in page["results"]] for status, page in found.items()} == {
        "current": [],
        "future": [cadastre.closure.pk],
        "ended": [cadastre.ended.pk],
    }


def test_an_inspection_and_a_photo_are_added(staff, client, cadastre):
    staff.post("/api/v1/inspections/", {"bridge": cadastre.twin.pk, "inspected_on": "2024-05-01", "grade": 2}, JSON)
    assert client.get(f"/api/v1/bridges/{cadastre.twin.pk}/").json()["condition"] == 2
    added = staff.post("/api/v1/attachments/", {"bridge": cadastre.twin.pk, "kind": "photo", "file": photo()}).json()
    assert client.get(added["url"], headers={"accept": "image/png"}).getvalue() == photo().read()


def test_an_engineer_signs_a_presumption(staff, signed_in):
    values = {"road": "SP-901", "design_class": "tb45", "reason": "Built after 1985", "signer_name": "Someone else"}
    assert staff.post("/api/v1/presumptions/", values, JSON).status_code == 403
    signed = signed_in("engineer").post("/api/v1/presumptions/", values, JSON).json()
    assert (signed["signer_name"], signed["design_class"], signed["revoked_on"]) == ("engineer", "TB-45", None)
    assert signed_in("engineer").post(f"/api/v1/presumptions/{signed['id']}/revoke/").json()["revoked_on"]


def test_the_quality_report_counts_gaps_and_km(client, cadastre):
    report = client.get("/api/v1/data-quality/").json()
    assert (report["bridges"], report["gaps"]["unplaced"], report["surveyed_km"]) == (5, 1, 70)
    assert report["unsurveyed"][1] == {"road": "SP-901", "km_from": 70, "km_to": 100}
