"""How a replay's differences are told apart."""

from copy import deepcopy

import pytest

from permits.engine import decide
from permits.engine.replay import differences
from tests.permits.checks.cases import bridge, inputs, trip

NOTE = {"code": "new", "values": {}}


def passing(result):
    result["findings"].insert(0, {"check": "local", "code": "new", "outcome": "pass"})


def stopping(result):
    result["findings"].insert(0, {"check": "local", "code": "new", "outcome": "review"})


def compared(result):
    return next(finding for finding in result["findings"] if finding["check"] == "comparison")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda result: None, []),
        (lambda result: result.update(new_key=1, deciding_finding=99), []),
        (lambda result: result.update(live_ratio=result["live_ratio"] * 1.00001), []),
        (lambda result: compared(result).update(new_key=1), []),
        (lambda result: result["notes"]["assumptions"].insert(0, NOTE), [("notes.assumptions[new]", "wording")]),
        (passing, [("findings[local.new]", "wording")]),
        (lambda result: compared(result).update(method="other"), [("findings[comparison.effect].method", "wording")]),
        (lambda result: compared(result).update(permit=1.0), [("findings[comparison.effect].permit", "grounds")]),
        (lambda result: result.update(live_ratio=9), [("live_ratio", "grounds")]),
        (lambda result: result["notes"]["conditions"].append(NOTE), [("notes.conditions[new]", "grounds")]),
        (stopping, [("findings[local.new]", "grounds")]),
        (lambda result: result.update(verdict="fail", missing=["x"]), [("verdict", "verdict"), ("missing", "wording")]),
    ],
)
def test_each_change_is_named_and_graded(change, expected):
    stored = decide(inputs(trip(), bridge(code="B"))).as_stored()
    replayed = deepcopy(stored)
    change(replayed["bridges"][0])
    found = [(item.path.removeprefix("bridges[B]."), item.change) for item in differences(stored, replayed)]
    assert found == expected


def test_a_lost_bridge_is_a_changed_verdict():
    stored = decide(inputs(trip(), bridge(code="B"))).as_stored()
    assert differences(stored, stored | {"bridges": []}) == [("bridges", ["B"], [], "verdict")]
