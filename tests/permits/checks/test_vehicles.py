import json
import math

import pytest

from analysis import InputError
from permits.engine.vehicles import catalogue, load_vehicle, parse_vehicle

TRUCK = {"name": "Caminhão", "axle_loads_t": [6, 8.5, 8.5], "spacings_m": [5, 1.3]}


def test_defaults_are_filled_in_and_named():
    truck = parse_vehicle(TRUCK)
    assert (truck.length_m, truck.width_m, truck.height_m, truck.tyres, truck.units) == (8.7, 2.6, 4.4, (2, 4, 4), 1)
    assert {"height_m", "tyres"} <= set(truck.defaulted) and "name" not in truck.defaulted
    assert truck.as_dict() == TRUCK


@pytest.mark.parametrize("name", catalogue())
def test_the_catalogue_survives_json_and_its_units_are_those_one_would_guess(name):
    spec = catalogue()[name]
    assert parse_vehicle(json.loads(json.dumps(spec.as_dict()))) == spec
    if name != "prancha-96":
        assert parse_vehicle(spec.as_dict() | {"units": None}).units == min(spec.units, 3)


def test_the_studys_vehicles_have_their_legal_loads():
    weights = {name: load_vehicle(name).gross_t() for name in ("RT 74/20", "rt-74-25", "bt_74_25", "bb-48-14")}
    assert list(weights.values()) == [74, 74, 74, 48.5]


def test_kilonewtons_convert_by_the_policy_and_scale_alike():
    truck = parse_vehicle({"axle_loads_kn": [60, 120], "spacings_m": [4]})
    assert truck.gross_t(10) == 18 and truck.gross_t(9.80665) == pytest.approx(18.355, abs=1e-3)
    assert truck.with_gross_t(9).axle_loads_kn == (30, 60)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"axle_loads_t": [6, -8.5, 8.5]}, "axle_loads_t must be between"),
        ({"axle_loads_t": [6, 0, 8.5]}, "axle_loads_t must be between"),
        ({"axle_loads_t": [6, math.nan, 8.5]}, "not nan"),
        ({"axle_loads_t": [6000, 8500, 8500]}, "not 6000"),
        ({"axle_loads_t": [6, True, "heavy"]}, "must be a number"),
        ({"axle_loads_t": [6, "8.500", 8.5]}, "must be a number"),
        ({"axle_loads_t": []}, "at least one axle"),
        ({"axle_loads_t": None}, "Give the axle loads once"),
        ({"axle_loads_kn": [60, 85, 85]}, "Give the axle loads once"),
        ({"spacings_m": [5]}, "3 axles need 2 spacings"),
        ({"spacings_m": "5;1.3"}, "must be a list"),
        ({"height_m": math.inf}, "height_m must be between"),
        ({"heigth_m": 5}, "Did you mean height_m"),
        ({"length_m": 6}, "add up to 6.3 m"),
        ({"tyres": [2, 4]}, "each of the 3 axles"),
        ({"tyres": [2, 4, 5]}, "tyres must be one of"),
        ({"units": 1.5}, "whole number"),
        ({"cargo": ["soy"]}, "cargo must be one of"),
        ({"trailer": "no"}, "true, false"),
        ({"gauge_m": 3}, "more than width_m"),
        ({"name": 7}, "must be text"),
    ],
)
def test_bad_vehicles_are_refused_by_name(change, cause):
    with pytest.raises(InputError, match=cause):
        parse_vehicle(TRUCK | change)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = json.dumps(TRUCK | {"spacings_m": ["5", "1,3"]}, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    (tmp_path / "truck.json").write_bytes(text.encode(encoding))
    assert load_vehicle(str(tmp_path / "truck.json")) == parse_vehicle(TRUCK)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not valid JSON"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x81\x00", "not a text file"),
        (b"[1, 2]", "must be an object"),
        (b'{"height_m": 5, "height_m": 4}', "'height_m' twice"),
        (b"[" * 100_000, "not valid JSON"),
        (b" " * 1_000_001, "limit of 1 MB"),
    ],
    ids=["empty", "zip", "list", "repeated", "nested", "large"],
)
def test_a_file_that_is_not_a_vehicle_is_refused(tmp_path, content, cause):
    (tmp_path / "truck.json").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        load_vehicle(str(tmp_path / "truck.json"))


def test_a_folder_or_an_unknown_name_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        load_vehicle(str(tmp_path))
    with pytest.raises(InputError, match="rt-74-25"):
        load_vehicle("rodotrem")
