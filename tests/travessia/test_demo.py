import io
import json
import os
import runpy
import shlex

import pytest
from django.conf import settings
from django.core.management import call_command

from inventory.bridge_file import record_from_file
from inventory.models import Bridge, RoadSegment
from inventory.services import Author, create_bridge, update_bridge
from travessia.demo.trips import EXAMPLES


def output_of(*arguments):
    call_command(*arguments, stdout=(output := io.StringIO()))
    return output.getvalue()


def test_each_printed_trip_gives_its_decision_and_a_second_start_keeps_edits(db, settings):
    settings.DEMO_LOADERS = []
    lines = [line for line in output_of("demo", "--no-serve").splitlines() if "travessia check " in line]
    commands = [shlex.split(line.rpartition("travessia ")[2]) for line in lines]
    decisions = [json.loads(output_of(*command, "--json"))["decision"] for command in commands]
    assert decisions == [example.decision for example in EXAMPLES]
    assert set(decisions) == {"issue", "issue_with_conditions", "refer", "deny", "not_required"}

    count = Bridge.objects.count()
    update_bridge(Bridge.objects.get(code="JATOBA"), changes={"name": "Mine"}, author=Author.command())
    output_of("demo", "--no-serve")
    assert (Bridge.objects.count(), Bridge.objects.get(code="JATOBA").name) == (count, "Mine")


def test_beside_real_data_the_demo_takes_its_own_folder(transactional_db, monkeypatch):
    def replace_process(_program, _arguments, environment):
        raise SystemExit(environment)

    create_bridge(values={"road": "SP 1", "km": 1}, author=Author.command())
    monkeypatch.setenv("DATABASE_URL", "postgres:///real")
    monkeypatch.setattr(os, "execve", replace_process)
    with pytest.raises(SystemExit) as stopped:
        output_of("demo")
    assert stopped.value.code["TRAVESSIA_HOME"] == str(settings.TRAVESSIA_HOME / "demo")
    assert "DATABASE_URL" not in stopped.value.code
    assert Bridge.objects.count() == 1 and not RoadSegment.objects.exists()


def test_the_fixtures_are_what_the_script_writes(tmp_path):
    runpy.run_path(str(settings.FIXTURES_DIR.parent / "scripts" / "make_region.py"))["main"](tmp_path)
    written = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert written == {path.name: path.read_bytes() for path in (settings.FIXTURES_DIR / "region").iterdir()}
    assert all("synthetic" in bridge["notes"].lower() for bridge in json.loads(written["bridges.json"]))


def test_the_documented_bridges_are_bridge_files():
    paths = (settings.FIXTURES_DIR / "bridges").glob("*.json")
    records = {path.stem: record_from_file(json.loads(path.read_bytes())) for path in paths}
    assert records["carrapato"].units[0].structure.cantilevers_m == (6, 6)
    assert all(record.units[0].structure.spans_m for record in records.values())
