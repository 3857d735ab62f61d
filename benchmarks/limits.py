"""Time and memory of refusing what is over each stated limit: just over it, and as far over as a file may go.

    python -m benchmarks.limits

Each refusal runs in a fork of its own (Linux), whose growth in peak resident memory is the figure.
"""

import os
import re
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import django

MOST_SECONDS = 1.0
MOST_GROWTH_MB = 100
MB = 2**20


class Case(NamedTuple):
    name: str
    refusal: str  # part of the message, with the limit in it
    write: Callable[[Path], object]
    read: Callable[[Path], object]
    large: bool = False  # left to the benchmark


def _repeated(start: str, item: str, count: int, end: str = "") -> Callable[[Path], object]:
    return lambda path: path.write_bytes(start.encode() + item.encode() * count + end.encode())


def _sized(size_mb: int) -> Callable[[Path], object]:
    def write(path: Path) -> None:
        path.write_bytes(b"%PDF-")
        os.truncate(path, size_mb * MB + 1)

    return write


def _zipped(members: int, size_mb: int) -> Callable[[Path], object]:
    def write(path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for number in range(members):
                with archive.open(f"{number}.kml", "w") as member:
                    member.writelines([b" " * MB] * size_mb)

    return write


def _sheet(last_row: int) -> Callable[[Path], object]:
    def write(path: Path) -> None:
        from openpyxl import Workbook

        workbook = Workbook()
        workbook.active["A1"] = workbook.active[f"Z{last_row}"] = "code"
        workbook.save(path)

    return write


def cases() -> list[Case]:
    from django.core.files import File

    from inventory.bridge_file import record_from_file
    from inventory.importers.files import read_table as table
    from inventory.network.legs import parse_route
    from inventory.network.tracks import read_track_file as track
    from permits.engine.textfiles import read_json
    from permits.engine.vehicles.loading import load_vehicle
    from permits.models import Attachment
    from permits.office.services.files import store

    def vehicle(path: Path) -> object:
        return load_vehicle(str(path))

    def bridge(path: Path) -> object:
        return record_from_file(read_json(str(path)))

    def route(path: Path) -> object:
        return parse_route(path.read_text())

    def attachment(path: Path) -> None:
        with path.open("rb") as stream:
            store(Attachment(), File(stream))

    def points(kind: str, count: int) -> Callable[[Path], object]:
        start, item, end = {
            "GPX": ("<gpx><trk><trkseg>", '<trkpt lat="-22.1" lon="-47.1"/>', "</trkseg></trk></gpx>"),
            "KML": ("<kml><LineString><coordinates>", "-47.1,-22.1 ", "</coordinates></LineString></kml>"),
            "GeoJSON": ('{"type":"LineString","coordinates":[', "[-47.1,-22.1],", "[0,0]]}"),
        }[kind]
        return _repeated(start, item, count or 19 * MB // len(item), end)

    header, row = "code,road,km,name\n", "B-000001,SP-310,12.5,Ponte sobre o Ribeirão Sintético\n"
    feature, placemark = '{"type":"Feature","properties":{"km":1}},', "<Placemark><name>A</name></Placemark>"
    rows = "limit of 250000 rows"
    return [
        Case(
            "axles",
            "axle_loads_t has 101 values; the limit is 100",
            _repeated('{"axle_loads_t":[', "6,", 100, "6]}"),
            vehicle,
        ),
        Case("axles, 1 MB", "the limit is 100", _repeated('{"axle_loads_t":[', "6,", 499_000, "6]}"), vehicle),
        Case("spans", "spans_m has 401 values; the limit is 400", _repeated('{"spans_m":[', "9,", 400, "9]}"), bridge),
        Case("units", "units must be a list of at most 100", _repeated('{"units":[', "{},", 100, "{}]}"), bridge),
        Case("vehicle or bridge file", "limit of 1 MB", _sized(1), bridge),
        Case("legs", "2001 legs; the limit is 2000", _repeated("", "SP-310:1-2;", 2001), route),
        Case("route text", "route is longer than 100000", _repeated("", "SP-310:1-2;", 200_000), route),
        *(
            Case(f"track points, {kind}", "more than 200000 points", points(kind, 200_001), track)
            for kind in ("GPX", "KML", "GeoJSON")
        ),
        *(
            Case(f"track points, 19 MB of {kind}", "more than 200000 points", points(kind, 0), track, True)
            for kind in ("GPX", "KML", "GeoJSON")
        ),
        Case("track file", "track is larger than 20 MB", _sized(20), track),
        Case("track file, zipped", "track is larger than 20 MB", _zipped(1, 21), track),
        Case("attachment", "limit of 50 MB", _sized(50), attachment),
        Case("imported file", "limit of 100 MB", _sized(100), table),
        Case("unpacked archive", "unpacks to more than the limit of 500 MB", _zipped(1, 501), table, True),
        Case("files in an archive", "limit of 2000 files", _zipped(2001, 0), table),
        Case("columns", "limit of 500 columns", _repeated("code", ",x", 500), table),
        Case("rows, CSV", rows, _repeated(header, row, 250_100), table),
        Case("rows, 99 MB of CSV", rows, _repeated(header, row, 99 * MB // len(row.encode())), table, True),
        Case("rows, CSV with quotes", rows, _repeated(header, '"A","SP-310","1,5","Ponte"\n', 10**6), table, True),
        Case("rows, XLSX", rows, _sheet(1_000_000), table),
        Case(
            "rows, GeoJSON",
            rows,
            _repeated('{"type":"FeatureCollection","features":[', feature, 250_001, "{}]}"),
            table,
        ),
        Case("rows, JSON list", rows, _repeated("[", '{"code":"A","km":1},', 250_000, "{}]"), table, True),
        Case("rows, KML", rows, _repeated("<kml>", placemark, 250_001, "</kml>"), table),
    ]


def memory_mb(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _measure(case: Case, path: Path) -> bool:
    from analysis import InputError

    before_mb, started, message = memory_mb("VmRSS"), (time.perf_counter(), time.process_time()), "accepted"
    try:
        case.read(path)
    except InputError as error:
        message = str(error)
    wall_s, cpu_s = time.perf_counter() - started[0], time.process_time() - started[1]
    growth_mb = memory_mb("VmHWM") - before_mb
    met = case.refusal in message and cpu_s < MOST_SECONDS and growth_mb < MOST_GROWTH_MB
    figures = f"{path.stat().st_size / MB:8.1f}{cpu_s:8.3f}{wall_s:8.3f}{growth_mb:10.0f}"
    print(f"{case.name:32}{figures}  {'' if met else f'MISSED: {message}'}", flush=True)
    return met


def _in_a_fork(work: Callable[[], object]) -> bool:
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] == 0
    status = 1
    try:
        status = int(work() is False)
    finally:
        os._exit(status)


def main() -> None:
    with TemporaryDirectory() as folder:
        os.environ |= {"DJANGO_SETTINGS_MODULE": "travessia.settings", "TRAVESSIA_HOME": folder}
        django.setup()
        print(f"{'limit':32}{'file MB':>8}{'CPU s':>8}{'wall s':>8}{'growth MB':>10}", flush=True)
        path = Path(folder) / "input"
        missed = [
            case.name
            for case in cases()
            if not (
                _in_a_fork(lambda case=case: case.write(path)) and _in_a_fork(lambda case=case: _measure(case, path))
            )
        ]
    if missed:
        raise SystemExit(f"Missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
