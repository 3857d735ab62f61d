"""`travessia import-bridges` on a synthetic national file, as a spreadsheet saves it: time and peak memory.

    python -m benchmarks.importing

With DATABASE_URL set it runs on PostGIS, in a scratch database beside the one named; otherwise on SQLite.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROADS, SEGMENTS, SEGMENT_KM = 900, 28, 5


def _position(road: int, km: float) -> tuple[float, float]:
    return -60 + road % 15 * 1.5 + km / 105, -28 + road // 15 * 0.4


def _write_roads(path: Path) -> None:
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["road", "km_start", "km_end", "operator", "wkt"])
        for road in range(ROADS):
            for km in range(0, SEGMENTS * SEGMENT_KM, SEGMENT_KM):
                points = ", ".join(
                    "{:.6f} {:.6f}".format(*_position(road, km + SEGMENT_KM * n / 20)) for n in range(21)
                )
                writer.writerow([f"ZR {road + 1}", km, km + SEGMENT_KM, "DER", f"LINESTRING ({points})"])


def _write_bridges(path: Path, count: int, revision: int) -> None:
    """Half have a code, and a third have coordinates. Each revision changes every bridge's year."""
    chance = random.Random(4)
    with path.open("w", encoding="cp1252", newline="") as stream:
        writer = csv.writer(stream, delimiter=";")
        headers = "Código;Nome;Rodovia;Km;Tipo;Extensão (m);Trem-tipo;Tipo de estrutura;Vãos;Largura;Ano;Nota"
        writer.writerow([*headers.split(";"), "Data da vistoria", "Latitude", "Longitude"])
        for index in range(count):
            road, km = index % ROADS, chance.uniform(0, SEGMENTS * SEGMENT_KM)
            spans_m = [chance.randint(60, 400) / 10 for _ in range(chance.randint(1, 4))]
            row = [
                *(f"B{index:06}" if index % 2 else "", f"Ponte do Ribeirão {index}", f"ZR {road + 1}", f"{km:.3f}"),
                *(
                    chance.choice(["Ponte", "Viaduto"]),
                    f"{sum(spans_m):.1f}",
                    f"Classe {chance.choice([0, 24, 36, 45])}",
                ),
                chance.choice(["Viga de concreto armado", "Laje de concreto armado", "Não informado"]),
                *(
                    "+".join(map(str, spans_m)),
                    f"{chance.uniform(8, 14):.1f}",
                    str(chance.randint(1950, 2015) + revision),
                ),
                *(str(chance.randint(1, 5)), f"{chance.randint(1, 28):02}/{chance.randint(1, 12):02}/2024"),
                *(f"{degrees:.6f}" if index % 3 == 0 else "" for degrees in reversed(_position(road, km))),
            ]
            writer.writerow([cell.replace(".", ",") for cell in row])


@contextmanager
def _scratch_database() -> Iterator[dict[str, str]]:
    if not (url := os.environ.get("DATABASE_URL", "").replace("postgis://", "postgres://", 1)):
        yield {}
        return
    name = f"travessia_importing_{os.getpid()}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield {"DATABASE_URL": urlsplit(url)._replace(path=f"/{name}").geturl()}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _run(label: str, environment: dict[str, str], *arguments: object) -> int | None:
    """Gives the number of the change set that it made or undid."""
    command = [sys.executable, "-m", "travessia", *map(str, arguments), "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        usage = os.wait4(process.pid, 0)[2]
    report = json.loads(output)
    names = ("created", "updated", "unchanged", "rejected", "changed_back", "deleted", "left")
    counts = ", ".join(f"{report[name]} {name}" for name in names if report.get(name))
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{label:22}{time.perf_counter() - start:8.1f}{usage.ru_utime + usage.ru_stime:8.1f}{peak_mb:9.0f}  {counts}",
        flush=True,
    )
    return report["change_set"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=100_000)
    count = parser.parse_args().bridges
    with tempfile.TemporaryDirectory() as home, _scratch_database() as environment:
        print(f"{'PostGIS' if environment else 'SQLite'}; load average {os.getloadavg()[0]:.1f}")
        print(f"{'':22}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}")
        environment["TRAVESSIA_HOME"] = home
        roads, bridges = Path(home, "roads.csv"), Path(home, "bridges.csv")
        _write_roads(roads)
        _run("roads", environment, "import-roads", roads)
        change_sets = []
        for label, revision in (("bridges, all new", 0), ("the same file again", 0), ("every bridge changed", 1)):
            _write_bridges(bridges, count, revision)
            change_sets.append(_run(label, environment, "import-bridges", bridges, "--surveyed", "all"))
        _run("undo the change", environment, "undo", change_sets[2])
        _run("undo the first import", environment, "undo", change_sets[0])


if __name__ == "__main__":
    main()
