"""The same two bridges, saved in every way, must read the same; and files that must be refused."""

import io
import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import date

import geopandas
import openpyxl
import pytest
import shapely
import xlwt

from analysis import InputError
from inventory.importers.files import read_table
from tests.inventory.importers.conftest import counts, named, stored

HEADER = ["Código", "Nome", "Rodovia", "Km", "Extensão", "Trem-tipo"]
ROWS = [["A", "São João; a velha", "SP 100", 12.45, 1250.5, "Classe 45"], ["B", "Açude", "SP 100", 3.0, 20.0, "TB36"]]
POINTS = [(-46.8755, -23.0), (-46.97, -23.0)]
EXPECTED = {
    "A": {
        "code": "A",
        "name": "São João; a velha",
        "road": "SP-100",
        "km": 12.45,
        "length_m": 1250.5,
        "design_class": "TB-45",
    },
    "B": {"code": "B", "name": "Açude", "road": "SP-100", "km": 3, "length_m": 20, "design_class": "TB-36"},
}
PLACED = {code: EXPECTED[code] | {"longitude": x, "latitude": y} for code, (x, y) in zip("AB", POINTS, strict=True)}
CLEAN = ",".join(HEADER) + "\nA,São João; a velha,SP 100,12.45,1250.5,Classe 45\nB,Açude,SP 100,3,20,TB36\n"
EXCEL = ";".join(HEADER) + '\r\nA;"São João; a velha";SP 100;12,45;1.250,5;Classe 45\r\nB;Açude;SP 100;3;20;TB36\r\n'
TABS = CLEAN.replace(",", "\t")


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def layer(crs=4326):
    return geopandas.GeoDataFrame(ROWS, columns=HEADER, geometry=shapely.points(POINTS), crs=4326).to_crs(crs)


def shapefile(folder, encoding="utf-8", crs=4326):
    layer(crs).to_file(folder / "oae.shp", encoding=encoding)
    return {f"pasta/OAE{path.suffix.upper()}": path.read_bytes() for path in folder.glob("oae.*")}


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


TEXTS = {
    "clean": CLEAN.encode(),
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16 without a mark": TABS.encode("utf-16-le"),
    "cp1252 from Excel": EXCEL.encode("cp1252"),
    "mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "double-encoded": CLEAN.encode().decode("latin-1").encode(),
    "titles and blanks": ("sep=;\nCadastro de OAEs, 2025;;\n\n" + EXCEL.replace("\r\n", "\n;;;;;\n\n")).encode(),
    "loud headers": CLEAN.replace("Extensão", " EXTENSAO (m) ").replace("Rodovia", "RODOVIA").encode(),
    "two encodings in a line": CLEAN.encode().replace("ão J".encode(), "ão J".encode("cp1252")),
    "exponent": CLEAN.replace("12.45", "1.245E+01").encode(),
    "km posts": CLEAN.replace("12.45", "012+450").encode(),
    "trailing separators": CLEAN.replace("45\n", "45,\n").replace("36\n", "36,\n").encode(),
    "zipped": zipped(**{"leia-me.txt": "Olá", "oae.csv": CLEAN, "__MACOSX/._oae.csv": "x"}),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_tables(run, name):
    report = run(TEXTS[name])
    assert (stored(), counts(report), named(report)) == (EXPECTED, [2, 0, 0, 0, 0], [])


def test_xlsx_with_a_cover_sheet_titles_and_a_merged_road(run):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Capa=[["Relatório"]], OAE=[["Cadastro"], [], HEADER, *ROWS])))
    book["OAE"].merge_cells("C4:C5")
    book.save(stream := io.BytesIO())
    run(stream.getvalue())
    assert stored() == EXPECTED


