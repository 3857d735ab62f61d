import pytest
from django.core.files.base import ContentFile

from analysis import InputError
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.models import FleetVehicle
from permits.office.forms.vehicle import VehicleForm, initial_of, reshaped
from permits.office.selectors.limits import limits_of
from permits.office.services.fleet_files import export_fleet, import_fleet

SHEET = """Frota de exemplo;;;;;;;
Nome;Modelo;Placas;RENAVAM;Cargas por eixo;Comprimento (m);Altura;Motorista
Caminhão 1;2C;abc-1234;639884962;6 + 9,5;;4,1;x
=Bitrem;bitrem-57;AAA1A11 / BBB2B22 / CCC3C33;;;;;
=Bitrem;bitrem-57;AAA1A11 / BBB2B22 / CCC3C33;;;;;
Alto;2c;DDD4D44;;;;#N/A;
Curto;2c;EEE5E55;;;3;;
Sem placa;2c;12345;;;;;
"""


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_a_fleet_is_imported_as_a_spreadsheet_saves_it(office, encoding):
    def imported(**options):
        return import_fleet(by=office.rival, file=ContentFile(SHEET.encode(encoding)), **options)

    fleet = FleetVehicle.objects.visible_to(office.rival)
    assert (imported(dry_run=True).created, fleet.count()) == (2, 0)
    report = imported()
    assert (report.created, report.duplicates, report.rejected) == (2, 1, 3)
    assert [(problem.row, problem.column) for problem in report.problems] == [
        (None, "Motorista"),
        (6, "Altura"),
        (7, None),
        (8, "Placas"),
    ]
    truck = fleet.get(name="Caminhão 1")
    assert (truck.spec["axle_loads_t"], truck.spec["height_m"]) == ([6, 9.5], 4.1)
    assert truck.units == [{"plate": "ABC1234", "renavam": "00639884962", "tare_t": None}]
    assert imported().unchanged == 2
    exported = export_fleet(fleet)
    assert b"\n'=Bitrem," in exported
    again = import_fleet(by=office.rival, file=ContentFile(exported))
    assert (again.unchanged, again.problems) == (2, [])


def test_a_file_that_is_no_fleet_is_refused(office):
    with pytest.raises(InputError, match="needs the columns"):
        import_fleet(by=office.carrier, file=ContentFile(b"road,km\nSP-1,3\n"))


def test_limits_group_by_group(db):
    limits = limits_of(parse_vehicle({"axle_loads_t": [6, 9, 9], "spacings_m": [4.796, 1.3]}))
    assert [(g["load_t"], g["limit_t"], g["exceeded"]) for g in limits["groups"]] == [(6, 6, False), (18, 17, True)]
    # Formula B for three axles in 20 ft is 51,000 lb, or 226.9 kN.
    assert next(run["limit_t"] for run in limits["runs"] if run["first"] == 1 and run["last"] == 3) == pytest.approx(
        22.69, abs=0.01
    )


def test_the_editor_adds_and_removes_rows_and_keeps_what_was_typed():
    typed = initial_of(catalogue()["3c"], "Truck") | {"load_3": "7,5", "plate_1": "abc1d23"}
    form = VehicleForm(reshaped(reshaped(typed, "add-axle"), "remove-axle-2"))
    assert form.is_valid()
    assert (form.spec()["axle_loads_t"], form.spec()["spacings_m"]) == ([6, 7.5, 7.5], [1.3, 1.3])
    assert VehicleForm(reshaped(typed, "add-unit")).units == 2
