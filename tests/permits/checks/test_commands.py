import csv
import json
import re
from io import StringIO
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import call_command

from inventory.importers.roads import import_segments
from tests.permits.checks.cases import GIRDERS
from tests.permits.office import SYSTEM, lay_roads
from travessia import cli

CARRAPATO = str(settings.FIXTURES_DIR / "bridges" / "carrapato.json")
TRUCK = {"axle_loads_t": [6, 10], "spacings_m": [4]}


def printed(*arguments):
    call_command(*arguments, stdout=(out := StringIO()))
    return out.getvalue()


def checked(route, *options):
    return json.loads(printed("check", "--vehicle", "rt-74-25", "--route", route, *options, "--json"))


@pytest.fixture
def refusal(capsys, monkeypatch):
    """Runs the real entry point, expects exit 2 with nothing on standard output, and gives the cause."""
    monkeypatch.setattr(cli, "_prepare_database", lambda: None)
    monkeypatch.setattr("django.db.connections.close_all", lambda: None)

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            cli.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert (stopped.value.code, out) == (2, "") and "Traceback" not in err
        return err

    return run


def saved(tmp_path, content, name="file.json"):
    (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return str(tmp_path / name)


def test_analyze_gives_the_json_of_the_interface_without_a_database():
    result = json.loads(printed("analyze", "--bridge", CARRAPATO, "--vehicle", "rt-74-20", "--json"))
    assert {"code", "road", "km", "class_needed", "missing", "assumptions", "conditions"} <= result.keys()
    assert result["live_ratio"] > result["total_ratio"] > 1.03 and 0 < result["max_gross_t"] < 74
    assert result["peaks"].keys() == {"sagging", "hogging", "shear"}
    assert all({"check", "outcome", "message"} <= finding.keys() for finding in result["findings"])


def test_analyze_prints_the_reason_and_then_the_weight_that_passes():
    *_, reason, remedy = printed("analyze", "--bridge", CARRAPATO, "--vehicle", "rt-74-20", "--details").splitlines()
    assert "Carrapato, TB-36: " in reason and remedy.startswith("It would pass at a gross weight of up to ")


def test_names_stay_text_in_the_terminal(tmp_path):
    path = saved(tmp_path, GIRDERS | {"name": "[/red] :truck: \x1b[2J{km}"})
    text = printed("analyze", "--bridge", path, "--vehicle", "2c")
    assert "[/red] :truck:" in text and "{km}" in text and "\x1b" not in text


@pytest.mark.parametrize(
    ("bridge", "vehicle", "options", "cause"),
    [
        (GIRDERS, TRUCK | {"axle_loads_t": [6, -10]}, [], "axle_loads_t must be between"),
        (GIRDERS, TRUCK | {"spacings_m": [4, 1]}, [], "2 axles need 1 spacings"),
        (GIRDERS, '{"axle_loads_t": [6, NaN], "spacings_m": [4]}', [], "not nan"),
        (GIRDERS, "road;km\nSP-461;44", [], "not valid JSON"),
        (GIRDERS, GIRDERS, [], "A vehicle has no field"),
        (TRUCK, TRUCK, [], "not a field of a bridge"),
        ("[]", TRUCK, [], "one JSON object"),
        ('{"spans_m": [NaN]}', TRUCK, [], "spans_m must be between"),
        (GIRDERS | {"design_class": "TB-99"}, TRUCK, [], "not a design class"),
        (GIRDERS | {"scheme": "gerber", "hinges_m": [10]}, TRUCK, [], "unstable"),
        (GIRDERS | {"scheme": "gerber", "hinges_m": [10], "cantilevers_m": None}, TRUCK, [], "unstable"),
        (GIRDERS, TRUCK, ["--date", "2027-02-29"], "not a date"),
        (GIRDERS, TRUCK, ["--presume-class", "strong"], "not a design class"),
        (GIRDERS, TRUCK, ["--policy", "france"], "no policy 'france'"),
        (GIRDERS, TRUCK, ["--set", "speed=3"], "no key 'speed'"),
        (GIRDERS, TRUCK, ["--escorted", "--permit", "period"], "single-trip permit"),
    ],
)
def test_analyze_refuses_bad_input(refusal, tmp_path, bridge, vehicle, options, cause):
    files = ("--bridge", saved(tmp_path, bridge, "bridge.json"), "--vehicle", saved(tmp_path, vehicle))
    assert cause in refusal("analyze", *files, *options, "--json")


def test_check_on_a_small_network(db, refusal):
    lay_roads()
    import_segments([{"road": "TS-009", "km_start": 0, "km_end": 9, "planned": True, "geometry": None}], author=SYSTEM)
    result = checked("ts 1:40-0")
    assert (result["decision"], result["route"]) == ("deny", [{"road": "TS-001", "km_from": 40, "km_to": 0}])
    assert [bridge["code"] for bridge in result["bridges"]] == ["UNKNOWN", "WEAK", "NEXT", "GOOD"]
    planned = checked("TS-009:1-5")
    assert planned["decision"] == "deny" and "planned" in [finding["code"] for finding in planned["findings"]]
    lines = printed("check", "--vehicle", "rt-74-25", "--route", "TS-001:0-30").splitlines()
    assert any("WEAK" in line and "Fail" in line and "posted limit is 60 t" in line for line in lines)
    around = json.loads(printed("check", "--vehicle", "rt-74-25", "--from", "TS-001:18", "--to", "TS-001:32", "--json"))
    assert around["decision"] == "issue" and "TS-003" in [leg["road"] for leg in around["route"]]
    for arguments, cause in (
        (["--route", "XX-999:0-5"], "no road XX-999"),
        (["--route", "TS-001:0-500"], "has no km 500"),
        (["--route", "TS-001"], "not a leg"),
        (["--route", "TS-001:0-5", "TS-002:0-5"], "Put quotes"),
        ([], "route"),
    ):
        assert cause in refusal("check", "--vehicle", "rt-74-25", *arguments)
    assert "--vehicle" in refusal("check", "--route", "TS-001:0-5")


def test_check_alone_is_still_djangos():
    assert "no issues" in printed("check")


def test_the_catalogue_and_the_policy_can_be_listed_and_copied(tmp_path):
    assert "bitrem-57" in printed("vehicles")
    copies = (saved(tmp_path, printed("vehicles", "rt-74-20")), saved(tmp_path, printed("policy", "--toml"), "p.toml"))
    analyze = ("analyze", "--bridge", CARRAPATO, "--json", "--vehicle")
    assert printed(*analyze, copies[0], "--policy", copies[1]) == printed(*analyze, "rt-74-20")
    assert any("tandem_t" in line and "CONTRAN 882/2021" in line for line in printed("policy").splitlines())
    assert printed("policy", copies[1], "--toml") == printed("policy", "BRAZIL", "--toml")
    in_capitals = ("--policy", "US-Federal", "--set", "Weight_Tolerance=0.1")
    assert json.loads(printed(*analyze, "RT-74-20", *in_capitals))["policy"] == "us-federal"


def test_the_real_trips_of_sao_paulo(db, real_data):
    printed("import_roads", str(real_data / "der-sp-roads.zip"))
    printed("import_bridges", str(real_data / "der-sp-bridges.csv"), "--surveyed", "DER")
    # By length alone, any of these bridges may have a cantilever that just holds a tandem.
    assert checked("SP-461:44-165", "--presume-class", "TB-45")["decision"] == "refer"
    no_stubs = ("--vehicle", "rt-74-30", "--set", "min_cantilever_m=1.5")
    strong = checked("SP-461:44-165", "--presume-class", "TB-45", *no_stubs)
    assert strong["decision"] == "issue" and any("TB-45" in text for text in strong["assumptions"])
    with (real_data / "der-sp-bridges.csv").open(encoding="utf-8") as table:
        rows = {tuple(row) for row in csv.reader(table) if row[2] == "SP 461"}
    kms = sorted(km for row in rows if 44 <= (km := min(float(text.replace(",", ".")) for text in row[3:5])) <= 165)
    assert [bridge["km"] for bridge in strong["bridges"]] == kms
    weaker = checked("SP-461:44-165", "--presume-class", "TB-36")
    assert weaker["decision"] == "refer" and all("spans_m" in bridge["missing"] for bridge in weaker["bridges"])
    unknown = checked("SP-461:44-165", *no_stubs)
    assert unknown["decision"] == "refer" and {bridge["class_needed"] for bridge in unknown["bridges"]} == {"TB-45"}
    conceded = checked("SP-294:350-600")
    assert (conceded["decision"], conceded["bridges"]) == ("refer", [])
    assert "needed" in [finding["code"] for finding in conceded["findings"]]


def test_the_files_in_the_manual_work(tmp_path):
    docs = Path(__file__).parents[3] / "docs"
    (vehicle,) = re.findall(r"```json\n(.*?)```", (docs / "commands.md").read_text("utf-8"), re.DOTALL)
    (bridge,) = re.findall(r"```json\n(.*?)```", (docs / "cadastre.md").read_text("utf-8"), re.DOTALL)
    policy = "".join(re.findall(r"```toml\n(.*?)```", (docs / "policies.md").read_text("utf-8"), re.DOTALL))
    files = {"vehicle": vehicle, "bridge": bridge, "policy": policy}
    options = [f"--{name}={saved(tmp_path, text, name)}" for name, text in files.items()]
    result = json.loads(printed("analyze", *options, "--json"))
    assert (result["gross_t"], result["policy"], result["missing"]) == (74, "our-agency", [])
