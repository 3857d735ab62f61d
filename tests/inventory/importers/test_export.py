import io

import openpyxl
import pytest
from django.core.management import call_command

from analysis import InputError
from inventory.exporters.bridges import FORMATS, export_bridges
from inventory.importers.attached import attached_to
from inventory.models import Bridge
from inventory.services import Author, create_bridge, save_inspection, save_restriction
from tests.inventory.importers.conftest import counts, stored

AWKWARD = [
    {"code": "007", "name": "=1+1", "road": "SP-100", "km": 1.005, "length_m": 12.345, "condition": 0}
    | {"notes": 'Linha "um",\nlinha dois', "spans_m": [1.125, 10.125], "cantilevers_m": [0, 0], "hinges_m": []}
    | {"skew_deg": -30, "posted_limit_t": 44.5, "stiffness": [[0, 1], [5, 2]], "details": {"traffic_category": 2}},
    {"code": "-1", "name": "'@quoted", "road": "BR-116/MG", "km": 1050, "km_end": 1049.9, "kind": "bridge"}
    | {"latitude": -19.123456789, "longitude": -43.5, "direction": "increasing", "owner": "N/A", "spans_m": [20]}
    | {"prestressed": True, "fill_depth_m": 1.125},
    {"code": "NA", "name": "-", "road": "SP-100", "km": 10, "length_m": 60, "relation": "carries"}
    | {"units": [{"name": "Acesso", "system": "slab"}, {"design_class": "TB-45", "spans_m": [40]}]}
    | {"other_crossings": [{"road": "SP-200", "km": 10, "relation": "over", "clearance_m": 4.8}]},
    {"code": "point", "latitude": -10, "longitude": -50, "kind": "culvert", "name": "Bueiro São José"}
    | {"fill_depth_m": 0, "prestressed": False, "year_strengthened": 2001, "design_roadway_width_m": 7.2},
]


@pytest.fixture
def bridges(roads):
    author = Author.command()
    first, *_ = [create_bridge(values=values, author=author) for values in AWKWARD]
    save_restriction(values={"bridge": first, "max_axle_t": 8, "ends_on": "2030-01-01"}, author=author)
    nights = {"weekdays": "fri,sat", "on_holidays": True, "daily_from": "22:00", "daily_until": "05:00"}
    limits = {"max_length_m": 20, "max_axle_group_t": 17, "applies_to": "combination", "note": "Meia pista"}
    save_restriction(values={"bridge": first, **nights, **limits}, author=author)
    inspection = {"inspected_on": "2024-05-01", "grade": 0, "next_due_on": "2024-08-01", "notes": "Segredo"}
    save_inspection(values=inspection | {"bridge": first}, author=author)


def everything():
    attached = attached_to()
    derived = Bridge.objects.values_list("code", "pk", "placement", "inspection_due_on", "geometry")
    return stored(), {code: (attached.get(pk), *rest) for code, pk, *rest in derived}


@pytest.mark.parametrize("ending", FORMATS)
def test_export_then_import_loses_nothing(run, bridges, tmp_path, ending):
    before, path = everything(), tmp_path / f"out.{ending.upper()}"
    call_command("export_bridges", str(path))
    assert run(path)["changes"] == []
    Bridge.objects.all().delete()
    assert counts(run(path)) == [4, 0, 0, 0, 0]
    assert everything() == before


@pytest.mark.parametrize("ending", FORMATS)
def test_an_empty_cadastre_exports(db, ending):
    export_bridges(stream := io.BytesIO(), ending, Bridge.objects.all(), for_staff=True)
    assert stream.getvalue()


def test_a_formula_stays_text(bridges, tmp_path, capsysbinary):
    call_command("export_bridges", str(tmp_path / "out.xlsx"))
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    call_command("export_bridges", "-")
    assert b"007,'=1+1,SP-100" in capsysbinary.readouterr().out


@pytest.mark.parametrize("path", ["/bridges/export.csv", "/api/v1/bridges/export.geojson"])
def test_the_public_gets_no_inspection_notes_and_a_closed_inventory_nothing(
    bridges, client, admin_client, settings, path
):
    public = b"".join(client.get(path))
    assert b"2024-08-01" in public and b"Segredo" not in public
    assert b"Segredo" in b"".join(admin_client.get(path))
    assert b"=1+1" not in b"".join(client.get(path, {"road": "BR-116/MG"}))
    settings.PUBLIC_INVENTORY = False
    assert client.get(path).status_code in (302, 401, 403)


def test_bad_targets(db, tmp_path):
    with pytest.raises(InputError, match="must end in"):
        call_command("export_bridges", str(tmp_path / "out.pdf"))
    with pytest.raises(InputError, match="cannot be written"):
        call_command("export_bridges", str(tmp_path / "absent" / "out.csv"))