def test_xls_with_a_date(run):
    book = xlwt.Workbook()
    sheet = book.add_sheet("OAE")
    for row, cells in enumerate([[*HEADER, "Data da Vistoria"], *ROWS]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write(1, 6, date(2021, 3, 4), xlwt.easyxf(num_format_str="DD/MM/YYYY"))
    book.save(stream := io.BytesIO())
    run(stream.getvalue())
    assert stored() == EXPECTED | {"A": EXPECTED["A"] | {"inspected_on": "2021-03-04"}}


def test_of_two_sheets_of_bridges_one_must_be_chosen(run):
    book = workbook(Norte=[HEADER, ROWS[0]], Sul=[HEADER, ROWS[1]])
    with pytest.raises(InputError, match="'Norte', 'Sul'"):
        run(book)
    run(book, "--layer", "Sul")
    assert list(stored()) == ["B"]


@pytest.mark.parametrize(("ending", "crs"), [("geojson", 4326), ("geojson", 31983), ("gpkg", 5880), ("kml", 4326)])
def test_layers_written_by_gdal(run, tmp_path, ending, crs):
    layer(crs).to_file(tmp_path / f"oae.{ending}", driver=ending.upper().replace("GEOJ", "GeoJ"))
    run(tmp_path / f"oae.{ending}")
    assert stored() == PLACED


def test_kmz_with_fields_in_its_description(run):
    cells = "".join(f"<tr><td>{name}</td>\n<td>{cell}</td></tr>" for name, cell in zip(HEADER, ROWS[1], strict=True))
    point = "<Point><coordinates> -46.97,-23,0</coordinates></Point>"
    run(
        zipped(
            **{"doc.kml": f"<kml><Placemark><description><![CDATA[{cells}]]></description>{point}</Placemark></kml>"}
        )
    )
    assert stored() == {"B": PLACED["B"]}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_shapefile_without_an_encoding_file(run, tmp_path, encoding):
    members = shapefile(tmp_path, encoding)
    del members["pasta/OAE.CPG"]
    run(zipped(**members))
    assert stored() == PLACED


def test_projected_shapefile_without_its_projection(run, tmp_path):
    members = shapefile(tmp_path, crs=31983)
    del members["pasta/OAE.PRJ"]
    with pytest.raises(InputError, match="coordinate system"):
        run(zipped(**members))
    run(zipped(**members), "--crs", "EPSG:31983")
    assert stored() == PLACED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7\n\x00\x01\x02", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"SQLite format 3\0 cut short", "damaged"),
        (b"\0\0\x27\x0a alone", "lacks its"),
        (b"<html><body>Not found</body></html>", "no table"),
        (b'{"type": "FeatureCollection", "features": [', "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"Dear colleague,\nthe file follows tomorrow.\n", "needs columns"),
        (b'road,km,name\nSP 1,1,"Open\nSP 1,2,Lost\n', "Line 2 opens"),
        (b"road,km,KM\nSP 1,1,2\n", "twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_what_it_claims(run, content, cause):
    with pytest.raises(InputError, match=cause):
        run(content)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="not a file"):
        read_table(tmp_path)


def test_limits(run, settings):
    settings.IMPORT_MAX_MB, settings.IMPORT_MAX_UNPACKED_MB, settings.IMPORT_MAX_ROWS = 1, 2, 50
    far = openpyxl.Workbook()
    far.active["A1"] = far.active["XFD40"] = "road"
    far.save(far_cell := io.BytesIO())
    refusals = [
        (b"a" * (2**20 + 1), "limit of 1 MB"),
        (zipped(**{"big.csv": b"a" * (2**21 + 1)}), "unpacks to more than the limit of 2 MB"),
        ("road,km\n" + "SP 1,1\n" * 51, "limit of 50 rows"),
        ("road,km\n" + "SP 1,1\n" * 5000, "limit of 50 rows"),
        (json.dumps([{"road": "SP 1", "km": 1}] * 51), "limit of 50 rows"),
        ("road,km" + ",x" * 500, "limit of 500 columns"),
        (far_cell.getvalue(), "limit of 500 columns"),
    ]
    for content, cause in refusals:
        with pytest.raises(InputError, match=cause):
            run(content)
    assert counts(run("road,km\n" + "SP 1,1\n" * 50)) == [1, 0, 0, 49, 0]


def test_a_file_cannot_point_at_another(run, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text(CLEAN)
    source = f"<SrcDataSource>{other}</SrcDataSource>"
    vrt = f'<OGRVRTDataSource><OGRVRTLayer name="other">{source}</OGRVRTLayer></OGRVRTDataSource>'
    entity = f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{other.as_uri()}">]><kml><Placemark><name>&x;</name></Placemark></kml>'
    linked = {
        "type": "FeatureCollection",
        "features": [],
        "crs": {"type": "link", "properties": {"href": other.as_uri()}},
    }
    parts = shapefile(tmp_path)
    grid = parts["pasta/OAE.PRJ"].decode()[:-1] + f',EXTENSION["PROJ4","+proj=longlat +nadgrids={other}"]]'
    layer().to_file(tmp_path / "view.gpkg")
    with closing(sqlite3.connect(tmp_path / "view.gpkg")) as database:
        database.execute("CREATE VIEW extra AS SELECT 1")
    refusals = [
        (vrt, "no table"),
        (zipped(**parts | {"pasta/OAE.SHP": vrt}), "damaged"),
        (zipped(**{"layer.gpkg": vrt}), "no table"),
        (entity, "entities"),
        (f"<kml><NetworkLink><Link><href>{other}</href></Link></NetworkLink></kml>", "no table"),
        (json.dumps(linked), "not a coordinate system"),
        (zipped(**parts | {"pasta/OAE.PRJ": grid}), "coordinate system cannot be used"),
        (tmp_path / "view.gpkg", "views or virtual tables"),
    ]
    for content, cause in refusals:
        with pytest.raises(InputError, match=cause):
            run(content)
    with pytest.raises(InputError, match="not a coordinate system"):
        run(CLEAN, "--crs", f"+init={other}")
    assert not stored()
