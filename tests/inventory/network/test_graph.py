import json
from itertools import pairwise

import numpy as np
import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from scipy.sparse.csgraph import floyd_warshall

from analysis import InputError
from inventory.history import Author
from inventory.importers.cells import Options
from inventory.importers.files.table import Table
from inventory.importers.roads import import_roads
from inventory.models import Change, Connection
from inventory.network.connections import delete_connection, save_connection
from inventory.network.legs import parse_route, route_length_km
from inventory.network.snapshot import current
from tests.inventory.network.toy import STAFF, connect, degrees, lay, problems, road, way

pytestmark = pytest.mark.django_db
MAIN = road("AA-001", 0, 20, (0, 0), (20, 0))


@pytest.mark.parametrize(("start_north", "joined"), [(0, True), (0.06, True), (-0.04, True), (0.15, False)])
def test_a_t_junction_is_found_across_a_small_gap_or_overshoot(start_north, joined):
    lay(MAIN, road("BB-002", 0, 10, (8, start_north), (8, 10)))
    assert way("AA-001:1", "BB-002:9") == ("AA-001:1-8;BB-002:0-9" if joined else None)


def test_an_access_joins_the_road_that_it_is_named_after():
    lay(road("SP-310", 0, 20, (0, 0), (20, 0)), road("SPA-008/310", 0, 5, (8, 0.3), (8, 5)))
    assert way("SP-310:1", "SPA-008/310:4") == "SP-310:1-8;SPA-008/310:0-4"


def test_lines_that_merely_cross_are_no_junction_until_staff_say_so():
    lay(MAIN, road("BB-002", 0, 10, (8, -5), (8, 5)))
    assert way("AA-001:1", "BB-002:9") is None
    assert problems("AA-001:1-8;BB-002:5-9") == []  # a carrier may still list the turn
    added = connect("added", "aa 1", 8, "BB-002", 5, both_ways=False)
    assert (way("AA-001:1", "BB-002:9"), way("BB-002:9", "AA-001:1")) == ("AA-001:1-8;BB-002:5-9", None)
    delete_connection(added, author=STAFF)
    assert way("AA-001:1", "BB-002:9") is None
    assert list(Change.objects.filter(subject="connection").values_list("action", flat=True)) == ["deleted", "created"]


@pytest.mark.parametrize(("layer", "joined"), [(0, True), (1, False)])
def test_a_split_at_a_crossing_is_evidence_only_on_the_same_level(layer, joined):
    lay(MAIN, road("BB-002", 0, 5, (8, -5), (8, 0), layer=layer), road("BB-002", 5, 10, (8, 0), (8, 5), layer=layer))
    assert (way("AA-001:1", "BB-002:9") is not None) == joined


def test_a_parallel_road_30_m_away_is_not_joined():
    lay(MAIN, road("PP-002", 0, 10, (5, 0.03), (15, 0.03)), road("QQ-003", 0, 20, (0, -0.03), (20, -0.03)))
    assert way("AA-001:1", "PP-002:5") is way("AA-001:1", "QQ-003:5") is None


def test_a_forbidden_turn_is_not_taken_even_by_way_of_a_third_road():
    lay(
        MAIN,
        road("BB-002", 0, 10, (8, 0), (8, 10)),
        road("CC-003", 0, 1, (8, 0), (8, -1)),
        road("DD-004", 0, 16, (20, 0), (8, 10)),
    )
    connect("forbidden", "AA-001", 8, "BB-002", 0, both_ways=False)
    assert way("AA-001:1", "BB-002:5") == "AA-001:1-20;DD-004:0-16;BB-002:10-5"
    assert way("BB-002:5", "AA-001:1") == "BB-002:5-0;AA-001:8-1"
    assert problems("AA-001:1-8;BB-002:0-5") == [("forbidden", 8, 8)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("added", "AA-001", 2, "AA-001", 4), "road itself runs between"),
        (("added", "AA-001", 2, "BB-002", 9), "more than 5 km apart"),
        (("added", "AA-001", 2, "AA-001", 2), "two different places"),
        (("added", "AA-001", 30, "BB-002", 0), "has no km 30"),
        (("forbidden", "AA-001", 2, "BB-002", 0), "no junction to forbid"),
    ],
)
def test_a_connection_that_would_skip_road_or_do_nothing_is_refused(arguments, cause):
    lay(MAIN, road("BB-002", 0, 10, (8, 0), (8, 10)))
    with pytest.raises(InputError, match=cause):
        connect(*arguments)
    with pytest.raises(PermissionDenied):
        save_connection(values={}, author=Author(None))
    assert not Connection.objects.exists()


def test_planned_stretches_are_never_driven_but_a_guests_is_under_its_hosts_number():
    lay(
        MAIN,
        road("GG-002", 0, 3, (12, 3), (12, 0)),
        road("GG-002", 3, 8, (12, 0), (6, 0), planned=True, host_road="AA-001"),
        road("GG-002", 8, 11, (6, 0), (6, -3)),
        road("PP-003", 0, 1, (12, 3), (6, -3), planned=True),
    )
    assert way("GG-002:0", "GG-002:11") == "GG-002:0-3;AA-001:12-6;GG-002:8-11"
    with pytest.raises(InputError, match="only planned"):
        way("PP-003:0.5", "AA-001:0")


def test_one_way_roads_and_carriageways():
    lay(
        MAIN,
        road("AA-001", 20, 30, (20, 0), (25, -0.04), (30, 0), direction="increasing"),
        road("AA-001", 20, 30, (20, 0), (25, 0.04), (30, 0), direction="decreasing"),
        road("UP-002", 0, 5, (2, 0), (10, 3), (18, 0), direction="increasing"),
    )
    assert way("AA-001:0", "AA-001:28") == "AA-001:0-2;UP-002:0-5;AA-001:18-28"
    assert (way("AA-001:28", "AA-001:0"), problems("AA-001:28-0")) == ("AA-001:28-0", [])


