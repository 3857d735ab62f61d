"""Whatever a parser is given, it answers with a usable value or with a refusal that can be shown."""

import io
import json
import math
import os
import zipfile
from contextlib import suppress
from copy import deepcopy

import pytest
from django.core.exceptions import ValidationError
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from analysis import InputError
from inventory import bridge_file
from inventory.addresses import MAX_KM, parse_km, road_name
from inventory.errors import explain
from inventory.formfields import NumberField, NumberListField
from inventory.importers import values
from inventory.importers.coordinates import coordinate, utm_crs
from inventory.importers.files import read_table
from inventory.network.legs import parse_route, route_text
from inventory.network.tracks import read_track
from permits.engine.vehicles.parsing import parse_vehicle
from permits.engine.vehicles.spec import FIELDS

fuzz = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", "100")), suppress_health_check=list(HealthCheck))
PIECES = [
    *("0", "1", "12", "59", "310", "999", "1.250", "1,5", "1e999", "1e-999", "nan", "inf", "km", "SP", "BR-", "mar"),
    *"+-−.,;:/x°'\"SWm[]{}",
    *(" ", "\n", "\0", "\ud800", "٣", "²", "½", "ß", "İ", "ﷺ", "\u0301", "9" * 400, "9" * 5000),
]
pieces = st.sampled_from(PIECES)
texts = st.lists(pieces, max_size=7).map("".join) | st.text(max_size=12)
odd_numbers = st.sampled_from([0, -1, 1, 2, 0.1, 1e-320, 2**63, 10**400, -(10**400), math.nan, math.inf, 1e308])
cells = st.none() | st.booleans() | odd_numbers | st.floats(0, 100) | texts
anything = st.recursive(
    cells, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=2), max_leaves=4
)

VEHICLE = {"axle_loads_t": [6, 8.5, 8.5], "spacings_m": [4, 1.25], "tyres": [2, 4, 4], "length_m": 9, "name": "Truck"}
BRIDGE = {
    **{"code": "A", "road": "SP-310", "km": 12.5, "design_class": "TB-36", "system": "girder", "scheme": "gerber"},
    **{"spans_m": [20, 30, 20], "cantilevers_m": [0, 0], "hinges_m": [25, 45], "stiffness": [[0, 1], [70, 2]]},
    **{"deck_width_m": 12, "girders": 2, "details": {"deck": {"girder_offsets_m": [-3, 3]}}},
    "other_crossings": [{"road": "SP-330", "km": 5, "clearance_m": 5.2}],
}
LINE = {"type": "LineString", "coordinates": [[-47, -22], [-47.1, -22.1]]}
FEATURES = {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"km": 1}, "geometry": LINE}]}
GPX = b'<gpx><trk><trkpt lat="-22" lon="-47"/><trkpt lat="-22.1" lon="-47.1"/></trk></gpx>'
KML = (
    b'<?xml version="1.0" encoding="UTF-8"?><kml><Placemark><name>A</name><LineString>'
    b"<coordinates>-47,-22 -47.1,-22.1</coordinates></LineString></Placemark></kml>"
)


def zipped(name, content):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


FILES = [GPX, KML, json.dumps(FEATURES).encode(), b'code;road;km\nA;SP-310;"1,5"\n', zipped("doc.kml", KML)]


@st.composite
def spoilt(draw, sound, inserts=pieces):
    """Text or bytes with a few stretches replaced, which gets further into a parser than noise does."""
    result = draw(st.sampled_from(sound))
    for _ in range(draw(st.integers(1, 3))):
        at, new = draw(st.integers(0, len(result))), draw(inserts)
        result = result[:at] + new + result[at + draw(st.sampled_from([0, 1, len(new)])) :]
    return result


