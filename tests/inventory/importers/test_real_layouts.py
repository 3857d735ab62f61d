"""Invented rows in the shapes that agencies' files have. Whatever could restrict a trip is read, or is a review."""

import json

import pytest
from django.core.management import call_command

from analysis import InputError
from inventory.importers.limits import read_limit
from inventory.models import Restriction, RoadSegment, Survey
from permits.routing.presentation.notes import RouteNotes
from permits.routing.services.planner import plan_trip
from tests.inventory.importers.conftest import counts, named, stored
from tests.permits.routing.ladder import trip


def stops(route="SP-100:0-9"):
    decision = plan_trip(trip(), route=route).decision
    findings = [*decision.findings, *(finding for bridge in decision.bridges for finding in bridge.findings)]
    return [finding.code for finding in findings if finding.stops and finding.check in ("restriction", "route")]


def only_bridge():
    (document,) = stored().values()
    return document


def messages(report):
    return " ".join(problem["message"] for problem in report["problems"])


@pytest.mark.parametrize(
    ("text", "tonnes"),
    [
        ("10.000 kg", 10),
        ("45.000 kg", 45),
        ("45,000 KG", 45),
        ("PBT 23t", 23),
        ("Peso máx.: 12,5 ton", 12.5),
        ("23.000", 23),
        ("sem restrição", None),
    ],
)
def test_a_weight_as_signs_write_it(text, tonnes):
    assert read_limit("max_gross_t", text) == tonnes


@pytest.mark.parametrize("text", ["23000", "8 t por eixo", "eixo 8 t", "4 m", "ver placa", "0"])
def test_a_weight_that_may_mean_something_else_is_not_guessed(text):
    with pytest.raises(InputError):
        read_limit("max_gross_t", text)


@pytest.mark.parametrize(
    ("header", "cell", "stopped_by"),
    [
        ("Limite de peso", "45.000 kg", "gross"),
        ("Restrição", "PBT 23t", "gross"),
        ("Limite por eixo (t)", "6", "axle"),
        ("Interditada", "Sim", "closed"),
        ("restrictions", '[{"max_tandem_t": 12}]', "axle_group"),
        ("restrictions", '[{"max_length_m": 20}]', "length"),
        ("Limite de peso", "ver placa", "needs_review"),
        ("Gabarito", "baixo", "needs_review"),
        ("Nota", "péssima", "needs_review"),
        ("Restrição", "só veículos leves", "needs_review"),
        ("restrictions", '[{"max_speed": 20}]', "needs_review"),
        ("restrictions", '[{"max_gross_t": -1}]', "needs_review"),
        ("Tipo de restrição", "peso", "needs_review"),
    ],
)
def test_a_bridges_limit_binds_or_is_a_review(run, roads, header, cell, stopped_by):
    file = f"rodovia;km;tipo;{header}\nSP-100;5;Ponte;{cell}\nSP-100;15;Ponte;\n"
    report = run(file, "--surveyed", "all")
    assert (stops(), stops("SP-100:11-20")) == ([stopped_by], [])
    assert named(report) == ([(2, header)] if stopped_by == "needs_review" else [])
    assert counts(run(file)) == [0, 0, 2, 0, 0]


def test_a_column_that_is_skipped_on_purpose_refers_nothing(run, roads):
    run("rodovia;km;Tipo de restrição\nSP-100;5;ambiental\n", "--map", "Tipo de restrição=")
    assert not Restriction.objects.exists()


def test_a_recurring_restriction_is_imported_with_its_days_and_hours(run, roads):
    weekend = {"max_length_m": 20, "weekdays": "sun,sat", "daily_from": "16:00", "daily_until": "22:00"}
    file = json.dumps([{"road": "SP-100", "km": 5, "restrictions": [weekend, weekend | {"weekdays": "mon"}]}])
    run(file)
    rows = [
        (row.max_length_m, row.weekdays, row.daily_from.hour, row.daily_until.hour) for row in Restriction.objects.all()
    ]
    assert rows == [(20, "sat,sun", 16, 22), (20, "mon", 16, 22)]
    assert (stops(), counts(run(file))) == ([], [0, 0, 1, 0, 0])


@pytest.mark.parametrize(
    ("headers", "cells", "lost", "cause"),
    [
        ("ext_m;vaos", "32;1", "spans_m", "count the spans"),
        ("vaos", "3", "spans_m", "count the spans"),
        ("ext_m;vaos", "90;30,5", "spans_m", "too little of the length"),
        ("extensao", "0,85", "length_m", "in km"),
        ("largura;gabarito", "10;8,2", "clearance_m", "a width"),
    ],
)
def test_a_guessed_column_must_be_plausible(run, roads, headers, cells, lost, cause):
    report = run(f"rodovia;km;{headers}\nSP-100;5;{cells}\n")
    assert lost not in only_bridge()
    assert cause in messages(report)


def test_grades_out_of_ten_are_not_taken_for_grades_out_of_five(run, roads):
    run("rodovia;km;nota\nSP-100;5;3\nSP-100;12;8\nSP-100;14;9\n")
    assert not any("condition" in document for document in stored().values())
    assert stops() == ["needs_review"]


