"""What each cache of the cadastre, the pages and the office saves: the CPU time of the work that a hit spares.

It runs on the synthetic national cadastre of `benchmarks.browsing`, on SQLite.
"""

import argparse
import io
import os
import tempfile
import time
from collections.abc import Callable
from datetime import date

import django
from PIL import Image

from benchmarks.browsing import load_cadastre


def _photo() -> str:
    """Store a picture as large as a phone's, and give its name."""
    from django.core.files.base import ContentFile
    from django.core.files.storage import default_storage

    jpeg = io.BytesIO()
    Image.effect_noise((4000, 3000), 40).convert("RGB").save(jpeg, "JPEG")
    return default_storage.save("photo.jpg", ContentFile(jpeg.getvalue()))


def _misses() -> dict[str, Callable[[], object]]:
    """For each cache, a call that does its work again."""
    from drf_spectacular.renderers import OpenApiYamlRenderer

    from inventory import downloads, gaps
    from inventory.importers.files import projections
    from inventory.maps import places, search, tiles
    from inventory.maps.grid import Tile
    from inventory.network.network import Network
    from inventory.network.report import network_report
    from inventory.network.snapshot import Snapshot, current
    from permits.engine.vehicles import catalogue, parse_vehicle
    from travessia import scripts
    from travessia.api import schema

    today = date.today()
    snapshot = current()
    bridges = tiles.BridgeView(0, today, "condition", "")
    roads = tiles.RoadView(0, with_surveys=True)
    south_east = Tile(4, 5, 8)
    photo = _photo()
    vehicle = catalogue()["rt-74-25"].as_dict()

    def report_afresh() -> object:
        snapshot.memo.clear()
        return network_report(snapshot)

    return {
        "the network, with its junctions and graph": lambda: Network().graph.component,
        "the snapshot": lambda: Snapshot(snapshot.network, snapshot.revision),
        "the network report": report_afresh,
        "the map's bridge layer": lambda: tiles._bridge_layer.__wrapped__(bridges),
        "the map's road layer": lambda: tiles._road_layer.__wrapped__(roads),
        "a bridge tile at zoom 4": lambda: tiles.bridge_tile.__wrapped__(bridges, south_east),
        "a road tile at zoom 4": lambda: tiles.road_tile.__wrapped__(roads, south_east),
        "the map's extent": lambda: places._road_extent.__wrapped__(0),
        "the map's towns": lambda: places.towns.__wrapped__(0),
        "the roads' names": lambda: search._road_names.__wrapped__(0),
        "the counts of gaps": lambda: gaps._gap_counts.__wrapped__(0, today),
        "the survey's coverage": lambda: gaps._survey_coverage.__wrapped__(0),
        "a thumbnail": lambda: downloads._thumbnail.__wrapped__(photo),
        "a projection, for each row of an import": lambda: projections.transformer.__wrapped__("EPSG:31983"),
        "the vehicles of 1,000 rulings": lambda: [parse_vehicle(vehicle) for _ in range(1000)],
        "the API's schema": lambda: schema._rendered.__wrapped__("en", OpenApiYamlRenderer),
        "the scripts' texts": scripts.script_texts.__wrapped__,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=20_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(TRAVESSIA_HOME=home, DJANGO_SETTINGS_MODULE="travessia.settings")
        django.setup()
        from django.core.management import call_command

        call_command("migrate", verbosity=0, skip_checks=True)
        load_cadastre(options.bridges)
        for name, miss in _misses().items():
            # The first call loads modules, and fills the caches beneath this one.
            miss()
            started_s = time.process_time()
            miss()
            print(f"{1000 * (time.process_time() - started_s):9.1f} ms  {name}", flush=True)


if __name__ == "__main__":
    main()
