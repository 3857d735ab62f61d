import json

import osmium
import pytest
from django.core.management import call_command

from analysis import InputError
from inventory.importers import osm_tags
from inventory.importers.osm import read_osm
from inventory.models import Bridge, RoadSegment
from tests.inventory.network.toy import codes, degrees, met, place, problems, way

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
    def run(ways=WAYS, nodes=NODES, name="town.osm.pbf", **options):
        with osmium.SimpleWriter(str(tmp_path / name), overwrite=True) as writer:
            for number, point in nodes.items():
                location = tuple(degrees(point))
                writer.add_node(osmium.osm.mutable.Node(id=number, location=location, tags=NODE_TAGS.get(number, {})))
            for number, (refs, tags) in ways.items():
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=refs, tags=tags))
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
        words in messages for words in ("Way 109 has no line", "'heavy'", "Node 11 has a weight or height limit")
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
    ("tags", "tonnes", "metres"),
    [
        ({"maxweight": "7,5", "maxheight": "4.5 m"}, 7.5, 4.5),
        ({"maxweight": "7500 kg", "maxheight": "14'6\""}, 7.5, 4.42),
        ({"maxweight": "10 st", "maxheight": "default"}, 9.072, None),
        ({"maxweight": "44", "maxweight:forward": "30;20", "maxheight:physical": "5"}, 20, 5),
        ({"maxweight": "7500", "maxheight": "450"}, None, None),
    ],
)
def test_limits_in_any_unit(tags, tonnes, metres):
    assert [osm_tags.limit(tags, keys)[0] for keys in (osm_tags.WEIGHT_KEYS, osm_tags.HEIGHT_KEYS)] == [tonnes, metres]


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