def test_plausible_and_mapped_spans_are_kept(run, roads):
    run("rodovia;km;ext_m;vaos\nSP-100;5;32;30\n")
    assert (only_bridge()["length_m"], only_bridge()["spans_m"]) == (32, [30])
    run("rodovia;km;vaos\nSP-200;5;4\n", "--map", "vaos=spans_m")
    assert stored()["SP-200_005+000"]["spans_m"] == [4]


def test_an_inspection_sheet_with_short_headers(run, roads):
    run("Código ARTESP;ROD;KM + M;OBRA;Ultima Inspeção Especial;Estrutural\n7.02;SP-100;003+150;Ponte;2020;C2\n")
    expected = {"code": "7.02", "km": 3.15, "kind": "bridge", "condition": 2, "inspected_on": "2020-01-01"}
    assert expected.items() <= only_bridge().items()


def test_fields_written_in_a_placemarks_description(run, roads):
    description = "<![CDATA[<b>Nome:</b> Ponte Sintética<br><b>Extensão</b>: 25<br/>Nota: 2<br>Ver foto]]>"
    point = "<Point><coordinates>-46.95,-23.0</coordinates></Point>"
    report = run(f"<kml><Placemark><name>P1</name><description>{description}</description>{point}</Placemark></kml>")
    assert {"name": "Ponte Sintética", "length_m": 25, "condition": 2}.items() <= only_bridge().items()
    assert report["columns"]["description"] is None


def test_a_row_of_data_is_never_taken_for_the_header(run):
    with pytest.raises(InputError, match="but has 'a', 'b'"):
        run("a,b,c,d\n1,2,Planejada,Duplicada\n", command="import_roads")
    with pytest.raises(InputError, match=r"lines of the roads.*'vl_br,C,3'"):
        run('"vl_br,C,3","vl_km_inic,N,19,8","vl_km_fina,N,19,8"\n101,0,5\n', command="import_roads")


def line(start, end, latitude=-3):
    return f"LINESTRING ({-60 + 0.009 * start} {latitude}, {-60 + 0.009 * end} {latitude})"


def test_the_snv_has_ferries_and_planned_roads_that_are_built(run):
    surfaces = [("PAV", ";"), ("TRV", ";"), ("PLA", "AM-010;PAV"), ("PLA", "AM-010;PLA"), ("PLA", ";")]
    rows = [f"498;AM;{10 * n};{10 * n + 10};{a};{b};{line(10 * n, 10 * n + 10)}" for n, (a, b) in enumerate(surfaces)]
    header = "vl_br;sg_uf;vl_km_inic;vl_km_fina;ds_sup_fed;est_coinc;sup_est_co;wkt"
    run("\n".join([header, *rows]), command="import_roads")
    found = [stops(f"BR-498/AM:{km}-{km + 10}") for km in range(0, 50, 10)]
    assert found == [[], ["ferry"], [], ["planned"], ["planned"]]


def test_a_roads_unread_limit_is_a_review_until_the_file_is_corrected(run):
    file = f"road;km_start;km_end;PBT;wkt\nAA-001;0;10;{{}};{line(0, 10)}\n"
    run(file.format("ver placa"), command="import_roads")
    assert stops("AA-001:0-10") == ["needs_review"]
    run(file.format("80.000 kg"), command="import_roads")
    assert (stops("AA-001:0-10"), RoadSegment.objects.get().max_weight_t) == ([], 80)


@pytest.fixture
def measured(run):
    """On the equator 0.009° is 1.002 km. The second line comes first and the third is drawn backwards."""
    lines = [line(4, 6, 0), line(0, 4, 0), line(10, 6, 0), line(20, 21, 0)]
    return run("\n".join(["rodovia;wkt", *(f"AA-001;{wkt}" for wkt in lines)]), command="import_roads")


def test_a_layer_without_km_is_measured_and_says_so(measured):
    assert "measured along its lines" in messages(measured)
    kms = [km for pair in RoadSegment.objects.values_list("km_start", "km_end") for km in pair]
    assert kms == pytest.approx([0, 4.008, 4.008, 6.011, 6.011, 10.019, 10.219, 11.221], abs=0.002)
    assert "measured along the drawn line" in RouteNotes(plan_trip(trip(), route="AA-001:0-10")).lines()[0]
    assert stops("AA-001:9-11") == ["km_gap"]


def test_km_posts_do_not_place_a_bridge_on_a_measured_road(run, measured):
    run("rodovia;km;lat;lon\nAA-001;120;0.0001;-59.955\n", "--surveyed", "all")
    assert only_bridge()["km"] == pytest.approx(5.009, abs=0.01)
    Survey.objects.all().delete()
    assert run("rodovia;km\nAA-001;3\n", "--surveyed", "all")["surveyed_km"] == 0


def test_km_on_record_or_in_an_unknown_column_are_never_measured_over(run, roads):
    with pytest.raises(InputError, match="would replace those that SP-100 has"):
        run(f"rodovia;wkt\nSP-100;{line(0, 5)}", command="import_roads")
    with pytest.raises(InputError, match="Rename them or map them"):
        run(f"rodovia;km_a;km_b;wkt\nAA-001;3;8;{line(0, 5)}", command="import_roads")


