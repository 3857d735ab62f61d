"""An uploaded file that names another file or a URL gets neither read.

Each test has its own neighbouring file and its own listener on loopback. GDAL alone is the control: it reads both.
"""

import json
import sqlite3
import threading
import zipfile
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas
import pyogrio
import pytest
import shapely

from analysis import InputError
from inventory.importers.files import read_table
from inventory.network.tracks import read_track_file

MARK = "NEIGHBOUR"
POINT = {"type": "Point", "coordinates": [-47, -22]}
NEIGHBOUR = json.dumps({"type": "Feature", "properties": {"code": MARK}, "geometry": POINT})
PLACEMARK = "<Placemark><name>{}</name><LineString><coordinates>-47,-22 -47,-23</coordinates></LineString></Placemark>"
WKT = 'GEOGCS["x",DATUM["x",SPHEROID["x",6378137,298.25]{}],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]'


@pytest.fixture
def listener(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(NEIGHBOUR.encode())

        def log_message(self, *_):
            server.calls.append(self.path)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.url = [], f"http://127.0.0.1:{server.server_port}/neighbour.geojson"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture(params=["file", "url"])
def target(request, tmp_path, listener):
    (path := tmp_path / "neighbour.geojson").write_text(NEIGHBOUR)
    return str(path) if request.param == "file" else listener.url


def vrt(target):
    source = f"<SrcDataSource>{target}</SrcDataSource><SrcLayer>neighbour</SrcLayer>"
    return f'<OGRVRTDataSource><OGRVRTLayer name="x">{source}</OGRVRTLayer></OGRVRTDataSource>'


def texts_naming(target):
    entity, link = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{target}">]>', {"type": "link", "properties": {"href": target}}
    yield vrt(target)
    yield f"{entity}<kml>{PLACEMARK.format('&e;')}</kml>"
    yield f'{entity}<gpx><trkpt lat="1" lon="1">&e;</trkpt><trkpt lat="2" lon="2"/></gpx>'
    yield f'<!DOCTYPE kml SYSTEM "{target}"><kml>{PLACEMARK.format("A")}</kml>'
    yield f"<kml><NetworkLink><Link><href>{target}</href></Link></NetworkLink>{PLACEMARK.format('A')}</kml>"
    yield f'<kml xmlns:i="http://www.w3.org/2001/XInclude"><Placemark><i:include href="{target}"/></Placemark></kml>'
    yield json.dumps({"type": "Feature", "geometry": POINT, "crs": link})
    yield json.dumps({"type": "Feature", "geometry": POINT, "crs": {"properties": {"name": f"+init={target}:1"}}})
    yield json.dumps({"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline ! read {target}"})
    yield target


def zipped(path, *members):
    with zipfile.ZipFile(path, "w") as archive:
        for member in members:
            archive.write(member, member.name)
    return path


def test_gdal_alone_would_read_it(tmp_path, target, listener):
    (upload := tmp_path / "upload.vrt").write_text(vrt(target))
    assert list(pyogrio.read_dataframe(upload)["code"]) == [MARK]
    assert bool(listener.calls) == (target == listener.url)


def test_text_formats_under_any_name_bare_or_zipped(tmp_path, target, listener):
    answers = []
    for text in texts_naming(target):
        for ending in ("vrt", "kml", "geojson", "gpkg", "shp", "csv"):
            (upload := tmp_path / f"upload.{ending}").write_text(text)
            for path in (upload, zipped(tmp_path / "upload.zip", upload)):
                for reader in (read_table, read_track_file):
                    try:
                        answers.append(repr(reader(path)))
                    except InputError as error:
                        answers.append(str(error))
    assert [answer for answer in answers if MARK in answer] == listener.calls == []
    assert any(answer.startswith("Table(") for answer in answers)


def layer(path):
    geopandas.GeoDataFrame({"code": ["A"]}, geometry=[shapely.Point(-47, -22)], crs=4326).to_file(path)
    assert read_table(path).rows == [(1, ["A"])]
    return path


def test_a_geopackage_with_a_virtual_table_a_view_or_a_grid(tmp_path, target, listener):
    sound = layer(tmp_path / "upload.gpkg").read_bytes()
    virtual = f"CREATE VIRTUAL TABLE other USING VirtualOGR('{target}')"
    grid = WKT.format(f',EXTENSION["PROJ4_GRIDS","{target}"]')
    for statement, values, cause in (
        ("INSERT INTO sqlite_master VALUES ('table', 'other', 'other', 0, ?)", [virtual], "virtual tables"),
        (f"CREATE VIEW other AS SELECT ogr_datasource_load_layers('{target}')", [], "views"),
        ("UPDATE gpkg_spatial_ref_sys SET definition = ?", [grid], "coordinate system"),
    ):
        (upload := tmp_path / "upload.gpkg").write_bytes(sound)
        with closing(sqlite3.connect(upload, isolation_level=None)) as database:
            database.execute("PRAGMA writable_schema = ON")
            database.execute(statement, values)
        with pytest.raises(InputError, match=cause):
            read_table(upload)
    assert listener.calls == []


def test_a_shapefile_whose_parts_name_it(tmp_path, target, listener):
    upload = layer(tmp_path / "upload.shp")
    for definition in (
        target,
        f"+proj=longlat +nadgrids={target}",
        WKT.format(f',EXTENSION["PROJ4_GRIDS","{target}"]'),
    ):
        upload.with_suffix(".prj").write_text(definition)
        with pytest.raises(InputError, match="coordinate system"):
            read_table(upload)
    upload.with_suffix(".prj").write_text(WKT.format(""))
    for ending in (".cpg", ".dbf", ".shx", ".shp"):
        upload.with_suffix(ending).write_text(vrt(target))
        with suppress(InputError):
            assert MARK not in repr(read_table(zipped(tmp_path / "all.zip", *tmp_path.glob("upload.*"))))
    assert listener.calls == []


def test_an_archive_neither_follows_a_link_nor_writes_outside(tmp_path):
    (neighbour := tmp_path / "neighbour.geojson").write_text(NEIGHBOUR)
    link = zipfile.ZipInfo(f"../../../../../..{neighbour}")
    link.external_attr = 0o120777 << 16
    with zipfile.ZipFile(upload := tmp_path / "upload.zip", "w") as archive:
        archive.writestr(link, str(neighbour))
    assert MARK not in repr(read_table(upload)) and neighbour.read_text() == NEIGHBOUR
