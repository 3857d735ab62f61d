import csv
import io
import json

import pytest
from django.core.management import call_command
from pyproj import Transformer

from analysis import InputError
from inventory.models import Bridge, Change, Crossing
from inventory.revision import revision
from inventory.selectors import surveyed_ranges
from inventory.services import Author, save_inspection, update_bridge
from inventory.signals import cadastre_changed
from tests.inventory.importers.conftest import counts, named, stored

TWINS = ["SP 100,5,5.009,Ponte,9", "SP 100,5,5.019,Ponte,19", "SP 100,5,5,Passarela,0"]


def twins(rows):
    return "\n".join(["road,km,km_end,Tipo,length_m", *rows])


def test_every_row_is_accounted_for(run, roads, tmp_path):
    text = (
        "road,km,length_m,design_class\n"
        "SP 100,1,20,TB-45\n"
        "SP 100,1,20,TB-45\n"  # repeated
        "SP 100,2,100555,Classe 99\n"  # kept, with two values unknown
        "SP 100,3,20\n"  # too few fields
        "SP 100,4,5,20,TB-45\n"  # too many
        "=SP(),perto,20,TB-45\n"
        "SP 100,25,20,TB-45\n"  # beyond the road's end
    )
    report = run(text, "--rejected", str(tmp_path / "rejected.csv"))
    assert counts(report) == [3, 0, 0, 1, 3]
    assert set(named(report)) == {(4, "length_m"), (4, "design_class"), (5, None), (6, None), (7, "km"), (8, "km")}
    assert stored()["SP-100_002+000"] == {"code": "SP-100_002+000", "road": "SP-100", "km": 2}
    assert Crossing.objects.get(road="SP-100", km=25).bridge.placement == "unplaced"
    rejected = list(csv.reader((tmp_path / "rejected.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rejected] == ["row", "5", "6", "7"]
    assert rejected[3][1] == "km" and "'perto' is not a km" in rejected[3][2] and rejected[3][3] == "'=SP()"


def test_a_dry_run_and_a_second_import_change_nothing(run, roads):
    start = revision()
    assert counts(run(twins(TWINS), "--dry-run", "--surveyed", "all")) == [3, 0, 0, 0, 0]
    assert (stored(), surveyed_ranges(), revision()) == ({}, {}, start)
    run(twins(TWINS), "--surveyed", "all")
    state = stored(), Change.objects.count(), revision()
    assert counts(run(twins(TWINS), "--surveyed", "all")) == [0, 0, 3, 0, 0]
    assert (stored(), Change.objects.count(), revision()) == state


def test_derived_codes_survive_order_corrections_and_new_neighbours(run):
    run(twins(TWINS))
    first = stored()
    Bridge.objects.all().delete()
    run(twins(reversed(TWINS)))
    assert stored() == first
    assert counts(run(twins([TWINS[0], "SP 100,5,5.021,Ponte,21", TWINS[2]]))) == [0, 1, 2, 0, 0]
    assert stored().keys() == first.keys()
    before = stored()
    assert counts(run(twins(["SP 100,5,5.001,Ponte,1", TWINS[0], "SP 100,5,5.021,Ponte,21"]))) == [1, 0, 2, 0, 0]
    assert stored().items() > before.items()


def test_a_row_that_fits_two_bridges_changes_neither(run):
    run(twins(TWINS[:2]))
    report = run("road,km,design_class\nSP 100,5,TB-45")
    assert "could be any of" in report["problems"][-1]["message"]
    assert Bridge.objects.filter(length_m__isnull=False, design_class="").count() == 2


def test_a_repeated_code_loses_no_structure(run):
    rows = ["A,SP 100,1,10", "A,SP 100,2,20"]
    assert counts(run("\n".join(["code,road,km,length_m", *rows]))) == [2, 0, 0, 0, 0]
    assert counts(run("\n".join(["code,road,km,length_m", *reversed(rows)]))) == [0, 0, 2, 0, 0]
    assert {code: bridge["km"] for code, bridge in stored().items()} == {"A": 1, "A_2": 2}


def test_importing_again_wipes_nothing_and_leaves_history(run):
    run("code,road,km,Tipo,length_m,design_class,year_built\nA,SP 100,1,Ponte,20,TB-36,1970")
    bridge = Bridge.objects.get()
    update_bridge(bridge, changes={"spans_m": [20], "relation": "over"}, author=Author.command())
    before = stored()["A"]
    assert counts(run("code,Tipo,length_m,design_class,year_built\nA,Ponte,,TB-45,antigo")) == [0, 1, 0, 0, 0]
    assert stored()["A"] == before | {"design_class": "TB-45"}
    change = bridge.changes.first()
    assert (change.source, change.note, change.diff) == ("import", "upload", {"design_class": ["TB-36", "TB-45"]})
    assert change.author


def test_an_old_file_does_not_undo_an_inspection(run):
    text = "code,road,km,condition\nA,SP 100,1,4"
    run(text)
    values = {"bridge": Bridge.objects.get(), "inspected_on": "2024-05-01", "grade": 1}
    save_inspection(values=values, author=Author.command())
    assert named(run(text)) == named(run("code,condition,inspected_on\nA,4,01/05/2020")) == [(2, "condition")]
    assert stored()["A"]["condition"] == 1
    run("code,condition,inspected_on\nA,4,01/05/2025")
    assert stored()["A"]["condition"] == 4


def test_values_that_contradict_each_other_are_both_left_out(run):
    report = run("code,road,km,deck_width_m,roadway_width_m,spans_m\nA,SP 100,1,8,12,20+24+20")
    assert named(report) == [(2, "deck_width_m"), (2, "roadway_width_m")]
    assert stored()["A"] == {"code": "A", "road": "SP-100", "km": 1, "spans_m": [20, 24, 20]}


def test_the_rest_of_the_file_settles_a_thousands_mark(run):
    assert named(run("code;road;km;length_m\nA;SP 100;1;1.216")) == [(2, "length_m")]
    run("code;road;km;length_m\nA;SP 100;1,5;1.216")
    assert stored()["A"]["length_m"] == 1216


def test_json_of_the_wrong_shape_is_left_out(run):
    inspection = {"inspected_on": "2020-01-01", "grade": 3, "notes": "\ud800"}
    report = run(json.dumps({"road": "SP 1", "km": 1, "units": 2, "inspections": [inspection]}))
    assert sorted(named(report)) == [(1, "inspections"), (1, "units")]
    assert stored() == {"SP-001_001+000": {"code": "SP-001_001+000", "road": "SP-001", "km": 1}}


def test_a_failure_halfway_leaves_nothing(run):
    def fail(**_):
        raise RuntimeError

    cadastre_changed.connect(fail)
    try:
        with pytest.raises(RuntimeError):
            run(twins(TWINS))
    finally:
        cadastre_changed.disconnect(fail)
    assert not stored() and not Change.objects.exists()


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("SP 100,5,-46.95,-23", "swapped"),
        ("SP 999,5,-46.95,-23", "swapped"),
        ("SP 100,5,23,46.95", "minus sign"),
        ("SP 100,5,-23,", "both or neither"),
        ("SP 100,5,-23,-246", "not on the globe"),
    ],
)
def test_wrong_coordinates_are_named_and_left_out(run, roads, cells, cause):
    report = run(f"road,km,latitude,longitude\n{cells}")
    assert cause in report["problems"][0]["message"]
    assert Bridge.objects.get().latitude is None


@pytest.mark.parametrize(("zone", "options"), [("23S", []), ("23K", []), ("", ["--crs", "31983"]), ("", [])])
def test_utm(run, roads, zone, options):
    easting, northing = Transformer.from_crs(4326, 31983, always_xy=True).transform(-46.95, -23)
    run(f"road,km,UTM E,UTM N,Fuso\nSP 100,5,{easting:.2f},{northing:.2f},{zone}", *options)
    assert Bridge.objects.values_list("longitude", "latitude").get() == pytest.approx((-46.95, -23), abs=1e-6)


def test_a_point_gets_the_address_of_every_road_under_it(run, roads):
    text = "name,Tipo,latitude,longitude\nOn,Ponte,-23.0001,-46.95\nJunction,Ponte,-23,-46.9\nAway,Ponte,-22.5,-46"
    assert named(run(text)) == [(4, None)]
    assert set(Crossing.objects.values_list("bridge__name", "road", "km", "relation")) == {
        ("On", "SP-100", 5, "carries"),
        ("Junction", "SP-100", 10, "unknown"),
        ("Junction", "SP-200", 10, "unknown"),
        ("Away", "", None, "carries"),
    }
    assert counts(run(text)) == [0, 0, 3, 0, 0]


def test_one_row_can_carry_a_road_and_pass_over_another(run):
    run("road,km,over_road,over_km,clearance_m\nSP 100,10,SP 200,10.5,4.8")
    assert list(Crossing.objects.values_list("road", "km", "relation", "clearance_m")) == [
        ("SP-100", 10, "carries", None),
        ("SP-200", 10.5, "over", 4.8),
    ]


def test_survey_is_declared_and_never_inferred(run, roads):
    text = "road,km\nSP 100,1\nSP 300,1"
    run(text)
    assert surveyed_ranges() == {}
    with pytest.raises(InputError, match="'Concessionária', 'DER'"):
        run(text, "--surveyed", "DNER")
    run(text, "--surveyed", "der")
    assert surveyed_ranges() == {"SP-100": [(0, 20)], "SP-200": [(0, 20)]}


@pytest.mark.parametrize(
    ("row", "surveyed"),
    [
        ("SP 100,?,9", {"SP-200"}),
        ("SP 100,2", {"SP-200"}),
        (",2,9", set()),
        ("Total,1,9", {"SP-100", "SP-200"}),
        ("Fonte: DER", {"SP-100", "SP-200"}),
    ],
)
def test_a_road_with_a_rejected_row_is_not_surveyed(run, roads, row, surveyed):
    run(f"road,km,length_m\nSP 200,1,9\n{row}", "--surveyed", "DER")
    assert surveyed_ranges().keys() == surveyed


def test_rows_that_trips_would_not_find_do_not_clear_a_road(run, roads):
    with pytest.raises(InputError, match="no rows"):
        run("road,km\n", "--surveyed", "DER")
    run("road,km\nRodovia Velha,1\n", "--surveyed", "DER")
    assert surveyed_ranges() == {}
    run("N,road,km\n1,SP 200,1\n2,100,1\n", "--surveyed", "DER")
    assert list(surveyed_ranges()) == ["SP-200"]


def test_a_mapping_is_saved_and_used_again(run):
    text = "Trecho,Marco,Largura\nSP 100,1,8"
    with pytest.raises(InputError, match="'Trecho', 'Marco'"):
        run(text)
    run(
        text, "--map", "Trecho=road", "--map", "marco=km", "--map", "Largura=roadway_width_m", "--save-mapping", "Nosso"
    )
    run("MARCO,TRECHO,LARGURA\n2,SP 100,7", "--mapping", "Nosso")
    assert [(b["km"], b["roadway_width_m"]) for b in stored().values()] == [(1, 8), (2, 7)]
    for pair, cause in (("Marco=kilometre", "must be one of"), ("Nada=km", "no column"), ("Marco", "COLUMN=FIELD")):
        with pytest.raises(InputError, match=cause):
            run(text, "--map", pair)


def test_the_summary_shows_no_control_characters(db, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps([{"road": "SP 1", "km": 1, "\x1b[2J": 1}]))
    call_command("import_bridges", str(tmp_path / "a.json"), stdout=(output := io.StringIO()))
    assert "1 created" in output.getvalue() and "\x1b" not in output.getvalue()
