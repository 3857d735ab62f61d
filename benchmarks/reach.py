"""Reach over an agency's files, in one process: cold, for new vehicles and weights, and asked again."""

import time
from collections.abc import Callable
from typing import Any

from benchmarks.routes.home import load, options_for

TOWN = "Bauru"


def _timed(name: str, work: Callable[[], Any]) -> None:
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    work()
    print(f"| {name} | {time.process_time() - cpu_s:.2f} | {time.perf_counter() - wall_s:.2f} |")


def main() -> None:
    load(options_for(__doc__, trips=0))
    from permits.studies.forms.network import ReachForm
    from permits.studies.presentation.reach_map import collection
    from permits.studies.services.reach.calculation import Reach

    def reach(**asked: Any) -> dict[str, Any]:
        """Never from a stored run."""
        form = ReachForm({"presume_class": "TB-45", "origin": TOWN} | asked)
        assert form.is_valid(), form.errors
        return Reach().at_once(form.params())

    print("| Question | CPU s | Wall s |\n|---|--:|--:|")
    _timed("The first in a process", lambda: reach(vehicle="rt-74-25"))
    _timed("The same again", lambda: reach(vehicle="rt-74-25"))
    _timed("Another weight", lambda: reach(vehicle="rt-74-25", gross_t=68))
    _timed("Another vehicle", lambda: reach(vehicle="bt-74-25"))
    _timed("With no class presumed, the first time", lambda: reach(vehicle="rt-74-25", presume_class=""))
    _timed("With no class presumed, another vehicle", lambda: reach(vehicle="rt-74-30", presume_class=""))
    result = reach(vehicle="rt-74-25")
    _timed("The map's GeoJSON", lambda: collection(result))
    print(
        f"\n{len(result['bridges'])} structures, {sum(result['road_km'].values()):.0f} km, {len(result['towns'])} towns"
    )


if __name__ == "__main__":
    main()
