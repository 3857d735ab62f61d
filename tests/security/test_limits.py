"""Each stated limit refuses by name. benchmarks/limits.py holds the inputs, and times them."""

import re
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis import InputError
from benchmarks.limits import cases
from inventory.bridge_file import record_from_file
from inventory.importers.files import read_table
from inventory.network import tracks
from inventory.network.legs import parse_route
from permits.engine.vehicles.builtin import catalogue
from permits.engine.vehicles.parsing import parse_vehicle
from permits.office.services.fleet import MAX_FLEET
from permits.routing.services.planner import MAX_TRIP_DAYS
from tests.security.test_fuzz import GPX, KML
from travessia.api.paging import Paging

PAGE = Path(__file__).parents[2] / "docs" / "security.md"


@pytest.mark.parametrize("case", [case for case in cases() if not case.large], ids=lambda case: case.name)
def test_what_is_over_a_limit_is_refused_by_name(case, tmp_path):
    case.write(path := tmp_path / "input")
    with pytest.raises(InputError, match=case.refusal):
        case.read(path)
    path.unlink()


def test_the_table_states_the_limits_that_refuse():
    table = PAGE.read_text().partition("## Stated limits")[2].partition("\n## ")[0]
    stated = {figure.replace(",", "") for figure in re.findall(r"(?m)^\|[^|]+\| ([\d,]+)", table)}
    of_readers = {re.findall(r"\d+", case.refusal)[-1] for case in cases()}
    assert stated == of_readers | {str(most) for most in (MAX_TRIP_DAYS, MAX_FLEET, Paging.max_page_size)}


def test_what_is_at_a_limit_is_read(monkeypatch):
    assert len(parse_vehicle({"axle_loads_t": [6] * 100, "spacings_m": [1.5] * 99}).spacings_m) == 99
    assert len(record_from_file({"spans_m": [9] * 400}).units[0].structure.spans_m) == 400
    assert len(parse_route("SP-310:1-2;" * 2000)) == 2000
    monkeypatch.setattr(tracks, "MAX_TRACK_POINTS", 2)
    for track in (GPX, KML, b'{"type": "LineString", "bbox": [0, 0, 1, 1], "coordinates": [[0, 1], [1, 1]]}'):
        assert len(tracks.read_track(track).points) == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_blank_lines_and_lines_within_a_cell_are_not_rows(tmp_path, settings, encoding):
    settings.IMPORT_MAX_ROWS = 2
    text = "code;road;notes\r\n" + ('A;SP-310;"' + "line\r\n" * 50 + '"\r\n' + ";;\r\n" * 50) * 2
    (path := tmp_path / "input").write_bytes(text.encode(encoding))
    assert len(read_table(path).rows) == 2


def test_a_json_list_is_counted_by_its_own_items(tmp_path, settings):
    settings.IMPORT_MAX_ROWS, item = 2, '{"code": "A", "units": [{}, {}, {}]}'
    (path := tmp_path / "input").write_text(f" [ {item} ,\n{item}]")
    assert len(read_table(path).rows) == 2
    path.write_text(f"[{item}, {item}, {item}, never reached")
    with pytest.raises(InputError, match="limit of 2 rows"):
        read_table(path)


def test_tracks_have_a_rate_of_their_own(db, client, settings):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"track": "0/minute"}
    vehicle = next(iter(catalogue()))
    for url in (reverse("trip"), reverse("api-trip-check"), reverse("api-trip-file", args=["gpx"])):
        trip = {"vehicle": vehicle, "by": "track", "track": SimpleUploadedFile("trip.gpx", GPX)}
        assert client.post(url, trip).status_code == 429
    assert client.post(reverse("api-trip-check"), {"vehicle": vehicle, "route": "SP-310:1-2"}).status_code == 400
