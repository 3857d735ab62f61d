"""Each agency's headers. The rows are invented, except where a test takes the real files."""

import csv

import pytest

from analysis import InputError
from inventory.models import Bridge, Change, RoadSegment
from inventory.selectors import bridge_records, surveyed_ranges
from tests.inventory.importers.conftest import collection, counts, named, stored


def test_dnit_map_layer(run):
    text = (
        "cod_obra,descr_obra,cod_snv,br,uf,tipo_estr,tipo_obra,km_inicial,extens_m,largura_m,cod_sgo\n"
        "7,Ponte do RibeirÃ£o,x,40,MG,NÃ£o informado,Ponte de Madeira,12.5,30,8.3,060007\n"
        "8,,x,040,RJ,Laje de concreto armado,Passagem Superior,12.5,0,0,060008\n"
    )
    assert run(text)["layout"] == "DNIT OAE"
    assert stored() == {
        "060007": {"code": "060007", "name": "Ponte do Ribeirão", "road": "BR-040/MG", "km": 12.5, "kind": "bridge"}
        | {"relation": "carries", "system": "timber", "length_m": 30, "deck_width_m": 8.3},
        "060008": {"code": "060008", "road": "BR-040/RJ", "km": 12.5, "kind": "viaduct", "system": "slab"},
    }


def test_dnit_tables(run):
    run(
        "Código SGO;Identificação;Município;UF;Rodovia;Km;Natureza;Comprimento;Largura;Ano;Latitude;Longitude\n"
        "1;Igarapé;Humaitá;AM;BR-319;734,31;Ponte;25;10;1974;-7,5;-63,1\n"
    )
    report = run(
        "Código;Identificação da OAE;Via / UF / km;Extensão (m);Largura (m);Data da Vistoria;Nota Técnica\n"
        "1;Igarapé;BR-319 / AM / 734,31;25,0;10,0;03/04/2022;2\n"
    )
    assert counts(report) == [0, 1, 0, 0, 0]
    assert report["changes"][0]["diff"] == {"condition": [None, 2], "inspected_on": [None, "2022-04-03"]}
    assert Bridge.objects.values_list("road", "km", "year_built", "town").get() == (
        "BR-319/AM",
        734.31,
        1974,
        "Humaitá",
    )


def test_antt_with_spare_headers_and_a_swapped_row(run):
    text = (
        "concessionaria;tipo_de_ponte_e_similares;nome_de_ponte_e_similares;extensao;rodovia_uf_entrada;"
        "km_m_inicial_entrada;latitude_inicial_entrada;longitude_inicial_entrada;rodovia_uf_saida;km_m_inicial_saida;sobra\n"
        "VIA;Ponte;Córrego;40,5;BR-101/RJ;001+450;-22,1;-42,2;BR-101/RJ;001+450\n"
        "VIA;Viaduto;Alça;60;BR-101/RJ;002+000;-42,3;-22,2;BR-493/RJ;000+100\n"
    )
    assert named(run(text.encode("cp1252"))) == [(3, "latitude_inicial_entrada")]
    first, second = (stored()[code] for code in ("BR-101-RJ_001+450", "BR-101-RJ_002+000"))
    assert (first["name"], first["owner"], first["latitude"], first["length_m"]) == ("Córrego", "VIA", -22.1, 40.5)
    assert "other_crossings" not in first and "latitude" not in second
    assert second["other_crossings"] == [{"road": "BR-493/RJ", "km": 0.1}]


def test_snv_keeps_states_and_bypasses_apart(run):
    def feature(code, surface, shared):
        properties = {"vl_br": code[:3], "sg_uf": code[4:6], "vl_codigo": code, "vl_km_inic": 0, "vl_km_fina": 9}
        geometry = {"type": "LineString", "coordinates": [(-44, -22), (-44.1, -22)]}
        return {"properties": properties | {"ds_sup_fed": surface, "ds_coinc": shared}, "geometry": geometry}

    text = collection(
        feature("116BSP0010", "DUP", "116BSP0010;381BSP0030"),
        feature("116BRJ0010", "PLA", "116BRJ0010"),
        feature("116CSP1005", "PAV", None),
    )
    run(text, command="import_roads")
    assert set(RoadSegment.objects.values_list("road", "planned", "divided")) == {
        ("BR-116/SP", False, True),
        ("BR-116/RJ", True, False),
        ("BR-116/SP C1", False, False),
    }
    assert RoadSegment.objects.get(road="BR-116/SP").shared_with == ["BR-381/SP"]
    with pytest.raises(InputError, match="roads, not bridges"):
        run(text)


def test_nbi_closure_apostrophe_and_clearance(run):
    text = (
        "STATE_CODE_001,STRUCTURE_NUMBER_008,ROUTE_PREFIX_005B,ROUTE_NUMBER_005D,FACILITY_CARRIED_007,"
        "KILOPOINT_011,LAT_016,LONG_017,OPEN_CLOSED_POSTED_041,VERT_CLR_OVER_MT_053\n"
        "42,  77,1,00080,'O'HARA RD, NORTH',3.5,40300000,076150000,K,4.2\n"
    )
    run(text)
    (record,) = bridge_records().values()
    assert (record.code, record.name, record.road, record.km) == ("42-77", "O'HARA RD, NORTH", "I-80", 3.5)
    assert (record.latitude, record.longitude, record.crossings[0].clearance_m) == (40.5, -76.25, 4.2)
    assert record.restrictions[0].closed


def test_real_nbi(run, real_data):
    assert counts(run(real_data / "nbi-pa-2022-sample.txt")) == [24, 0, 0, 0, 0]
    bridge = stored()["42-000000000000002"]
    assert (bridge["road"], bridge["km"], bridge["spans_m"], bridge["design_class"]) == ("US-15", 1.918, [29.9], "HS25")
    assert stored()["42-1PA0099"]["latitude"] == pytest.approx(40 + 14 / 60 + 30.10 / 3600)
    assert stored()["42-1PA0099"]["inspected_on"] == "2021-07-01"


def test_real_sao_paulo(run, real_data):
    assert counts(run(real_data / "der-sp-roads.zip", command="import_roads")) == [4782, 0, 0, 0, 0]
    assert RoadSegment.objects.filter(planned=True, host_road="").count() == 46
    path = real_data / "der-sp-bridges.csv"
    report = run(path, "--surveyed", "DER")
    assert counts(report) == [1839, 0, 0, 35, 0]
    with path.open(encoding="utf-8") as stream:
        rows = {tuple(row) for row in list(csv.reader(stream))[1:]}
    expected = sorted((row[2].replace(" ", "-"), float(row[3].replace(",", "."))) for row in rows)
    assert sorted(Bridge.objects.values_list("road", "km")) == expected
    assert Bridge.objects.filter(relation="over").count() == sum(row[5] == "Passarela" for row in rows)
    assert Bridge.objects.values_list("length_m", "km_end").get(road="SP-304", km=359.751) == (None, None)
    assert 0 < report["unplaced"] == Bridge.objects.filter(geometry=None).count() < 60
    assert surveyed_ranges()["SP-461"]
    changes = Change.objects.count()
    assert counts(run(path, "--surveyed", "DER")) == [0, 0, 1839, 35, 0]
    assert Change.objects.count() == changes
