"""Many carriers at once against a large cadastre, on PostGIS, Redis, the production web server and Celery workers."""

import argparse
import os
import sys
import time
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
import psutil

from benchmarks.operations.carriers import Traffic
from benchmarks.operations.grid import Grid
from benchmarks.operations.installation import Installation, installed
from benchmarks.operations.ledger import discrepancies
from benchmarks.operations.servers import until
from benchmarks.yardstick import step_ns

PARTS = 5
_WAITS = """SELECT r.submitted_at, e.created_at
            FROM permits_permitrequest r JOIN permits_evaluation e ON e.id = r.evaluation_id"""


def cpu_seconds(site: Installation) -> Counter[str]:
    used: Counter[str] = Counter({"carriers and mail server": time.process_time()})
    groups = [(name.partition("-")[0], process) for name, process in site.processes.items()]
    groups += [("PostgreSQL", site.postgres.process), ("Redis", site.redis.process)]
    for group, process in groups:
        parent = psutil.Process(process.pid)
        for member in (parent, *parent.children()):
            with suppress(psutil.NoSuchProcess):
                used[group] += sum(member.cpu_times()[:4])
    return used


def memory_mb(site: Installation) -> dict[str, float]:
    return {name: sum(process.memory_info().rss for process in site.family(name)) / 1e6 for name in site.processes}


def stored_bytes(site: Installation) -> int:
    return site.rows("SELECT pg_database_size(current_database())")[0][0]


def waits_s(site: Installation) -> list[float]:
    return [(end - start).total_seconds() for start, end in site.rows(_WAITS)]


def table(*rows: tuple[object, ...]) -> None:
    lines = [" | ".join(map(str, row)) for row in rows]
    print("", *(f"| {line} |" for line in (lines[0], " | ".join(["---"] * len(rows[0])), *lines[1:])), sep="\n")


def measure(site: Installation, traffic: Traffic, tokens: dict[str, Any]) -> None:
    """The clock starts with cold caches, and stops when the last e-mail has been delivered."""
    total, before, stored = int(traffic.most), cpu_seconds(site), stored_bytes(site)
    machine_s, started = _busy_seconds(), time.monotonic()
    parts, steps_ns = [(0, started, memory_mb(site))], [step_ns()]
    with traffic.flowing(site, tokens):
        for part in range(1, PARTS + 1):
            while len(traffic.answered) < total * part // PARTS and not traffic.ended:
                site.check_alive()
                steps_ns.append(step_ns())
                time.sleep(1)
            parts.append((len(traffic.answered), time.monotonic(), memory_mb(site)))
    until(lambda: not site.count("jobs_job"), "the last e-mail", every_s=0.5, within_s=3600)
    wall_s, used = time.monotonic() - started, cpu_seconds(site) - before
    others = (_busy_seconds() - machine_s - used.total()) / wall_s
    print(f"{total / wall_s:.1f} decisions a second ({total} in {wall_s:.0f} s), {len(traffic.failures)} failed calls.")
    print(f"Other programs kept {max(others, 0):.2f} of {os.cpu_count()} cores busy.")
    print(f"The yardstick took {np.mean(steps_ns):.0f} ns, and {min(steps_ns):.0f} at best.")
    print(f"Answers: {dict(Counter(status for status, _ in traffic.answered.values()))}.")
    print(f"Stored: {(stored_bytes(site) - stored) / total / 1000:.0f} kB a request.")
    times = {"Submitting": traffic.seconds["request"], "Reading a request": traffic.seconds["reading"]}
    times["From submission to decision"] = waits_s(site)
    table(
        ("Seconds", "p50", "p95", "p99", "Longest"),
        *((name, *(f"{s:.2f}" for s in np.percentile(values, (50, 95, 99, 100)))) for name, values in times.items()),
    )
    table(
        ("CPU ms a decision", *used, "all"), ("", *(f"{1000 * s / total:.1f}" for s in (*used.values(), used.total())))
    )
    table(
        ("Answered", "A second", *(f"{name} MB" for name in site.processes)),
        *(
            (done, f"{(done - earlier) / max(at - then, 1e-3):.1f}", *(f"{mb:.0f}" for mb in memory.values()))
            for (earlier, then, _), (done, at, memory) in pairwise(parts)
        ),
    )


def _busy_seconds() -> float:
    times = psutil.cpu_times()
    return times.user + times.nice + times.system


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"bridges": 100_000, "requests": 10_000, "carriers": 50, "webs": 1, "workers": 2}.items():
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N", help=f"default: {default}")
    parser.add_argument("--cache-mb", default="100", metavar="N", help="TRAVESSIA_CACHE_MB")
    options = parser.parse_args(arguments)
    with installed(embedded=False, TRAVESSIA_CACHE_MB=options.cache_mb) as site:
        tokens = site.populate(options.bridges, options.carriers)
        site.start_all(webs=options.webs, workers=options.workers)
        print(*(f"{name} is process {process.pid}." for name, process in site.processes.items()), file=sys.stderr)
        traffic = Traffic(Grid(options.bridges), requests=options.requests)
        measure(site, traffic, tokens)
        faults = [*discrepancies(site, traffic), *(f"Failed: {cause}" for cause in traffic.failure_counts())]
        troubles = [line for line in site.logged() if line["level"] != "info"]
        # Celery warns of being run by root.
        faults += [f"Logged: {line}" for line in troubles if "superuser privileges" not in line["message"]]
    print("", *(faults[:20] or ["Every request was answered once, and nothing but requests was logged."]), sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
