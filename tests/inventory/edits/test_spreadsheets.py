"""An export that comes back a week later."""

import csv
import io
import json
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import translation

from inventory import services
from inventory.exporters.bridges import COLUMNS, export_bridges
from inventory.importers.bridges import import_bridges
from inventory.importers.cells import Options
from inventory.importers.files import read_table
from inventory.models import Bridge, ImportJob
from inventory.selectors import bridge_document
from inventory.transfers.running import run_import
from jobs.models import Job
from tests.inventory.edits.sheets import IMPORTER, as_csv, exported, imported
from tests.inventory.edits.test_forms import TWO_UNITS, add, change
from tests.inventory.importers.conftest import stored
from tests.inventory.web.sample import COMMAND

both_kinds = pytest.mark.parametrize("stamped", [True, False], ids=["stamped", "as from 0.1.0"])


def causes(report):
    return " ".join(problem.message for problem in report.problems)


@both_kinds
def test_an_old_export_changes_only_what_was_typed_in_it(cadastre, stamped):
    closure = services.save_restriction(values={"bridge": cadastre.twin, "closed": True}, author=COMMAND)
    change(cadastre.twin, condition=4)()
    rows = exported(stamped=stamped)
    change(cadastre.twin, design_class="TB-24", posted_limit_t=20, condition=2, code="renamed")()
    services.delete_restriction(closure, author=COMMAND)
    services.delete_bridge(cadastre.bare, author=COMMAND)
    expected = stored()
    rows["twin"]["year_built"] = "1975"
    expected["renamed"]["year_built"] = 1975
    report = imported(rows)
    assert stored() == expected and not cadastre.twin.restrictions.exists()
    assert (report.created, report.updated, report.unchanged) == (0, 1, 4)
    assert "deleted this bridge" in causes(report)


@both_kinds
def test_a_cell_that_both_changed_keeps_the_record_and_shows_both_values(cadastre, stamped):
    rows = exported(stamped=stamped)
    change(cadastre.twin, posted_limit_t=20)()
    rows["twin"] |= {"posted_limit_t": "57", "name": "Typed"}
    assert "The record keeps 20, and the file has 57" in causes(imported(rows))
    assert bridge_document(cadastre.twin).items() >= {"posted_limit_t": 20, "name": "Typed"}.items()


@both_kinds
def test_a_changed_code_renames_and_a_copied_row_adds(cadastre, stamped):
    rows = exported(stamped=stamped)
    rows["whole"]["code"] = "OAE-1"
    rows["copy"] = rows["twin"] | {"code": "copy", "km": "61"}
    report = imported(rows)
    assert (report.created, report.updated) == (1, 1)
    assert (bridge_document(cadastre.whole)["code"], bridge_document(cadastre.twin)["km"]) == ("OAE-1", 60)


@both_kinds
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"design_class": "TB-36", "spans_m": "11+13 | 38"}, [("TB-36", [11, 13]), ("TB-36", [38])]),
        ({"design_class": " | Classe 45", "spans_m": "11+13+38"}, [("TB-24", [11, 13]), ("TB-45", [38])]),
        ({"design_class": "(clear)"}, [(None, [12, 12]), (None, [40])]),
    ],
)
def test_class_and_spans_reach_the_units(cadastre, stamped, typed, expected):
    bridge = add(code="two", units=TWO_UNITS)
    rows = exported(stamped=stamped)
    rows["two"] |= typed
    imported(rows)
    assert [(unit.get("design_class"), unit["spans_m"]) for unit in bridge_document(bridge)["units"]] == expected


def test_spans_that_fit_no_unit_and_an_emptied_cell_are_reported(cadastre):
    add(code="two", units=TWO_UNITS)
    rows, before = exported(), stored()
    rows["two"]["spans_m"], rows["twin"]["posted_limit_t"] = "30+30", ""
    found = causes(imported(rows))
    assert "with | between them" in found and "type (clear)" in found and stored() == before


def test_a_public_export_wipes_no_second_level_data(cadastre):
    bridge = add(code="two", units=[TWO_UNITS[0] | {"details": {"traffic_category": 2}}, TWO_UNITS[1]])
    rows = exported(for_staff=False)
    rows["two"]["units"] = rows["two"]["units"].replace("Vão", "Central")
    imported(rows)
    first, second = bridge_document(bridge)["units"]
    assert (first["details"], second["name"]) == ({"traffic_category": 2}, "Central")


def test_an_agency_s_file_brings_back_a_corrected_value_only_if_it_is_stricter(cadastre):
    text = "code,design_class,posted_limit_t\ntwin,TB-45,30"
    change(cadastre.twin, design_class="TB-24", posted_limit_t=40)()
    assert [problem.column for problem in imported(text).problems] == ["design_class", "posted_limit_t"]
    assert bridge_document(cadastre.twin).items() >= {"design_class": "TB-24", "posted_limit_t": 30}.items()


