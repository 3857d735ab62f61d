import io
import json
import re
import zipfile

import numpy as np
import pytest

from analysis import InputError
from inventory.network import tracks, trellis
from inventory.network.matching import match_track
from inventory.network.scan import scan
from inventory.network.snapshot import current
from inventory.network.tracks import read_track
from tests.inventory.network.toy import bridge, degrees, lay, road

POINTS = [[-49.0, -22.0], [-48.9, -22.1], [-48.8, -22.15]]
GPX = """<?xml version="1.0" encoding="UTF-8"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="0" lon="0"/>
<rte><rtept lat="1" lon="1"/><rtept lat="2" lon="2"/></rte><trk><name>São João</name>
<trkseg><trkpt lat="-22" lon="-49"/><trkpt lat="-22.1" lon="-48.9"/></trkseg>
<trkseg><trkpt lat="-22.15" lon="-48.8"/></trkseg>
</trk></gpx>"""
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><Point><coordinates>0,0</coordinates></Point></Placemark>
<Placemark><LineString><coordinates> -49,-22,600\n\t-48.9, -22.1 -48.8,-22.15,0 </coordinates>
</LineString></Placemark></kml>"""
LINE = {"type": "LineString", "coordinates": [[*point, 600] for point in POINTS]}


def zipped(name, content, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


FILES = {
    "gpx": GPX.encode(),
    "gpx in utf-16": GPX.encode("utf-16"),
    "gpx in the wrong code page, after a blank line": b"\r\n" + GPX.encode("cp1252"),
    "gpx route": ("<gpx><rte>" + "".join(f'<rtept lon="{x}" lat="{y}"/>' for x, y in POINTS) + "</rte></gpx>").encode(),
    "kml": KML.encode("utf-8-sig"),
    "kmz": zipped("doc.kml", KML),
    "kml track": (
        '<kml xmlns:gx="g"><gx:Track>'
        + "".join(f"<gx:coord>{x} {y} 5</gx:coord>" for x, y in POINTS)
        + "</gx:Track></kml>"
    ).encode(),
    "geojson": json.dumps(LINE).encode(),
    "geojson features": json.dumps(
        {
            "features": [
                {"geometry": None},
                {"geometry": {"type": "MultiLineString", "coordinates": [POINTS[:2]]}},
                {"geometry": {"type": "LineString", "coordinates": POINTS[2:]}},
            ]
        }
    ).encode(),
}
BAD_FILES = {
    "not a GPX": b"road,km\n",
    "not a GPX, KML": b"<html/>",
    "not valid XML": GPX.encode()[:150],
    "XML entities": b'<!DOCTYPE gpx [<!ENTITY a "aaaa">]><gpx>&a;</gpx>',
    "not valid JSON": b'{"a":' * 100_000,
    "no line": b'{"type": "Point", "coordinates": [1, 2]}',
    "Point 1 .* not a longitude": b'{"type": "LineString", "coordinates": [[700000, 7500000], [700100, 7500100]]}',
    "Point 2 .* not a longitude": b'{"type": "LineString", "coordinates": [[1, 1], [NaN, 1]]}',
    "Point 1 of": b'<gpx><trkpt lat="1"/></gpx>',
    "holds no KML": zipped("photo.jpg", "x"),
    "damaged": zipped("doc.kml", KML)[:60],
    "damaged or locked": zipped("doc.kml", KML, zipfile.ZIP_BZIP2),
    "larger than 20 MB": zipped("doc.kml", bytes(21 * 2**20)),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_format_reads_the_same(kind):
    assert read_track(FILES[kind]).points.tolist() == POINTS


@pytest.mark.parametrize("cause", BAD_FILES)
def test_bad_files_are_refused_by_cause(cause):
    with pytest.raises(InputError, match=cause):
        read_track(BAD_FILES[cause])


def test_too_many_points_are_refused(monkeypatch):
    monkeypatch.setattr(tracks, "MAX_TRACK_POINTS", 2)
    with pytest.raises(InputError, match="more than 2 points"):
        read_track(FILES["kml"])


def driven(*corners, step_km=0.25, noise_km=0.0):
    """The structures and problems of a track along straight lines."""
    corners = np.array(corners, dtype=float)
    along = np.concatenate([[0], np.hypot(*np.diff(corners, axis=0).T).cumsum()])
    at = np.linspace(0, along[-1], round(along[-1] / step_km) + 1)
    points = np.column_stack([np.interp(at, along, axis) for axis in corners.T])
    match = match_track(current(), degrees(points + np.random.default_rng(1).normal(0, noise_km, points.shape)))
    return [(c.bridge.code, c.relation) for c in scan(match.legs).crossings], match


@pytest.fixture
def parallel(db):
    """A service road 30 m from the main road, joined to it at both ends."""
    lay(road("AA-001", 0, 20, (0, 0), (20, 0)), road("PP-002", 0, 6, (7, 0), (7.05, 0.03), (12.95, 0.03), (13, 0)))
    bridge("MAIN", "AA-001", 10)
    bridge("SERVICE", "PP-002", 3)


def test_a_good_track_tells_two_roads_30_m_apart(parallel):
    found, match = driven((1, 0), (19, 0), noise_km=0.008)
    assert (found, match.problems) == ([("MAIN", "carries")], ())
    found, match = driven((1, 0), (7, 0), (7.05, 0.03), (12.95, 0.03), (13, 0), (19, 0), noise_km=0.008)
    assert (found, match.problems) == ([("SERVICE", "carries")], ())


@pytest.mark.parametrize("corners", [[(1, 0.015), (19, 0.015)], [(1, 0), (19, 0)]], ids=["between them", "sparse"])
def test_a_track_that_cannot_tell_them_is_flagged(parallel, corners):
    _, match = driven(*corners, step_km=1 if corners[0][1] else 18)
    assert {problem.kind for problem in match.problems} == {"track_ambiguous"}


def test_a_track_under_an_overpass_stays_under_it(db):
    lay(road("UP-001", 0, 10, (0, 0), (10, 0)), road("LO-002", 0, 10, (5, -5), (5, 5)))
    bridge("X", "UP-001", 5, other_crossings=[{"road": "LO-002", "km": 5, "relation": "over"}])
    found, match = driven((5.01, -4), (5.01, 4))  # one fix lies exactly on the upper road
    assert (found, [str(leg) for leg in match.legs], match.problems) == ([("X", "over")], ["LO-002:1-9"], ())
    _, match = driven((5, -4), (5, 0), (9, 0))  # there is no ramp
    assert "off_network" in [problem.kind for problem in match.problems]


def test_a_track_that_leaves_the_network_says_where(parallel):
    _, match = driven((1, 0), (3, 0), (3, -1), (5, -1), (5, 0), (6, 0))
    (problem,) = match.problems
    assert (problem.kind, problem.road, problem.km_from) == ("off_network", "AA-001", pytest.approx(3, abs=0.01))
    assert (problem.longitude, problem.latitude) == pytest.approx(degrees((3, -0.25)), abs=1e-4)
    assert problem.distance_m == pytest.approx(4000, abs=20)
    assert [problem.kind for problem in driven((-2, 0), (3, 0))[1].problems] == ["off_network"]


def test_a_track_that_ends_or_turns_round_near_a_bridge_is_flagged(parallel):
    assert [problem.kind for problem in driven((1, 0), (9.99, 0))[1].problems] == ["track_ambiguous"]
    assert driven((1, 0), (9.9, 0))[1].problems == ()
    found, match = driven((1, 0), (16, 0), (1, 0))
    assert (len(found), [str(leg) for leg in match.legs]) == (2, ["AA-001:1-16", "AA-001:16-1"])
    assert match.problems == ()
    assert [p.kind for p in driven((1, 0), (9.9, 0), (1, 0))[1].problems] == ["track_ambiguous"]


def gpx(*segments):
    """Each a list of km east and north, or of None for a point with no position."""

    def point(at):
        return "<trkpt/>" if at is None else '<trkpt lon="{}" lat="{}"/>'.format(*degrees(at))

    return "<gpx><trk>" + "".join(f"<trkseg>{''.join(map(point, part))}</trkseg>" for part in segments) + "</trk></gpx>"


def along(start, end):
    return [(km, 0) for km in np.linspace(start, end, 10 * abs(end - start) + 1)]


def matched(text):
    match = match_track(current(), read_track(text.encode()).points)
    return [str(leg) for leg in match.legs], [problem.kind for problem in match.problems], match.dropped_fixes


def test_wild_fixes_and_points_with_no_position_are_left_out_and_counted(parallel):
    text = gpx([None, *along(1, 3), (3, 40), *along(3, 4), None, *along(4, 6)])
    assert matched(text.replace("<trkpt/>", '<trkpt lat="0" lon="0"/>', 1)) == (["AA-001:1-6"], [], 3)
    # A real excursion has fixes along its way.
    assert matched(gpx([*along(1, 3), (3, 1), (3, 2), (3, 3), (3, 2), (3, 1), *along(3, 6)]))[1:] == (
        ["off_network"],
        0,
    )


def test_pieces_are_put_end_to_end_unless_their_times_give_the_order(parallel):
    assert matched(gpx(along(3, 5), along(5, 6), along(1, 3)))[:2] == (["AA-001:1-6"], [])
    timed = gpx(along(1, 3), along(3, 5))
    for hour in (9, 8):
        timed = re.sub(
            r"(<trkseg><trkpt [^>]*)/>", rf"\1><time>2030-01-01T0{hour}:00:00Z</time></trkpt>", timed, count=1
        )
    assert matched(timed)[0] == ["AA-001:3-5", "AA-001:5-1", "AA-001:1-3"]


@pytest.mark.parametrize("step_km", [0.02, 0.1, 0.7])
def test_a_noisy_track_that_turns_round_is_driven_both_ways(parallel, step_km):
    found, match = driven((1, 0), (17, 0), (2, 0), step_km=step_km, noise_km=0.005)
    assert (found, match.problems) == ([("MAIN", "carries")] * 2, ())
    assert [(round(leg.km_from), round(leg.km_to)) for leg in match.legs] == [(1, 17), (17, 2)]


def test_a_track_that_would_take_too_long_is_refused(parallel, monkeypatch):
    monkeypatch.setattr(trellis, "_MOST_WORK", 50)
    with pytest.raises(InputError, match="too long or too sparse"):
        driven((1, 0), (19, 0))


def test_a_track_on_no_road_is_refused(parallel):
    with pytest.raises(InputError, match="does not run along any road"):
        driven((0, 5), (10, 5))
    with pytest.raises(InputError, match="swapped"):
        match_track(current(), degrees([(1, 0), (5, 0)])[:, ::-1])