def test_a_road_drawn_touching_itself_is_no_short_cut():
    lay(
        road("AA-001", 0, 5, (0, 0), (5, 0)),
        road("AA-001", 5, 9, (5, 0), (5, 1), (4, 1), (4, 0)),
        road("AA-001", 9, 12, (4, 0), (4, -3)),
    )
    assert way("AA-001:0", "AA-001:12") == "AA-001:0-12"


def test_via_points_are_visited_in_order_turning_round_if_need_be():
    lay(MAIN, road("BB-002", 0, 10, (8, 0), (8, 10)))
    assert way("AA-001:1", "BB-002:4", "AA-001:19") == "AA-001:1-8;BB-002:0-4;BB-002:4-0;AA-001:8-19"
    assert way("AA-001:5", "AA-001:2", "AA-001:3") == "AA-001:5-2;AA-001:2-3"


def test_a_files_reversed_multi_part_doubled_and_misfiled_lines_are_placed_by_km():
    segments = [
        road("AA-001", 0, 10, (10, 0), (0, 0)),
        road("AA-001", 10, 20, parts=[[(20, 0), (15.02, 0)], [(10, 0), (15, 0)]]),
        road("AA-001", 20, 30, (20, 0), (30, 0), (20, 0)),
        road("AA-001", 30, 32, parts=[[(30, 0), (32, 0)], [(40, 0), (45, 0)]]),
        road("AA-001", 32, 35, (32, 0), (35, 0)),
        road("AA-001", 35, 45, (35, 0), (40, 0)),
        road("BB-002", 0, 5, (18, 0), (18, 5)),
    ]
    table = Table.of([{name: row[name] for name in ("road", "km_start", "km_end")} for row in segments])
    table.geometries = {number: row["geometry"] for number, row in enumerate(segments, 1)}
    assert [problem.row for problem in import_roads(table, Options(), author=STAFF).problems] == [3, 4]
    for km in (2, 12, 18, 28, 31, 43):
        assert current().network.roads.position("AA-001", km) == pytest.approx(degrees((km, 0)), abs=3e-4)
    assert route_length_km(parse_route(way("AA-001:43", "BB-002:5"))) == pytest.approx(30, abs=0.02)


def test_shortest_routes_equal_floyd_warshall_on_a_random_grid():
    rng, size = np.random.default_rng(5), 5
    lengths, segments, nodes = np.zeros((size**2, size**2)), [], {}
    for line in range(size):
        for prefix, points in (("EW", [(x, line) for x in range(size)]), ("NS", [(line, y) for y in range(size)])):
            km = 0
            for a, b in pairwise(points):
                length, one_way = int(rng.integers(3, 30)), rng.random() < 0.15
                name, (i, j) = f"{prefix}-{line + 1:03}", (x * size + y for x, y in (a, b))
                lengths[i, j], lengths[j, i] = length, 0 if one_way else length
                segments.append(road(name, km, km + length, a, b, direction="increasing" if one_way else "both"))
                nodes[i], nodes[j] = (f"{d[1]:.7f},{d[0]:.7f}" for d in degrees([a, b]))
                km += length
    lay(*segments, surveyed=False)
    expected = floyd_warshall(lengths)
    for i, j in (rng.choice(size**2, 2, replace=False) for _ in range(40)):
        found = way(nodes[i], nodes[j])
        assert (route_length_km(parse_route(found)) if found else np.inf) == pytest.approx(expected[i, j], abs=0.01)


def test_the_report_accounts_for_every_island_and_gap(capsys):
    lay(
        MAIN,
        road("AA-001", 22, 26, (22, 0), (26, 0)),
        road("BB-002", 0, 2, (5, 0), (5, 2), planned=True),
        road("BB-002", 2, 8, (5, 2), (5, 8)),
        road("CC-003", 0, 2, (15, -1), (15, 1)),
        road("DD-004", 0, 1),
        road("GG-005", 0, 1, (0, 0), (0, 1), host_road="HH-009"),
        road("GG-005", 1, 2, (0, 1.5), (0, 2)),
    )
    call_command("network_report", json=True)
    report = json.loads(capsys.readouterr().out)
    assert (report["drivable_km"], report["connected_km"], report["planned_km"]) == (35, 22, 2)
    assert [(i["length_km"], i["roads"], i["cause"]) for i in report["islands"]] == [
        (6, ["BB-002"], "planned"),
        (4, ["AA-001"], "gap"),
        (2, ["CC-003"], "gap"),
        (1, ["DD-004"], "undrawn"),
    ]
    gap = {
        "from_road": "AA-001",
        "from_km": 20,
        "to_road": "AA-001",
        "to_km": 22,
        "distance_m": pytest.approx(2000, abs=3),
    }
    assert report["km_gaps"] == [gap]
    assert report["islands"][1]["gap"] == gap | {"from_km": 22, "to_km": 20}
    assert [(g["from_km"], g["to_road"]) for g in report["unjoined_crossings"]] == [(15, "CC-003")]
    assert [(g["from_road"], g["from_km"]) for g in report["drawn_apart"]] == [("GG-005", 1)]
    assert report["lost_shares"] == [{"road": "GG-005", "km_from": 0, "km_to": 1, "host": "HH-009"}]
    call_command("network_report")
    assert "22 of 35 drivable km are connected (62.9 %)." in capsys.readouterr().out


def test_an_empty_network_has_a_report_and_no_routes(capsys):
    call_command("network_report")
    assert "0 of 0" in capsys.readouterr().out
    with pytest.raises(InputError, match="no roads on record"):
        way("Bauru", "Assis")
