"""Both databases must give these same tiles."""

import mapbox_vector_tile
import pytest
import shapely
from pyproj import Transformer

from inventory import services
from inventory.history import editing
from inventory.models import Town
from tests.inventory.web.sample import COMMAND

WORLD_M = 2 * 20_037_508.342789244
MERCATOR = Transformer.from_crs(4326, 3857, always_xy=True)


def place(longitude, latitude, z):
    """The tile, and the position within it."""
    east_m, north_m = MERCATOR.transform(longitude, latitude)
    x, y = (0.5 + east_m / WORLD_M) * 2**z, (0.5 - north_m / WORLD_M) * 2**z
    return f"{z}/{int(x)}/{int(y)}", [x % 1 * 4096, y % 1 * 4096]


def features(client, layer, tile, query=""):
    response = client.get(f"/tiles/{layer}/{tile}.mvt?{query}")
    assert response.status_code == 200
    layers = mapbox_vector_tile.decode(response.content, default_options={"y_coord_down": True})
    return layers[layer]["features"] if layers else []


def values(found):
    return sorted((feature["properties"]["value"], feature["properties"]["count"]) for feature in found)


@pytest.mark.parametrize("z", [5, 9, 10, 14])
def test_a_bridge_lies_where_its_km_puts_it(client, cadastre, z):
    tile, position = place(-47.9, -22, z)
    (found,) = features(client, "bridges", tile, "design_class=TB-36")
    assert found["geometry"]["coordinates"] == pytest.approx(position, abs=1)
    assert found["properties"]["id"] == cadastre.whole.pk
    assert found["properties"].get("label") == ("Ponte do Açaí" if z >= 10 else None)


@pytest.mark.parametrize(
    ("colouring", "expected"),
    [
        ("design_class", [("TB-36", 1), ("TB-45", 2), ("unknown", 1)]),
        ("condition", [("0", 1), ("4", 1), ("unknown", 2)]),
        ("restriction", [("closed", 1), ("limited", 1), ("none", 2)]),
        ("system", [("girder", 1), ("unknown", 3)]),
    ],
)
def test_from_afar_bridges_merge_but_no_symbol_is_lost(client, cadastre, colouring, expected):
    assert values(features(client, "bridges", "0/0/0", f"colour={colouring}")) == expected


def test_up_close_bridges_on_one_spot_stay_apart(client, cadastre):
    found = features(client, "bridges", place(-47.4, -22, 12)[0], "colour=system")
    assert {feature["properties"]["id"] for feature in found} == {cadastre.bare.pk, cadastre.twin.pk}


def test_a_road_is_one_line_from_end_to_end(client, cadastre):
    (tile, start), (_, end) = place(-48, -22, 5), place(-47, -22, 5)
    lines = {feature["properties"]["road"]: feature["geometry"] for feature in features(client, "roads", tile)}
    assert lines.keys() == {"SP-901", "BR-900/MG"}
    assert lines["SP-901"]["type"] == "LineString"
    assert shapely.geometry.shape(lines["SP-901"]).bounds == pytest.approx((*start, *end), abs=1)


def test_a_road_that_only_passes_through_a_tile_is_in_it(client, cadastre):
    (found,) = features(client, "roads", place(-47.7, -22, 13)[0])
    west, _, east, _ = shapely.geometry.shape(found["geometry"]).bounds
    assert (west, east) == pytest.approx((-64, 4096 + 64), abs=1)


def test_roads_tell_how_much_of_them_is_surveyed(client, cadastre):
    found = features(client, "roads", place(-48, -22, 5)[0], "surveys")
    surveys = sorted((feature["properties"]["road"], feature["properties"]["survey"]) for feature in found)
    assert surveys == [("BR-900/MG", "none"), ("SP-901", "part"), ("SP-901", "whole")]


def test_a_tile_is_kept_until_the_next_edit(client, cadastre):
    url = "/tiles/bridges/0/0/0.mvt"
    kept = {"if-none-match": client.get(url)["ETag"]}
    assert client.get(url, headers=kept).status_code == 304
    services.update_bridge(cadastre.bare, changes={"design_class": "TB-24"}, author=COMMAND)
    assert client.get(url, headers=kept).status_code == 200
    assert ("TB-24", 1) in values(features(client, "bridges", "0/0/0"))


def test_empty_impossible_and_badly_filtered_tiles(client, cadastre):
    assert features(client, "bridges", "3/0/0") == features(client, "roads", "3/0/0") == []
    for tile in ("1/2/0", "15/0/0", "999999999/0/0"):
        assert client.get(f"/tiles/bridges/{tile}.mvt").status_code == 404
    assert client.get("/tiles/bridges/0/0/0.mvt?condition=7").status_code == 400


def test_a_closed_stretch_is_cut_at_its_km(client, cadastre):
    (stretch,) = client.get("/map/restrictions.geojson").json()["features"]
    assert shapely.geometry.shape(stretch["geometry"]).bounds == pytest.approx((-47.25, -22, -47.15, -22), abs=1e-3)


def test_a_listed_town_gives_its_own_position_and_a_far_namesake_does_not(client, cadastre):
    with editing(COMMAND, network=True):
        Town.objects.create(name="São Brás", state="SP", longitude=-47.8, latitude=-21.95)
        Town.objects.create(name="Ipê", state="RS", longitude=-51.3, latitude=-28.8)
    towns = {town["properties"]["name"]: town for town in client.get("/map/towns.geojson").json()["features"]}
    assert towns["São Brás"]["geometry"]["coordinates"] == [-47.8, -21.95]
    assert (towns["Ipê"]["properties"]["listed"], towns["Ipê"]["geometry"]["coordinates"][1]) == (False, -22)
