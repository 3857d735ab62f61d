"""The peak memory of a process that routes across a synthetic network of 130,000 km."""

import argparse
import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from benchmarks.routes.home import open_home

# A grid of 2 × 60 roads, with segments as long and as densely drawn as São Paulo's: 4.5 km, and 34 vertices.
ROADS, SEGMENTS, SEGMENT_KM, VERTICES = 60, 241, 4.5, 34
_SEGMENT_DEGREES = SEGMENT_KM / 110


def _segments() -> Iterator[dict[str, Any]]:
    rng, along = np.random.default_rng(2026), np.linspace(0, 1, VERTICES)
    for prefix, axes in (("ZN", slice(None)), ("ZE", slice(None, None, -1))):
        for road in range(ROADS):
            for part in range(SEGMENTS):
                across = 4 * road + rng.normal(0, 0.05) * np.sin(2 * np.pi * along)
                line = shapely.LineString(
                    (-52, -18) + _SEGMENT_DEGREES * np.column_stack([across, part + along])[:, axes]
                )
                km = {"km_start": part * SEGMENT_KM, "km_end": (part + 1) * SEGMENT_KM}
                yield {"road": f"{prefix}-{road + 1:03}", **km, "geometry": line}


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fill", type=Path, help=argparse.SUPPRESS)
    fill = parser.parse_args().fill
    open_home(fill)
    from inventory.history import Author
    from inventory.importers.roads import import_segments
    from inventory.network.legs import joined, route_length_km
    from inventory.network.places import find_place
    from inventory.network.search import shortest
    from inventory.network.snapshot import current

    if fill:
        import_segments(_segments(), author=Author.command())
        return
    # In another process, so that the import does not count.
    subprocess.run([sys.executable, "-m", __spec__.name, "--fill", os.environ["TRAVESSIA_HOME"]], check=True)
    before_mb, start = _peak_mb(), time.process_time()
    snapshot = current()
    graph, built = snapshot.network.graph, time.process_time()
    path = shortest(graph, [find_place(snapshot, text).stop for text in ("ZN-001:1", f"ZE-{ROADS:03}:1050")])
    assert path is not None
    print(f"{graph.length_km.sum():.0f} km, {len(graph.edges)} edges, built in {built - start:.1f} s of CPU")
    length_km = route_length_km(joined(leg for leg, _ in path.pieces))
    print(f"corner to corner, {length_km:.0f} km: {1000 * (time.process_time() - built):.0f} ms of CPU")
    print(f"peak memory {_peak_mb():.0f} MB, of which {before_mb:.0f} MB before the network was read")
    sys.exit(_peak_mb() > 500)


if __name__ == "__main__":
    main()
