"""A synthetic ladder: the direct road, with ways round it of 26 km to the north and 30 km to the south.

    ┌──────────── NN-002 (NORTH at km 10) ────────────┐
Alfa ── km 5 ──── AA-001 (DIRECT at km 15) ──── km 25 ── Beta (km 30)
    └──────────── SS-003 (SOUTH at km 10) ────────────┘
"""

from datetime import date

from django.core.cache import cache

from inventory import services
from inventory.importers.files.table import Table
from inventory.importers.network import import_towns
from inventory.models import Bridge
from permits.engine.policies import preset
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from tests.inventory.network.toy import STAFF, bridge, degrees, lay, road

DAY = date(2030, 3, 10)
DECK = {"design_class": "TB-45", "system": "girder", "scheme": "simple", "spans_m": [20], "condition": 4}
DECK |= {"deck_width_m": 13, "roadway_width_m": 12, "girders": 2, "girder_spacing_m": 7, "cantilevers_m": [0, 0]}
DIRECT = "AA-001:0-30"
NORTH = "AA-001:0-5;NN-002:0-26;AA-001:25-30"
SOUTH = "AA-001:0-5;SS-003:0-30;AA-001:25-30"


def lay_ladder():
    cache.clear()
    lay(
        road("AA-001", 0, 30, (0, 0), (30, 0)),
        road("NN-002", 0, 26, (5, 0), (15, 8), (25, 0)),
        road("SS-003", 0, 30, (5, 0), (15, -11), (25, 0)),
    )
    for code, name, km in (("DIRECT", "AA-001", 15), ("NORTH", "NN-002", 10), ("SOUTH", "SS-003", 10)):
        bridge(code, name, km, **DECK)
    towns = [("Alfa", "SP", (0, 0)), ("Beta", "SP", (30, 0)), ("Gama", "SP", (15, 8)), ("Gama", "MG", (15, -11))]
    rows = [
        dict(zip(("name", "state", "longitude", "latitude"), (n, s, *degrees(at).tolist()), strict=True))
        for n, s, at in towns
    ]
    import_towns(Table.of(rows), author=STAFF)


def change(code, **changes):
    services.update_bridge(Bridge.objects.get(code=code), changes=changes, author=STAFF)


def trip(vehicle="rt-74-25", start=DAY, **terms):
    return Trip(catalogue()[vehicle], Terms(start, **terms), preset())
