"""Whether a later check says anything of a permit that an earlier one did not."""

from typing import Any

from accounts.digests import canonical
from permits.models import Evaluation
from permits.validity.grounds import bridge_at, key_of, stops_of

_OF_THE_TRIP = ("decision", "route", "owners", "network")
_OF_A_BRIDGE = ("met_at", "verdict", "effective", "basis")


def says_nothing_new(later: Evaluation, earlier: Evaluation) -> bool:
    """It has the same structures, verdicts, conditions, rulings, objections and map, and assumes nothing more.

    The margins by which bridges pass may differ.
    """
    return _substance(later) == _substance(earlier) and _assumptions(later) <= _assumptions(earlier)


def _substance(evaluation: Evaluation) -> list[Any]:
    result = evaluation.result
    crossings = evaluation.inputs["scan"]["crossings"]
    return [
        [result.get(key) for key in _OF_THE_TRIP],
        [[bridge.get(key) for key in _OF_A_BRIDGE] for bridge in result["bridges"]],
        [part["notes"]["conditions"] for part in (result, *result["bridges"])],
        [(met["bridge"].get("id"), met.get("tenure")) for met in crossings],
        evaluation.inputs["rulings"],
        # An override is signed for a finding's figures and its bridge's record, which its key holds.
        [key_of(finding, bridge_at(evaluation, index)) for index, finding in stops_of(evaluation)],
    ]


def _assumptions(evaluation: Evaluation) -> set[tuple[int, str]]:
    """Each with the place in the result of the trip or bridge that it is about."""
    parts = (evaluation.result, *evaluation.result["bridges"])
    return {(index, canonical(note)) for index, part in enumerate(parts) for note in part["notes"]["assumptions"]}
