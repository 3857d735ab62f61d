"""The engine as a whole: its table of checks, its independence of Django, its digest and its finished values."""

import importlib
import os
import pkgutil
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from analysis import Outcome
from inventory.network.legs import Leg
from permits.engine import checks, decide, running, version
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.table import CHECKS, RULABLE, STRUCTURAL, Scope, Signer
from tests.permits.checks.cases import ESCORTED, bridge, inputs, trip

WITHOUT_DJANGO = """
import sys
from datetime import date

sys.modules["django"] = None

from analysis import Structure
from inventory.network.legs import Leg
from inventory.network.records import RouteCrossing, RouteScan
from inventory.records import BridgeRecord, UnitRecord
from permits.engine import Inputs, decide
from permits.engine.policies import preset
from permits.engine.replay import replay
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue

weak = Structure(design_class="TB-24", system="box", spans_m=(30,), cantilevers_m=(0, 0), roadway_width_m=7.2)
crossing = RouteCrossing(BridgeRecord("B", units=(UnitRecord(weak),)), "carries", 0, "TS-001", 1, True, 1)
scan = RouteScan((Leg("TS-001", 0, 2),), (crossing,), (), ())
inputs = Inputs(Trip(catalogue()["rt-74-20"], Terms(date(2027, 1, 4)), preset()), scan)
decision = decide(inputs)
assert decision.as_dict()["bridges"] and len(inputs.fingerprint) == 64
assert replay(inputs.as_dict(), decision.as_stored())[1] == []
print(decision.decision)
print(*(module.__file__ for module in sys.modules.values() if getattr(module, "__file__", None)), sep="\\n")
"""


def test_it_decides_without_django_and_its_digest_covers_all_that_it_loaded():
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    run = subprocess.run(
        [sys.executable, "-c", WITHOUT_DJANGO], cwd=version.ROOT, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    decision, *files = run.stdout.splitlines()
    assert decision == "deny"

    packages = tuple(f"{version.ROOT / name}{os.sep}" for name in ("accounts", "analysis", "inventory", "permits"))
    loaded = {os.path.relpath(file, version.ROOT).replace(os.sep, "/") for file in files if file.startswith(packages)}
    # These hold a docstring, or the table of old paths.
    no_logic = {f"{package}/__init__.py" for package in ("accounts", "inventory", "inventory/network", "permits")}
    assert "permits/engine/trips.py" in loaded
    assert loaded - set(version.deciding_files()) == no_logic | {"permits/moved.py"}


@pytest.mark.parametrize(
    "name",
    [
        "permits/engine/trips.py",
        "permits/engine/policies/brazil.toml",
        "permits/engine/brazilian_formula.json",
        "inventory/records.py",
        "analysis/beam.py",
    ],
)
def test_a_change_to_deciding_code_changes_the_digest(tmp_path, name):
    for file in version.deciding_files():
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(version.ROOT / file, tmp_path / file)
    original = (tmp_path / name).read_bytes()

    (tmp_path / name).write_bytes(original.replace(b"\n", b"\r\n"))
    assert version.engine_version().endswith(version.digest_of_engine(tmp_path))
    (tmp_path / name).write_bytes(original + b" ")
    assert not version.engine_version().endswith(version.digest_of_engine(tmp_path))


def test_each_row_has_its_functions_and_each_such_function_has_its_row():
    in_files = {
        (module.name, scope)
        for module in pkgutil.iter_modules(checks.__path__)
        for scope in Scope
        if hasattr(importlib.import_module(f"{checks.__name__}.{module.name}"), scope.value)
    }
    assert in_files == {(check.name, scope) for check in CHECKS for scope in check.scopes}


def test_a_structural_check_is_an_engineer_s_and_a_ruling_settles_no_other():
    for check in CHECKS:
        assert check.overridden_by is Signer.ENGINEER or not check.structural, check.name
        assert check.structural or (check.binds_ordinary and not check.ruling_settles), check.name
    assert {"agency_rule", "bridge_formula", "local", "comparison", "capacity", "ruling"} <= STRUCTURAL
    assert {"comparison", "local", "capacity", "agency_rule", "bridge_formula", "condition"} <= set(RULABLE)


def test_a_finding_of_an_unknown_check_is_an_engineer_s_and_binds_every_vehicle():
    finding = Finding.from_dict({"check": "scour", "code": "deep", "outcome": "review"})
    assert finding.needs_engineer and finding.row.binds_ordinary and not finding.row.ruling_settles
    assert not Finding("geometry", "roadway_unknown", Outcome.REVIEW).needs_engineer
    assert Finding("geometry", "roadway", Outcome.FAIL).needs_engineer


def test_typed_fields_survive_storage():
    typed = {"advice": True, "conditions": ("alone",), "total_ratio": 1.1, "member": "steel"}
    finding = Finding("capacity", "girder", Outcome.REVIEW, {"x_m": 2}, stretch=Leg("TS-001", 9, 4), **typed)
    assert Finding.from_dict(finding.as_stored()) == finding
    assert replace(finding, conditions=("alone", "crawl")).values["conditions"] == ["alone", "crawl"]


def test_a_decision_is_finished_when_it_is_returned(monkeypatch):
    bridges = (bridge(code="WEAK", design_class="TB-24"), bridge(code="BLANK", design_class=None), bridge(spans_m=[40]))
    decision = decide(inputs(trip("rt-74-25", **ESCORTED), *bridges))

    def refuse(*_, **__):
        pytest.fail("A search ran after the decision was made.")

    for name in ("examination.run_on_passage", "conditions.least_gap_m", "remedies.missing_fields"):
        monkeypatch.setattr(f"permits.engine.{name}", refuse)
    monkeypatch.setattr("permits.engine.checks.legal.is_lawful", refuse)
    weak, blank, _ = decision.as_dict()["bridges"]
    assert weak["verdict"] != "pass" and weak["remedy"]
    assert blank["class_needed"] in decision.inputs.trip.policy.class_ladder


def test_a_check_that_breaks_takes_nothing_from_those_before_it(monkeypatch):
    monkeypatch.setattr(checks.capacity, "check_girders", lambda *_: 1 / 0)
    monkeypatch.setattr(checks.ruling, "check_findings", lambda *_: CheckResult(1 / 0))
    passage = decide(inputs(trip("3c"), bridge(code="UNCACHED"))).bridges[0].passage
    found = [(finding.check, finding.code) for finding in running.run_on_passage(trip("3c"), passage).findings]
    assert {("comparison", "effect"), ("capacity", "error"), ("ruling", "error")} <= set(found)
