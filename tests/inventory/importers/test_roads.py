import pytest

from analysis import InputError
from inventory.models import Bridge, RoadSegment
from inventory.placing import RoadLines
from inventory.revision import network_revision
from tests.inventory.importers.conftest import collection, counts, line_feature, named

A, B, C, D = ((-47.0 + step / 10, -23.0) for step in range(4))


@pytest.fixture
def load(run):
    return lambda *features: run(collection(*features), command="import_roads")


def position(road, km):
    return pytest.approx(RoadLines().at(road, km).position(km))


@pytest.mark.parametrize("backwards", [(), (0,), (1,), (0, 2), (0, 1, 2)])
def test_lines_drawn_against_their_km(load, backwards):
    lines = [ends[::-1] if n in backwards else ends for n, ends in enumerate([(A, B), (B, C), (C, D)])]
    load(*(line_feature("SP 1", 10 * n, 10 * n + 10, *ends) for n, ends in enumerate(lines)))
    assert [position("SP-001", km) for km in (2, 12, 22)] == [(-46.98, -23), (-46.88, -23), (-46.78, -23)]


def test_parts_out_of_order_with_a_gap_and_heights(load):
    beyond = (-46.6, -23.0)
    parts = [[(*D, 600), (*C, 600)], [(*A, 500), (*B, 500)]]
    load(line_feature("SP 1", 0, 20, *parts), line_feature("SP 1", 20, 30, D, beyond))
    assert [position("SP-001", km) for km in (5, 15)] == [(-46.95, -23), (-46.75, -23)]


def test_a_spur_starts_on_its_parent_and_falling_km_turn_a_line(load):
    load(line_feature("SP 55", 20, 0, C, A), line_feature("SPA 010/055", 0, 10, (-46.9, -22.9), B))
    assert position("SP-055", 2) == (-46.98, -23)
    assert position("SPA-010/055", 1) == (-46.9, -22.99)


def test_bridges_imported_first_are_placed_when_their_road_arrives(run, load):
    assert run("road,km\nSP 1,5")["unplaced"] == 1
    load(line_feature("SP 1", 0, 10, A, B, municipality="Itaúna"))
    bridge = Bridge.objects.get()
    assert (bridge.geometry.x, bridge.geometry.y) == pytest.approx((-46.95, -23))
    assert (bridge.placement, bridge.town, bridge.latitude) == ("km", "Itaúna", None)
    assert "itauna" in bridge.search_text


def test_a_federal_km_in_two_states_is_not_guessed(load):
    load(line_feature("BR 116", 0, 10, A, B, uf="SP"), line_feature("BR 116", 0, 20, C, D, uf="RJ"))
    assert RoadLines(["BR-116"]).at("BR-116", 5) is None
    assert position("BR-116/SP", 5) == (-46.95, -23)
    assert position("BR-116", 15) == (-46.725, -23)


def test_importing_again_updates_and_replaces(load):
    features = [line_feature("SP 1", 0, 20, A, C, operator="DER"), line_feature("SP 1", 20, 30, C, D, operator="DER")]
    load(*features)
    start = network_revision()
    assert counts(load(*features, features[0])) == [0, 0, 2, 1, 0]
    assert counts(load(line_feature("SP 1", 20, 30, D, C))) == [0, 0, 1, 0, 0]
    assert network_revision() == start
    assert counts(load(line_feature("SP 1", 20, 30, C, D, operator="DNIT"))) == [0, 1, 0, 0, 0]
    assert counts(load(line_feature("SP 1", 0, 10, A, B), line_feature("SP 1", 10, 20, B, C))) == [2, 0, 0, 0, 0]
    assert list(RoadSegment.objects.values_list("km_start", "km_end")) == [(0, 10), (10, 20), (20, 30)]
    assert network_revision() > start


def test_bad_rows_and_wrong_files(run, load):
    report = load(
        line_feature("SP 1", 0, "fim", A, B), line_feature(None, 0, 9, A, B), line_feature("SP 1", 0, 9, A, A)
    )
    assert counts(report) == [1, 0, 0, 0, 2]
    assert named(report) == [(1, "km_end"), (2, "road"), (3, None)]
    with pytest.raises(InputError, match="lines of the roads"):
        run("Rodovia,KM inicial,KM final\nSP 1,1,1.02", command="import_roads")
    with pytest.raises(InputError, match="roads, not bridges"):
        run(collection(line_feature("SP 1", 0, 10, A, B)))


def test_a_table_with_wkt(run):
    run('road,km_start,km_end,WKT\nSP 1,0,10,"LINESTRING (-47 -23, -46.9 -23)"', command="import_roads")
    assert position("SP-001", 5) == (-46.95, -23)