def test_apply_does_what_the_preview_showed_or_nothing(staff, cadastre):
    def worked():
        run_import(Job(target=job.pk))
        job.refresh_from_db()
        return job.status, job.report["digest"]

    rows = exported()
    rows["twin"]["posted_limit_t"], rows["bare"]["owner"] = "57", "DER"
    staff.post("/imports/", {"contents": "bridges", "file": SimpleUploadedFile("a.csv", as_csv(rows).encode())})
    job = ImportJob.objects.get()
    _, shown = worked()
    change(cadastre.twin, posted_limit_t=20)()
    before = stored()
    for _ in range(2):  # the second time from the page that still shows the first preview
        staff.post(f"/imports/{job.pk}/apply/", {"previewed": shown})
        status, digest = worked()
        assert (status, stored()) == ("previewed", before)
    assert "nothing was applied" in job.error

    change(cadastre.whole, name="Not in the way")()
    staff.post(f"/imports/{job.pk}/apply/", {"previewed": digest})
    assert (worked()[0], stored()["bare"]["owner"], stored()["twin"]["posted_limit_t"]) == ("applied", "DER", 20)
    assert f"/history/{job.report['change_set']}/undo/" in staff.get(job.get_absolute_url()).text


@pytest.mark.parametrize(("language", "word"), [("en", "(clear)"), ("pt-br", "(apagar)")])
def test_the_workbook_explains_every_column(cadastre, tmp_path, language, word):
    with translation.override(language), (tmp_path / "out.xlsx").open("wb") as stream:
        export_bridges(stream, "xlsx", Bridge.objects.all(), for_staff=True)
    table, guide = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [cell.value for cell in table[1] if len(cell.comment.text) > 4] == list(COLUMNS)
    assert any(word in (row[0] or "") for row in guide.values)
    assert read_table(tmp_path / "out.xlsx").headers == list(COLUMNS)


MACRO = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" script:language="StarBasic">
Sub Edit
  book = StarDesktop.loadComponentFromURL("{source}", "_blank", 0, Array())
  sheet = book.Sheets.getByIndex(0)
  {typing}
  Dim options(0) As New com.sun.star.beans.PropertyValue
  options(0).Name = "FilterName"
  options(0).Value = "Calc MS Excel 2007 XML"
  book.storeToURL("{target}", options())
  StarDesktop.terminate()
End Sub
</script:module>"""


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_workbook_edited_and_saved_by_libreoffice(cadastre, tmp_path):
    def soffice(*arguments):
        command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", *arguments]
        subprocess.run(command, check=True, capture_output=True, timeout=180)

    add(code="007", units=TWO_UNITS, latitude=-22.000123456789012, longitude=-47.70000000000001, notes="Um\ndois")
    source, target = tmp_path / "out.xlsx", tmp_path / "edited.xlsx"
    call_command("export_bridges", str(source))
    codes = [row[0] for row in openpyxl.load_workbook(source).active.values]
    typed = [("twin", "year_built", "1975"), ("twin", "posted_limit_t", "(clear)"), ("007", "spans_m", "12+12 | 39.5")]
    cells = [f'sheet.getCellByPosition({COLUMNS.index(n)}, {codes.index(c)}).setFormula("{v}")' for c, n, v in typed]
    soffice("--terminate_after_init")
    macro = MACRO.format(source=source.as_uri(), target=target.as_uri(), typing="\n".join(cells))
    (tmp_path / "profile/user/basic/Standard/Module1.xba").write_text(macro)
    soffice("macro:///Standard.Module1.Edit")

    change(cadastre.twin, design_class="TB-24")()
    expected = stored()
    expected["twin"]["year_built"] = 1975
    del expected["twin"]["posted_limit_t"]
    expected["007"]["units"][1]["spans_m"] = [39.5]
    report = import_bridges(read_table(target), Options(), author=IMPORTER)
    assert b"LibreOffice" in zipfile.ZipFile(target).read("docProps/app.xml")
    assert (stored(), report.updated) == (expected, 2)


def test_one_export_holds_everything_and_is_for_staff(client, staff, signed_in, cadastre):
    values = {"road": "SP-901", "design_class": "TB-36", "reason": "Drawings"}
    assert (
        signed_in("engineer").post("/api/v1/presumptions/", values, content_type="application/json").status_code == 201
    )
    assert client.get("/bridges/export.zip").status_code == 403
    assert signed_in("carrier").get("/api/v1/bridges/export.zip").status_code == 403
    archive = zipfile.ZipFile(io.BytesIO(b"".join(staff.get("/bridges/export.zip"))))

    def table(name):
        return list(csv.DictReader(io.StringIO(archive.read(f"{name}.csv").decode())))

    assert [(row["road"], row["bridge"]) for row in table("restrictions")] == [("SP-901", ""), ("", "whole")]
    assert [table("surveys")[0]["km_to"], table("presumptions")[0]["reason"]] == ["70.0", "Drawings"]
    assert archive.read(table("attachments")[1]["file"]) == b"%PDF-1.4"
    assert json.loads(table("history")[-1]["diff"])["reason"] == [None, "Drawings"]
    assert (len(table("bridges")), len(json.loads(archive.read("roads.geojson"))["features"])) == (5, 3)
