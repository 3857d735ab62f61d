"""The table of states and transitions is the only way to change either."""

import ast
from pathlib import Path

import pytest

import permits
from permits.models import PermitRequest, PermitStatus, Status
from permits.models.transitions import PERMIT_TRANSITIONS, REQUEST_TRANSITIONS
from permits.office.services.locking import Conflict
from permits.office.services.states import move_request

ROOT = Path(permits.__file__).parent.parent
FIELDS = {"status", "state"}
WRITERS = {"update", "create", "bulk_update", "Permit", "PermitRequest"}


def writes(path):
    """The names of the things whose `status` or `state` the file sets."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and node.attr in FIELDS:
            yield ast.unparse(node.value)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in WRITERS:
            yield from (ast.unparse(word.value).partition(".")[0] for word in node.keywords if word.arg in FIELDS)


def test_status_is_assigned_in_one_place():
    files = [path for package in ("permits", "travessia") for path in (ROOT / package).rglob("*.py")]
    found = {(path.name, name) for path in files if "studies" not in path.parts for name in writes(path)}
    other_records = {("rulings.py", "RulingRecord"), ("idempotency.py", "answer")}
    assert found - other_records == {("states.py", "request"), ("states.py", "permit")}


def test_every_state_is_reached_and_final_ones_are_never_left():
    requests, issued = REQUEST_TRANSITIONS.values(), PERMIT_TRANSITIONS.values()
    assert {row.target for row in requests} == set(Status.values) - {"draft"}
    assert {row.target for row in issued} == set(PermitStatus.values) - {"not_yet_valid"}
    left = {state for row in (*requests, *issued) for state in row.sources}
    assert not left & {"withdrawn", "not_required", "superseded", "revoked", "expired"}


@pytest.mark.parametrize("event", REQUEST_TRANSITIONS)
def test_a_move_with_no_row_is_refused(event):
    with pytest.raises(Conflict, match="Withdrawn"):
        move_request(PermitRequest(status="withdrawn"), event)
