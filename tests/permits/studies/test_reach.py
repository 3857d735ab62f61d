import json
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from analysis import InputError
from inventory.models import Bridge, Survey
from inventory.network.snapshot import current
from inventory.services import create_bridge, save_restriction, withdraw_survey
from permits.engine.findings import RANK
from permits.studies.forms.network import ReachForm
from permits.studies.services import class_table, sweep
from permits.studies.services.reach.calculation import Reach
from tests.permits.office import DECK, SYSTEM, _point, close
from tests.permits.studies.asking import add, answer, by_code, change, name_towns, printed

RODOTREM = ("--vehicle", "rt-74-25")
SAME = ("verdict", "live_ratio", "total_ratio", "class_needed", "max_gross_t", "missing", "findings", "assumptions")


def seeded_vehicle(seed, folder):
    rng = np.random.default_rng(seed)
    loads_t, spacings_m = [6.0], []
    for _ in range(rng.integers(3, 5)):
        axles = int(rng.integers(2, 4))
        loads_t += [round(rng.uniform(7, 10.5), 1)] * axles
        spacings_m += [round(rng.uniform(3, 6), 2), *[1.3] * (axles - 1)]
    path = folder / f"{seed}.json"
    path.write_text(json.dumps({"axle_loads_t": loads_t, "spacings_m": spacings_m, "height_m": rng.uniform(4, 5.2)}))
    return path


def states(result, key="state"):
    return {(row["road"], row["km_from"], row["km_to"]): row[key] for row in result["roads"]}


@pytest.mark.parametrize(("seed", "terms"), [(1, ()), (2, ("--presume-class", "TB-36", "--escorted"))])
def test_each_bridge_gets_the_verdict_that_check_gives_it(region, tmp_path, seed, terms):
    codes = sorted(Bridge.objects.filter(code__startswith="OAE").values_list("code", flat=True))
    Bridge.objects.filter(code__in=set(codes) - set(codes[seed::5])).delete()  # a fifth of the ordinary ones will do
    options = ("--vehicle", seeded_vehicle(seed, tmp_path), *terms)
    reach, met, roads = by_code(answer("reach", *options)), {}, current().network.roads
    for road in roads.by_road:
        first, last = roads.extent(road)[0][0], roads.extent(road)[-1][1]
        for one in answer("check", *options, "--route", f"{road}:{first}-{last};{road}:{last}-{first}")["bridges"]:
            met.setdefault(one["code"], []).append(one)
    assert reach.keys() - met.keys() == {"ANTIGA"}  # it lies on no road
    for code, passages in met.items():
        assert reach[code]["verdict"] == max((one["verdict"] for one in passages), key=RANK.get), code
        assert [reach[code][key] for key in SAME] in [[one[key] for key in SAME] for one in passages], code
    assert {row["verdict"] for row in reach.values()} >= {"pass", "review", "fail"}


def test_the_weight_and_the_class_that_it_advises_pass(office, tmp_path):
    for number, values in enumerate(({"design_class": "TB-24"}, {"design_class": "TB-36", "spans_m": [30]})):
        add(f"OLD-{number}", 11 + number, **values)
    rows = by_code(answer("reach", *RODOTREM))
    assert rows["WEAK"]["max_gross_t"] == 60
    for code in ("WEAK", "OLD-0", "OLD-1"):
        gross_t = rows[code]["max_gross_t"]
        assert by_code(answer("reach", *RODOTREM, "--gross-t", gross_t))[code]["verdict"] == "pass"
        assert by_code(answer("reach", *RODOTREM, "--gross-t", gross_t + 0.5))[code]["verdict"] != "pass"
    change("UNKNOWN", design_class=rows["UNKNOWN"]["class_needed"])
    assert answer("check", *RODOTREM, "--route", "TS-001:31-40")["decision"].startswith("issue")


def test_roads_take_the_worst_of_their_bridges_and_restrictions(office):
    tomorrow = timezone.localdate() + timedelta(days=1)
    save_restriction(
        values={"road": "TS-002", "km_from": 3, "km_to": 4, "closed": True, "starts_on": tomorrow}, author=SYSTEM
    )
    result = answer("reach", *RODOTREM)
    assert states(result) == {
        ("TS-001", 0, 20): "open",
        ("TS-001", 20, 30): "closed",
        ("TS-001", 30, 40): "review",
        ("TS-002", 0, 14): "open",
        ("TS-003", 0, 14): "open",
    }
    assert result["road_km"] == {"open": 48, "conditional": 0, "review": 10, "closed": 10}
    assert states(answer("reach", *RODOTREM, "--date", tomorrow))["TS-002", 0, 14] == "closed"