def places_in(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places_in(node[key])


@st.composite
def altered(draw, sound, fields):
    """A sound document with one or two values replaced or added, at any depth."""
    document = deepcopy(sound)
    for _ in range(draw(st.integers(1, 2))):
        node, key = draw(st.sampled_from([*places_in(document), *((document, field) for field in fields)]))
        node[key] = draw(anything)
    return document


files = spoilt(FILES, st.binary(max_size=2) | pieces.map(lambda piece: piece.encode(errors="surrogatepass")))


def read(parser, *arguments):
    """None for a refusal, once it is shown to be short text that a page or a terminal can take."""
    try:
        return parser(*arguments)
    except InputError as error:
        assert 0 < len(explain(error).encode()) < 1000
        return None


def test_the_seeds_are_sound():
    assert parse_vehicle(VEHICLE).name == "Truck" and bridge_file.record_from_file(BRIDGE).code == "A"
    assert [len(read_track(file).points) for file in FILES if not file.startswith(b"code")] == [2] * 4


@fuzz
@given(texts | spoilt(["SP-310:520-480;BR-116/SP:1,5-2+300", "sp 8 km 1 ao km 2"]))
def test_routes(text):
    if legs := read(parse_route, text):
        assert parse_route(route_text(legs)) == legs


@fuzz
@given(texts | spoilt(["BR-116/SP", "SPA 099/060", "01 SP 310"]))
def test_road_names(text):
    if name := read(road_name, text):
        assert road_name(name) == name


@fuzz
@given(anything | spoilt(["km 59+635", "1.059,635"]), st.sets(st.sampled_from(".,")))
def test_km(cell, marks):
    for km in (read(parse_km, cell), read(values.kilometre, cell, marks)):
        assert km is None or 0 <= km <= MAX_KM


@fuzz
@given(cells | spoilt(["1.250,5 m", "3 x 20 + 24", "[20, 30]", "4 de mar de 2021", "2021-03-04"]))
@example("9" * 400)
@example("1e999")
def test_numbers_and_dates(cell):
    assert math.isfinite(read(values.number, str(cell), set(), "m") or 0)
    assert isinstance(read(values.numbers, cell, set(), (1, 100)), list | None)
    read(values.day, cell)
    with suppress(ValidationError):
        assert math.isfinite(NumberField().clean(str(cell)))
    with suppress(ValidationError):
        assert all(map(math.isfinite, NumberListField().clean(str(cell))))


@fuzz
@given(cells | spoilt(["22°30'15,5\"S", "-47.123", "7.450.000,5 m", "23S"]), st.sampled_from(["latitude", "longitude"]))
@example("1E310", "latitude")
def test_coordinates(cell, axis):
    assert math.isfinite(read(coordinate, cell, axis) or 0)
    assert (read(utm_crs, cell, 7e6) or "EPSG:32").startswith("EPSG:32")


@fuzz
@given(altered(VEHICLE, FIELDS))
def test_vehicles(document):
    if spec := read(parse_vehicle, document):
        json.dumps(spec.as_dict(), allow_nan=False, ensure_ascii=False).encode()


@fuzz
@given(altered(BRIDGE, bridge_file.FIELDS))
def test_bridge_files(document):
    if read(bridge_file.record_from_file, document):
        clean = bridge_file.cleaned(document)
        assert bridge_file.cleaned(json.loads(json.dumps(clean, allow_nan=False, ensure_ascii=False).encode())) == clean


@fuzz
@given(files | altered(FEATURES, ["crs"]).map(lambda document: json.dumps(document).encode()))
@example(KML.replace(b"UTF-8", b"Big5"))
@example(zipped("doc.kml", KML).replace(b"PK\1\2\x14\3\x14", b"PK\1\2\x14\3\xff"))
def test_tracks_and_imported_files(scratch_file, content):
    track = read(lambda data: read_track(data).points, content)
    assert track is None or (abs(track) <= (180, 90)).all()
    scratch_file.write_bytes(content)
    if table := read(read_table, scratch_file):
        assert all(len(cells) >= len(table.headers) for _, cells in table.rows)


@pytest.fixture(scope="module")
def scratch_file(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "upload"
