"""The peak memory of one Celery worker on a synthetic national cadastre: requests, reach, and a network permit.

The cadastre and the requests are those of `operations.load`. It runs on SQLite, and on Linux.
"""

import argparse
import itertools
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import psutil

from benchmarks.operations.carriers import application
from benchmarks.operations.grid import Grid
from benchmarks.operations.installation import peak_mb
from benchmarks.routes.home import open_copy

AIM_MB = 800
# A permit for so many of the grid's roads is about as long as São Paulo's network.
STATE_KM = 21_000


def stages(grid: Grid, requests: int) -> Iterator[tuple[str, Callable[[], object]]]:
    """What the worker is given, in turn: a name, and a function that queues the work."""
    from accounts.models import User
    from permits.engine.vehicles import catalogue
    from permits.office.services import drafts
    from permits.studies.forms.network import ReachForm
    from permits.studies.services import runs

    carrier = User.objects.filter(role="carrier").earliest("pk")
    numbers = itertools.count()

    def submit(**instead: object) -> None:
        asked = application(grid, next(numbers))
        asked["spec"] = catalogue()[asked["spec"]].as_dict()
        drafts.save_and_submit(by=carrier, **asked | instead)

    def submit_routes() -> None:
        for _ in range(requests // 2):
            submit()

    def start_reach() -> None:
        form = ReachForm({"vehicle": "rt-74-25", "origin": f"{grid.roads[0]}:1"})
        assert form.is_valid(), form.errors
        runs.start("reach", form.params(), None)

    roads = grid.roads[: STATE_KM // grid.length_km + 1]
    yield f"{requests // 2} requests", submit_routes
    yield f"A network permit of {len(roads) * grid.length_km} km", lambda: submit(route="", area={"roads": roads})
    yield "Reach", start_reach
    yield f"{requests // 2} more requests", submit_routes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=100_000)
    parser.add_argument("--requests", type=int, default=1000)
    parser.add_argument("--home", type=Path, help="a data folder that `operations.populate` filled, to be copied")
    options = parser.parse_args()
    open_copy(options.home)
    from inventory.models import Bridge
    from jobs.models import Job
    from permits.models import PermitRequest, Study

    if not Bridge.objects.exists():
        populate = [sys.executable, "-m", "benchmarks.operations.populate", str(options.bridges), "1"]
        subprocess.run(populate, check=True, stdout=subprocess.DEVNULL)

    print("| After | MB | Peak MB | CPU s |\n|---|--:|--:|--:|")
    worker = psutil.Popen([sys.executable, "-m", "travessia", "worker"])
    try:
        for name, queue_work in stages(Grid(Bridge.objects.count()), options.requests):
            queue_work()
            while Job.objects.exists():
                assert worker.poll() is None, "The worker has ended."
                time.sleep(1)
            most_mb = peak_mb(worker)
            held_mb = worker.memory_info().rss / 1e6
            print(f"| {name} | {held_mb:.0f} | {most_mb:.0f} | {sum(worker.cpu_times()[:2]):.0f} |", flush=True)
    finally:
        worker.terminate()
        worker.wait()
    assert Study.objects.get().state == Study.State.DONE
    assert not PermitRequest.objects.filter(evaluation=None).exists()
    raise SystemExit(most_mb > AIM_MB)


if __name__ == "__main__":
    main()
