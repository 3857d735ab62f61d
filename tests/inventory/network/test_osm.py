import json

import osmium
import pytest
from django.core.management import call_command

from analysis import InputError
from inventory.importers import osm_tags
from inventory.importers.osm import read_osm
from inventory.importers.osm_limits import posted_limits
from inventory.models import Bridge, RoadSegment
from permits.routing.services.planner import plan_trip
from tests.inventory.network.toy import codes, degrees, met, place, problems, way
from tests.permits.routing.ladder import trip

NODES = {1: (0, 0), 2: (1, 0), 3: (1.1, 0), 4: (1.2, 0), 5: (2, 0), 6: (1.05, -1), 7: (1.05, 1), 8: (1.05, 0.5)}
NODES |= {9: (1, 0.8), 10: (1.1, 0.8), 11: (3, 3)}
NODE_TAGS = {8: {"maxheight": "4.1"}, 11: {"maxweight": "3"}}
ROAD = {"highway": "primary", "name": "Avenida Alta"}
WAYS = {
    101: ([1, 2], ROAD),
    102: ([2, 3], ROAD | {"bridge": "yes", "layer": "1", "maxweight": "44"}),
    103: ([3, 4], ROAD | {"bridge": "yes", "layer": "1"}),
    104: ([4, 5], ROAD | {"maxweight": "heavy"}),
    105: ([6, 8, 7], {"highway": "residential", "maxheight": "4,5 m"}),
    106: ([5, 8], {"highway": "primary_link", "oneway": "yes", "tunnel": "yes"}),
    107: ([9, 10], {"highway": "footway", "bridge": "yes"}),
    108: ([1, 6], {"highway": "residential", "hgv": "no"}),
    109: ([1, 99], ROAD),
}


@pytest.fixture
def import_extract(tmp_path, capsys, db):
    def run(ways=WAYS, nodes=NODES, name="town.osm.pbf", node_tags=NODE_TAGS, rules=(), **options):
        with osmium.SimpleWriter(str(tmp_path / name), overwrite=True) as writer:
            for number, point in nodes.items():
                location = tuple(degrees(point))
                writer.add_node(osmium.osm.mutable.Node(id=number, location=location, tags=node_tags.get(number, {})))
            for number, (refs, tags) in ways.items():
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=refs, tags=tags))
            for number, (members, tags) in enumerate(rules, 1):
                writer.add_relation(osmium.osm.mutable.Relation(id=number, members=members, tags=tags))
        call_command("import_roads", tmp_path / name, json=True, **options)
        return json.loads(capsys.readouterr().out)

    return run


def test_an_extract_gives_roads_and_reports_the_limits_it_cannot_use(import_extract):
    assert import_extract(dry_run=True)["created"] == 6
    assert not RoadSegment.objects.exists()
    report = import_extract()
    assert (report["created"], report["rejected"], report["structures"]["created"]) == (6, 1, 4)
    messages = " ".join(problem["message"] for problem in report["problems"])
    assert all(
        words in messages
        for words in ("Way 109 has no line", "maxweight: heavy", "Node 11 has a weight or height limit")
    )
    assert problems("OSM W101:0-1") == [("unsurveyed", 0, 1)]
    again = import_extract(name="town.osm", surveyed=True)
    assert (again["unchanged"], again["structures"]["unchanged"], problems("OSM W101:0-1")) == (6, 4, [])


def test_routes_follow_nodes_and_one_ways_and_never_drop_off_a_bridge(import_extract):
    import_extract()
    route = way(place(0, 0), place(1.05, -1))
    assert [leg.split(":")[0][-3:] for leg in route.split(";")] == ["101", "102", "103", "104", "106", "105"]
    assert way(place(1.05, -1), place(0, 0)) is None
    passages = [(c.bridge.code, c.relation, c.address.clearance_m) for c in met(route).crossings]
    assert passages == [
        ("OSM-W102", "carries", None),
        ("OSM-W103", "carries", None),
        ("OSM-T106", "over", 4.1),
        ("OSM-W102", "over", 4.1),
    ]
    assert codes("OSM W105:1.6-2") == ["OSM-W107"]
    assert [stretch.restriction.max_height_m for stretch in met("OSM W105:0-0.2").restrictions] == [4.1]
    # Two ways of 100 m are one bridge of 200 m.
    assert Bridge.objects.values_list("length_m", "posted_limit_t").get(code="OSM-W102") == (200, 44)


def test_a_newer_extract_replaces_ways_that_were_shortened_or_closed(import_extract):
    import_extract()
    import_extract(WAYS | {106: ([5, 8], {"highway": "construction"})}, NODES | {1: (0.5, 0)})
    assert list(RoadSegment.objects.filter(road__in=["OSM W101", "OSM W106"]).values_list("km_end", flat=True)) == [0.5]


def test_a_damaged_or_roadless_extract_is_refused(import_extract, tmp_path):
    with pytest.raises(InputError, match="no roads for heavy vehicles"):
        import_extract({108: WAYS[108]})
    path = tmp_path / "town.osm.pbf"
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged"):
        call_command("import_roads", path)


