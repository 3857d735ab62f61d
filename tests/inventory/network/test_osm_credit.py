"""The ODbL asks for a credit wherever OpenStreetMap's roads are drawn."""

from inventory.network.legs import Leg
from inventory.network.scan import scan
from permits.documents.presentation.route_map import route_map
from tests.inventory.network.test_osm import import_extract  # noqa: F401
from tests.permits.office import lay_roads


def test_maps_credit_openstreetmap_once_its_roads_are_imported(import_extract, client):  # noqa: F811
    def credited():
        drawn = route_map(scan([Leg("TS-001", 0, 5)]))
        return "OpenStreetMap" in client.get("/").text, "OpenStreetMap" in drawn

    lay_roads()
    assert credited() == (False, False)
    import_extract()
    assert credited() == (True, True)
