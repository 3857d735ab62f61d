"""Tiles, list and search on a synthetic national cadastre, through the whole web stack.

With DATABASE_URL set it runs on PostGIS, in a scratch database beside the one named; otherwise on SQLite.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import django
import numpy as np
import shapely

ROADS, SEGMENTS, SEGMENT_KM, VERTICES = 1000, 26, 5.0, 40  # 130,000 km, as densely drawn as São Paulo's
_SYLLABLES = ("ara", "bi", "çu", "gua", "ipê", "ita", "já", "mi", "pa", "qua", "ri", "são", "ti", "tu", "xi")
Rng = np.random.Generator


def _word(rng: Rng) -> str:
    return "".join(_SYLLABLES[index] for index in rng.integers(len(_SYLLABLES), size=3)).title()


def _road(index: int) -> str:
    return f"{'ZY'[index // 999]}R-{index % 999 + 1:03}"


def _segments(rng: Rng) -> Iterator[dict[str, Any]]:
    for index in range(ROADS):
        # Dense in the south-east and sparse in the north, as Brazil's roads are.
        start = np.clip(rng.normal((-48, -19), (5.5, 6.5)), (-68, -31), (-37, 1))
        headings = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.04, SEGMENTS * VERTICES + 1))
        points = (
            start + np.cumsum(np.column_stack([np.cos(headings), np.sin(headings)]), 0) * SEGMENT_KM / VERTICES / 111
        )
        towns = [_word(rng) for _ in range(5)]
        for part in range(SEGMENTS):
            line = shapely.LineString(points[part * VERTICES : (part + 1) * VERTICES + 1])
            address = {"road": _road(index), "km_start": part * SEGMENT_KM, "km_end": (part + 1) * SEGMENT_KM}
            yield address | {"municipality": towns[part * 5 // SEGMENTS], "divided": index % 5 == 0, "geometry": line}


def _bridges(rng: Rng, count: int) -> Iterator[dict[str, Any]]:
    optional = {
        "design_class": ("TB-24", "TB-36", "TB-45", "TB-450"),
        "system": ("slab", "girder", "box", "composite_girder", "arch"),
        "condition": (1, 2, 3, 4, 5),
        "year_built": tuple(range(1950, 2020)),
    }
    for index in range(count):
        known = {name: values[rng.integers(len(values))] for name, values in optional.items() if rng.random() < 0.7}
        address = {"road": _road(index % ROADS), "km": round(rng.uniform(0, SEGMENTS * SEGMENT_KM), 3)}
        identity = {"code": f"B{index:06}", "name": f"Ponte sobre o rio {_word(rng)}", "kind": "bridge"}
        yield identity | address | known | {"relation": "carries", "length_m": int(rng.integers(6, 200))}


def load_cadastre(count: int) -> None:
    from django.db import connection

    from inventory import services
    from inventory.importers.bridges import import_documents
    from inventory.importers.roads import import_segments

    rng, author = np.random.default_rng(4), services.Author.command()
    import_segments(_segments(rng), author=author)
    import_documents(_bridges(rng, count), author=author)
    for index in range(0, ROADS, 20):
        stretch = {"road": _road(index), "km_from": 10, "km_to": 30, "closed": index % 40 == 0, "max_gross_t": 45}
        services.save_restriction(values=stretch, author=author)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "ANALYZE")


def _requests(rng: Rng) -> dict[str, Callable[[], str]]:
    from inventory.filters import SORT_KEYS
    from inventory.maps.colourings import COLOURINGS
    from inventory.models import Bridge

    sample = list(Bridge.objects.exclude(geometry=None).order_by("code")[:3000:3])

    def pick(options: Any) -> Any:
        return options[rng.integers(len(options))]

    def tile(layer: str, zooms: range) -> str:
        """One that holds a bridge, so that dense places count as often as they are looked at."""
        point, z = pick(sample).geometry, pick(zooms)
        x, y = (point.x + 180) / 360, (1 - np.arcsinh(np.tan(np.radians(point.y))) / np.pi) / 2
        return f"/tiles/{layer}/{z}/{int(x * 2**z)}/{int(y * 2**z)}.mvt?colour={pick(list(COLOURINGS))}"

    def text() -> str:
        bridge = pick(sample)
        return pick(
            [bridge.name.split()[-1], bridge.town[:5], bridge.code, bridge.road, f"{bridge.road} km {bridge.km}"]
        )

    def listing() -> str:
        narrowing = ["", "", "design_class=TB-36", "condition=2&system=girder", "restriction=closed", "gap=no_class"]
        narrowing += [f"road={pick(sample).road}", f"q={text()}"]
        ordering = pick(["", pick(["", "-"]) + pick(list(SORT_KEYS))])
        return f"{pick(narrowing)}&ordering={ordering}"

    return {
        "tiles, zoom 3-14": lambda: tile(pick(["bridges", "roads"]), range(3, 15)),
        "bridge tiles, zoom 3-5": lambda: tile("bridges", range(3, 6)),
        "bridge tiles, zoom 6-14": lambda: tile("bridges", range(6, 15)),
        "road tiles, zoom 3-5": lambda: tile("roads", range(3, 6)),
        "road tiles, zoom 6-14": lambda: tile("roads", range(6, 15)),
        "list page": lambda: f"/bridges/?{listing()}&page={pick([1, 1, 2, 20])}",
        "list in the API": lambda: f"/api/v1/bridges/?{listing()}",
        "search": lambda: f"/map/search/?q={text()}",
    }


def _cpu_clock() -> Callable[[], float]:
    """Seconds of CPU spent by this process and by its database session, where Linux shows a local one."""
    from django.db import connection

    if connection.vendor != "postgresql":
        return time.process_time
    with connection.cursor() as cursor:
        # With no helper processes, the session's own time is all of it.
        cursor.execute("SET max_parallel_workers_per_gather = 0")
    session = Path(f"/proc/{connection.connection.info.backend_pid}/schedstat")
    if connection.settings_dict["HOST"] not in {"", "localhost", "127.0.0.1"} or not session.exists():
        return lambda: np.nan
    return lambda: time.process_time() + int(session.read_text().split()[0]) / 1e9


def _measure(repeats: int) -> None:
    from django.test import Client

    from inventory.maps import tiles

    client, cpu_s = Client(headers={"host": "localhost", "accept-encoding": "gzip"}), _cpu_clock()
    print(f"{'ms; no tile is cached':26}{'wall p50':>9}{'p95':>6}{'CPU p50':>9}{'p95':>6}  the costliest")
    for name, url_of in _requests(np.random.default_rng(9)).items():
        client.get(url_of())
        urls, spent_s = [url_of() for _ in range(repeats)], []
        for url in urls:
            tiles.bridge_tile.cache_clear()
            tiles.road_tile.cache_clear()
            start = np.array([time.perf_counter(), cpu_s()])
            assert client.get(url).status_code == 200, url
            spent_s.append([time.perf_counter(), cpu_s()] - start)
        columns = "".join(f"{p50:9.0f}{p95:6.0f}" for p50, p95 in 1000 * np.percentile(spent_s, [50, 95], axis=0).T)
        print(f"{name:26}{columns}  {urls[np.argmax(spent_s, axis=0)[1]]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=100_000)
    parser.add_argument("--requests", type=int, default=100, help="of each kind")
    parser.add_argument("--keep", action="store_true", help="keep the scratch database on PostGIS, for the next run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(TRAVESSIA_HOME=home, DJANGO_SETTINGS_MODULE="travessia.settings")
        django.setup()
        from django.db import connection

        from inventory.models import Bridge

        name = connection.settings_dict["NAME"]
        connection.settings_dict["TEST"]["NAME"] = f"{name}_browsing"
        connection.creation.create_test_db(verbosity=0, autoclobber=True, keepdb=options.keep, serialize=False)
        try:
            if not Bridge.objects.exists():
                load_cadastre(options.bridges)
            print(f"{Bridge.objects.count()} bridges on {connection.vendor}; load average {os.getloadavg()[0]:.1f}")
            _measure(options.requests)
        finally:
            connection.creation.destroy_test_db(name, verbosity=0, keepdb=options.keep)


if __name__ == "__main__":
    main()