@pytest.mark.parametrize(
    ("tags", "limits"),
    [
        ({"maxweight": "7,5", "maxheight": "4.5 m"}, [{"max_gross_t": 7.5}, {"max_height_m": 4.5}]),
        ({"maxweight": "10.000 kg", "maxheight": "14'6\""}, [{"max_gross_t": 10}, {"max_height_m": 4.42}]),
        ({"maxweight": "10 st", "maxheight": "default", "maxweight:bus": "5"}, [{"max_gross_t": 9.072}]),
        ({"maxaxleload": "5", "maxbogieweight": "9"}, [{"max_axle_t": 5}, {"max_axle_group_t": 9}]),
        ({"maxwidth:physical": "2.1", "maxlength": "10"}, [{"max_width_m": 2.1}, {"max_length_m": 10}]),
        ({"maxweight:hgv:backward": "12"}, [{"max_gross_t": 12, "direction": "decreasing"}]),
        ({"maxheight:lanes": "|4.2"}, [{"max_height_m": 4.2}]),
        (
            {"maxweight:conditional": "12 @ (Mo; Su)"},
            [{"max_gross_t": 12, "reason": "maxweight:conditional: 12 @ (Mo; Su)"}],
        ),
        ({"maxweight": "7500"}, [{"needs_review": True, "reason": "maxweight: 7500"}]),
        ({"maxheight": "below_default"}, [{"needs_review": True, "reason": "maxheight: below_default"}]),
    ],
)
def test_every_limit_binds_or_is_a_review(tags, limits):
    assert list(posted_limits(tags)) == limits


STREET = {number: (number / 5, 0) for number in range(1, 6)}


def stops(route="OSM W1:0-0.2;OSM W2:0-0.4;OSM W3:0-0.2"):
    return [finding.code for finding in plan_trip(trip(), route=route).decision.findings if finding.stops]


def street(middle):
    return {1: ([1, 2], ROAD), 2: ([2, 3, 4], middle), 3: ([4, 5], ROAD)}


@pytest.mark.parametrize(
    ("way_tags", "node_tags", "stopped_by"),
    [
        ({}, {"barrier": "toll_booth"}, []),
        ({"access": "no", "hgv": "designated"}, {"barrier": "gate", "access": "yes"}, []),
        ({"hgv:backward": "no", "maxweight:backward": "3"}, {}, []),
        ({"hgv:forward": "no"}, {}, ["closed"]),
        ({"maxaxleload": "5"}, {}, ["axle"]),
        ({"hgv": "destination"}, {}, ["no_through"]),
        ({"motor_vehicle": "agricultural;forestry"}, {}, ["no_through"]),
        ({"access": "permit"}, {}, ["needs_review"]),
        ({"hgv:conditional": "no @ (07:00-19:00)"}, {}, ["needs_review"]),
        ({"maxweight": "heavy"}, {}, ["needs_review"]),
        ({"route": "ferry", "highway": ""}, {}, ["ferry"]),
        ({}, {"barrier": "bollard"}, ["closed"]),
        ({}, {"barrier": "gate", "access": "private"}, ["closed"]),
        ({}, {"barrier": "lift_gate"}, ["needs_review"]),
        ({}, {"barrier": "height_restrictor"}, ["needs_review"]),
        ({}, {"barrier": "height_restrictor", "maxheight": "2.2"}, ["height"]),
        ({}, {"ford": "yes"}, ["needs_review"]),
    ],
)
def test_what_stops_a_through_trip(import_extract, way_tags, node_tags, stopped_by):
    import_extract(street(ROAD | way_tags), STREET, node_tags={3: node_tags}, surveyed=True)
    assert stops() == stopped_by


def test_a_barrier_stops_only_those_who_reach_it(import_extract):
    import_extract(street(ROAD), STREET, node_tags={3: {"barrier": "block"}}, surveyed=True)
    assert (stops("OSM W2:0-0.19"), stops("OSM W2:0-0.21")) == ([], ["closed"])


@pytest.mark.parametrize(("kind", "to_way"), [("no_left_turn", 4), ("only_straight_on", 2)])
def test_a_forbidden_turn_is_never_made(import_extract, kind, to_way):
    rule = [("w", 1, "from"), ("n", 2, "via"), ("w", to_way, "to")], {"type": "restriction", "restriction": kind}
    import_extract(street(ROAD) | {4: ([2, 6], ROAD)}, STREET | {6: (0.4, 1)}, rules=[rule], surveyed=True)
    assert stops("OSM W1:0-0.2;OSM W4:0-1") == ["forbidden"]
    assert stops() == stops("OSM W4:1-0;OSM W1:0.2-0") == []


def test_a_turn_restriction_that_spans_ways_is_a_review_between_its_ends(import_extract):
    rule = [("w", 1, "from"), ("w", 2, "via"), ("w", 3, "to")], {"type": "restriction", "restriction": "no_u_turn"}
    import_extract(street(ROAD), STREET, rules=[rule], surveyed=True)
    assert (stops(), stops("OSM W1:0-0.1")) == (["needs_review"], [])


def test_implied_and_reversed_one_ways():
    tags = [
        {"junction": "roundabout"},
        {"highway": "motorway"},
        {"highway": "motorway", "oneway": "no"},
        {"oneway": "-1"},
    ]
    assert [osm_tags.direction(one) for one in tags] == ["increasing", "increasing", "both", "decreasing"]


def test_every_road_bridge_of_porto_alegre_is_read(real_data):
    path = real_data / "porto-alegre.osm.pbf"
    extract = read_osm(path)
    roads = {segment["road"] for segment in extract.segments}
    ways = osmium.FileProcessor(str(path), osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("bridge"))
    tagged = {f"OSM W{item.id}" for item in ways if item.tags["bridge"] != "no"} & roads
    assert len(tagged) > 50
    assert {s["road"] for s in extract.structures if s["relation"] == "carries"} == tagged
