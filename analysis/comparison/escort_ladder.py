"""The escort ladder: ever stricter conditions of crossing, and the search for the mildest that is enough."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from analysis.results import Outcome
from analysis.traffic import NORMAL_TRAFFIC, Traffic

_Result = TypeVar("_Result")


class Rung(NamedTuple):
    """The conditions that a permit would print, and the traffic that they leave on the bridge."""

    conditions: tuple[str, ...]
    traffic: Traffic


ESCORT_LADDER = (
    Rung((), NORMAL_TRAFFIC),
    Rung(("alone",), Traffic(other_traffic=False)),
    Rung(("alone", "centre_line"), Traffic(other_traffic=False, centre_line=True)),
    Rung(("alone", "centre_line", "crawl"), Traffic(other_traffic=False, centre_line=True, crawl=True)),
)
_BEST_FIRST = (Outcome.PASS, Outcome.CONDITIONAL, Outcome.REVIEW, Outcome.FAIL)


def climb(
    examine: Callable[[Traffic], _Result],
    outcome_of: Callable[[_Result], Outcome],
    rungs: Sequence[Rung] = ESCORT_LADDER,
) -> tuple[tuple[str, ...], _Result]:
    """The conditions and the result of the first rung that passes.

    If none does, those of the rung with the best outcome, and among equals the strictest.
    """
    tried = []
    for rung in rungs:
        result = examine(rung.traffic)
        if outcome_of(result) is Outcome.PASS:
            return rung.conditions, result
        tried.append((rung.conditions, result))

    strictest_first = reversed(tried)
    return min(strictest_first, key=lambda attempt: _BEST_FIRST.index(outcome_of(attempt[1])))
