"""Reach over a synthetic national cadastre, as a background job, with one Celery worker and then with two.

By default a record has what federal open data gives: a length, and mostly a class, system, year and condition.
"""

import argparse
import itertools
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.assessment import mixed_bridges
from benchmarks.browsing import ROADS, SEGMENT_KM, SEGMENTS, _bridges, _road, _segments
from benchmarks.routes.home import open_home
from benchmarks.yardstick import step_ns

# The first also pays for each worker's reading of the cadastre.
VEHICLES = ("rt-74-25", "bt-74-25", "rt-74-20", "rt-74-30", "tritrem-74", "bitrem-57")


def _half_complete(count: int) -> Iterator[dict[str, Any]]:
    rng = np.random.default_rng(8)
    for index, structure in enumerate(mixed_bridges(count)):
        known = {name: value for name, value in asdict(structure).items() if value is not None}
        address = {"road": _road(index % ROADS), "km": round(rng.uniform(0, SEGMENTS * SEGMENT_KM - 1), 3)}
        yield {"code": f"B{index:06}", "relation": "carries", **address, **known}


def _load(count: int, half_complete: bool) -> None:
    from inventory.importers.bridges import Options, import_documents
    from inventory.importers.roads import import_segments
    from inventory.models import Bridge
    from inventory.services import Author

    if not Bridge.objects.exists():
        import_segments(_segments(np.random.default_rng(4)), author=Author.command())
        documents = _half_complete(count) if half_complete else _bridges(np.random.default_rng(8), count)
        import_documents(documents, Options(surveyed="all"), author=Author.command())
    print(f"{Bridge.objects.count()} bridges\n")


def _seconds(kind: str, steps_ns: list[float], **asked: Any) -> float:
    """From the question until its result is stored."""
    from permits.models import Study
    from permits.studies.presentation.questions import QUESTIONS
    from permits.studies.services import runs

    began, form = time.perf_counter(), QUESTIONS[kind].form_class(asked)
    assert form.is_valid(), form.errors
    study = Study.objects.filter(pk=runs.start(kind, form.params(), None).pk)
    for turn in itertools.count():
        if not study.filter(state=Study.State.RUNNING).exists():
            break
        steps_ns += [step_ns()] if turn % 10 == 0 else []
        time.sleep(0.1)
    assert study.filter(state=Study.State.DONE).exists()
    return time.perf_counter() - began


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _with_workers(count: int) -> list[float]:
    cpu_s = _children_cpu_s()
    workers = [subprocess.Popen([sys.executable, "-m", "travessia", "worker"]) for _ in range(count)]
    try:
        _seconds("dashboard", [])  # until a worker has started
        time.sleep(2)
        steps_ns: list[float] = []
        walls_s = [_seconds("reach", steps_ns, vehicle=vehicle) for vehicle in VEHICLES]
    finally:
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.wait()
    later = ", ".join(f"{wall_s:.1f}" for wall_s in walls_s[1:])
    used_s = _children_cpu_s() - cpu_s
    print(f"| {count} | {walls_s[0]:.1f} | {later} | {used_s:.1f} | {np.mean(steps_ns):.0f} |", flush=True)
    return walls_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=100_000)
    parser.add_argument("--half-complete", action="store_true", help="half the records have spans and a deck")
    parser.add_argument("--home", type=Path, help="keep the cadastre here, for the next run")
    options = parser.parse_args()
    open_home(options.home)
    _load(options.bridges, options.half_complete)
    print("| Workers | First vehicle, wall s | Later vehicles, wall s | Workers' CPU s, in all | Yardstick ns |")
    print("|--:|--:|--:|--:|--:|")
    one, two = _with_workers(1), _with_workers(2)
    first, *later = np.array(one) / two
    print(
        f"\nTwo workers against one: {first:.2f} times as fast at first, and then a median of {np.median(later):.2f}."
    )


if __name__ == "__main__":
    main()