NBI = "STATE_CODE_001,STRUCTURE_NUMBER_008,ROUTE_PREFIX_005B,ROUTE_NUMBER_005D,COUNTY_CODE_003,KILOPOINT_011,LAT_016"
NBI += ",OPEN_CLOSED_POSTED_041\n"


def test_nbi_statuses_counties_and_ragged_rows(run):
    rows = [f"99,{status},4,00012,{county:03},1,,{status}" for county, status in enumerate("ADERZK", 1)]
    report = run(NBI + "\n".join([*rows, "99,SHORT,4"]))
    assert "3 fields where the header has 8" in messages(report)
    found = [stops(f"CR-12/{county:03}:0-2") for county in range(1, 7)]
    assert [[code for code in codes if code != "km_gap"] for codes in found] == [
        [],
        *[["needs_review"]] * 4,
        ["closed"],
    ]


def test_an_nbi_km_or_grade_that_cannot_be_read_is_never_passed_over(run):
    report = run(NBI.replace("\n", ",DECK_COND_058\n") + "99,A,3,12,1,km?,,A,7\n99,B,3,12,1,2,,A,poor\n")
    assert (report["rejected"], list(stored())) == (1, ["99-B"])
    assert Restriction.objects.get().needs_review


def test_a_road_table_as_a_spreadsheet_saves_it(run):
    wkt = line(0, 5).replace(" ", "\xa0")
    report = run(
        f"rodovia;km_inicial;km_final;wkt\nAA-001;1 020,5;1 025,5;{wkt}\nTotal;1020;1025;\n", command="import_roads"
    )
    segment = RoadSegment.objects.get()
    assert (report["rejected"], segment.km_start, segment.geometry is not None) == (1, 1020.5, True)


def snbi(status, *postings):
    routes = [{"BRT02": "12", "BRT04": "3"}], [{"BRT02": "80", "BRT04": "1"}]
    features = [
        {"BF01": "H02", "BF02": "B", "BH07": 50, "BH13": 15, "Routes": routes[1]},
        {"BF01": "H01", "BF02": "C", "BH07": 10, "BH13": 99.9, "Routes": routes[0]},
        {"BF01": "W01", "BF02": "B"},
    ]
    bridge = {
        "BL01": 99,
        "BID01": "S1",
        "BG02": 105,
        "BG03": 100,
        "BG06": 30,
        "BLR01": "HL93",
        "BC01": "7",
        "BC02": "4",
    }
    bridge |= {"BLR04": "LRFR", "BLR06": 1.3, "Features": features}
    bridge |= {"SpanSets": [{"BSP01": "M01", "BSP02": 1, "BSP04": "S02", "BSP05": "1", "BSP06": "G02"}]}
    bridge["PostingStatuses"] = [{"BPS01": status, "BPS02": "20240105"}, {"BPS01": "C", "BPS02": "20200101"}]
    return json.dumps([bridge | {"PostingEvaluations": [{"BEP03": kind, "BEP04": 20} for kind in postings]}])


def test_the_snbi_is_read_from_feet_and_miles(run):
    assert run(snbi("PO"))["layout"] == "SNBI"
    bridge = only_bridge()
    expected = {"code": "99-S1", "road": "SR-12", "km": 16.093, "length_m": 32.004, "spans_m": [30.48], "condition": 2}
    assert (
        expected | {"system": "steel_girder", "scheme": "simple", "design_class": "HL-93"}
    ).items() <= bridge.items()
    assert bridge["other_crossings"] == [{"road": "I-80", "km": 80.467, "relation": "over", "clearance_m": 4.572}]
    assert [(rating["vehicle"], rating["factor"]) for rating in bridge["ratings"]] == [("HL-93", 1.3)]
    assert not Restriction.objects.exists()


@pytest.mark.parametrize(
    ("posting", "restrictions"),
    [
        (["C"], [(True, None, False)]),
        (["PP", "G"], [(False, 18.1, False)]),
        (["PP", "G", "A"], [(False, 18.1, False), (False, None, True)]),
        (["PP-T"], [(False, None, True)]),
        (["SO"], [(False, None, True)]),
    ],
)
def test_snbi_postings(run, posting, restrictions):
    run(snbi(*posting))
    assert list(Restriction.objects.values_list("closed", "max_gross_t", "needs_review")) == restrictions


def test_problems_use_peoples_words_and_new_ones_come_first(run, roads, tmp_path, capsys):
    old = "rodovia;km;extensao;sistema;esquema\nSP-100;90;;;\n"
    run(old)
    (tmp_path / "new.csv").write_text(old + "SP-100;5;100555;sem_nome;Simply supported\n")
    call_command("import_bridges", tmp_path / "new.csv")
    length, system, standing = capsys.readouterr().out.splitlines()[:3]
    assert length.startswith("Row 3, extensao: Length (m) must be between")
    assert "'sem_nome' is not one of Cable-supported, Arch" in system
    assert standing.startswith("Row 2, km: The network has no km 90")
    assert standing.endswith("(As before)")