def test_an_unsurveyed_road_is_open_only_to_a_vehicle_that_needs_no_permit(office):
    withdraw_survey(Survey.objects.get(road="TS-002"), author=SYSTEM)
    assert states(answer("reach", *RODOTREM))["TS-002", 0, 14] == "review"
    assert answer("reach", "--vehicle", "3c")["road_km"]["open"] == 68


def test_a_ruling_counts(office):
    office.rule("UNKNOWN")
    assert by_code(answer("reach", *RODOTREM))["UNKNOWN"]["verdict"] == "pass"


def test_a_viaduct_closes_only_the_road_that_it_carries(office):
    over = {"road": "TS-002", "km": 7, "relation": "over", "clearance_m": 6}
    add("VIADUCT", 7, road="TS-003", design_class="TB-45", posted_limit_t=20, other_crossings=[over])
    result = answer("reach", *RODOTREM)
    assert by_code(result)["VIADUCT"]["verdict"] == "fail"
    assert (states(result)["TS-002", 0, 14], states(result)["TS-003", 0, 14]) == ("open", "closed")


def test_a_bridge_with_only_coordinates_closes_its_road(office):
    longitude, latitude = _point(12)
    values = {"code": "STRAY", "longitude": longitude, "latitude": latitude, "posted_limit_t": 20, **DECK}
    create_bridge(values=values, author=SYSTEM)
    assert states(answer("reach", *RODOTREM))["TS-001", 10, 30] == "closed"


def test_towns_are_reached_as_the_router_reaches_them(office):
    name_towns(Oeste=0, Perto=24, Depois=26, Antes=33, Leste=40)

    def towns(origin):
        result = answer("reach", *RODOTREM, "--from", origin)
        return {row["town"]: (row["reached"], row["km"]) for row in result["towns"]}

    # WEAK, at km 25, is passed by the 14 km of TS-003. UNKNOWN is at km 35.
    expected = {"Perto": ("open", 24), "Antes": ("open", 37), "Depois": ("open", 38), "Leste": ("review", 44)}
    assert towns("Oeste") == {town: (state, pytest.approx(km, abs=0.2)) for town, (state, km) in expected.items()}
    for town, (_, km) in expected.items():
        assert answer("check", *RODOTREM, "--from", "Oeste", "--to", town)["length_km"] == pytest.approx(km, abs=0.2)
    close("NEXT")
    assert set(towns("Oeste").values()) == {("closed", None)}
    assert towns("TS-001:16")["Perto"][0] == "open"


def test_a_closure_in_one_direction_leaves_the_other_way_in_reach(office):
    name_towns(Oeste=0, Perto=19)
    close("NEXT", direction="increasing")
    assert answer("reach", *RODOTREM, "--from", "Oeste")["towns"][0]["reached"] == "closed"
    assert answer("reach", *RODOTREM, "--from", "Perto")["towns"][0]["reached"] == "open"


def test_a_bridge_recorded_while_the_study_runs_is_no_pass(office):
    form = ReachForm({})
    assert form.is_valid()
    tasks = Reach().split(form.params())
    add("LATE", 7, road="TS-002", design_class="TB-45")
    assert states(Reach().at_once(form.params(), tasks))["TS-002", 0, 14] == "review"


def test_a_trial_lists_what_differs_from_the_other_vehicle(office):
    result = answer("vehicle_trial", *RODOTREM, "--against", "bitrem-57")
    assert [(row["code"], row["before"], row["after"]) for row in result["changes"]] == [("WEAK", "pass", "fail")]
    assert (result["worse"], result["better"]) == (1, 0)


def test_the_class_table_counts_what_reach_passes(office, monkeypatch):
    monkeypatch.setattr(class_table, "bridge_batches", lambda: sweep.bridge_batches(3))
    add("FOOTBRIDGE", 2, relation="over", clearance_m=6)
    result = answer("class_table")
    row = next(row for row in result["vehicles"] if row["vehicle"] == "rt-74-25")
    assert (result["bridge_count"], row["TB-24"], row["TB-45"]) == (4, 2, 3)


def test_an_empty_cadastre_is_an_answer(db):
    assert answer("reach", *RODOTREM)["bridges"] == []
    assert "no bridges on record" in printed("reach", *RODOTREM)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--vehicle", "nothing"), "neither a file"),
        ((*RODOTREM, "--from", "Nowhere"), "No town"),
        ((*RODOTREM, "--gross-t", "nan"), "--gross-t"),
        ((*RODOTREM, "--presume-class", "TB-99"), "--presume-class"),
        ((*RODOTREM, "--date", "01/02/2027"), "not a date"),
        ((*RODOTREM, "--escorted", "--permit", "period"), "single-trip"),
        ((*RODOTREM, "--table", "nothing"), "table must be one of"),
        ((*RODOTREM, "--csv", "/"), "cannot be written"),
    ],
)
def test_bad_input_is_named(office, options, cause):
    with pytest.raises(InputError, match=cause):
        printed("reach", *options)
