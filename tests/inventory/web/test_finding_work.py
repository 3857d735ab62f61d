"""Search, the weakest class, and gaps that are presumed."""

import pytest
from shapely import LineString

from inventory import services
from inventory.importers.roads import import_segments
from inventory.maps.search import search
from tests.inventory.web.sample import COMMAND, user


def hits(text):
    return [(hit.kind, hit.label) for hit in search(text)]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("rodovia SP 901", ("road", "SP-901")),
        ("Rod. SP-901, km 12,5", ("km", "SP-901 km 12.5")),
        ("km 50 SP-901", ("km", "SP-901 km 50")),
        ("km 12+500 da rodovia SP 901", ("km", "SP-901 km 12.5")),
        ("viaduto em Ipê", ("bridge", "Viaduto Três Irmãs")),
    ],
)
def test_search_takes_what_people_type(cadastre, text, first):
    assert hits(text)[0] == first


def test_a_kind_finds_structures_that_have_no_name(cadastre):
    services.update_bridge(cadastre.twin, changes={"kind": "bridge"}, author=COMMAND)
    assert [hit.bridge for hit in search("ponte Ipê")] == [cadastre.twin.pk]
    assert [hit.bridge for hit in search("ponte SP-901 km 61")] == [cadastre.twin.pk]


def test_a_town_comes_before_the_roads_named_after_it(cadastre):
    line = LineString([(-48, -23), (-47.9, -23)])
    import_segments(
        [{"road": "SP-902", "km_start": 0, "km_end": 9, "name": "Brás, São", "geometry": line}], author=COMMAND
    )
    assert hits("São Brás")[:2] == [("town", "São Brás"), ("road", "SP-902")]
    assert hits("rodovia São Brás") == [("road", "SP-902")]


@pytest.mark.parametrize(
    ("classes", "shown"),
    [(["TB-45", "TB-24", "TB-36"], "TB-24"), (["TB-36", "TB-240"], "TB-240"), (["TB-45", None], "")],
)
def test_a_bridge_shows_its_weakest_class_unless_one_is_unknown(db, classes, shown):
    units = [{"length_m": 20} | ({"design_class": name} if name else {}) for name in classes]
    bridge = services.create_bridge(values={"code": "X", "road": "SP-901", "km": 1, "units": units}, author=COMMAND)
    assert bridge.design_class == shown


def test_a_presumed_gap_is_told_from_a_missing_one(client, cadastre):
    def codes(query):
        return [row["code"] for row in client.get(f"/api/v1/bridges/?{query}").json()["results"]]

    services.create_bridge(values={"code": "early", "road": "SP-901", "km": 5}, author=COMMAND)
    values = {"road": "SP-901", "km_from": 50, "km_to": 100, "design_class": "TB-36", "reason": "Built together"}
    presumption = services.sign_presumption(values=values, author=services.Author(user("engineer")))
    report = client.get("/api/v1/data-quality/").json()
    assert (report["gaps"]["no_class"], report["presumed"]["no_class"], report["presumed"]["no_width"]) == (2, 1, 0)
    assert (codes("gap=no_class&presumed=yes"), codes("gap=no_class&presumed=no")) == (["bare"], ["early"])
    assert "not counted as missing: 1" in client.get("/data-quality/").text
    services.revoke_presumption(presumption, author=services.Author(user("engineer")))
    assert codes("presumed=yes") == []
