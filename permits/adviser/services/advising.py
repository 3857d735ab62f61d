"""Advice for a decision: each kind of change at its smallest, with the decision that it would get."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from analysis import Outcome
from permits.adviser.services.loads import LoadSearch
from permits.adviser.services.search import Screening
from permits.adviser.services.spacings import SpacingSearch
from permits.engine import Decision, Inputs
from permits.engine.trips import Trip
from permits.routing.services.remedies import PASSING
from permits.wording.formatting import fill

KINDS = {
    "redistribute": N_("Move {moved_t} t between axles, and keep the gross weight of {gross_t} t."),
    "respace": N_("Change the spacings by {spacing_change_m} m in all, to a length of {length_m} m. Keep the load."),
    "lighten": N_("Take off {removed_t} t, to a gross weight of {gross_t} t."),
    "respace_and_lighten": N_("Lengthen the vehicle to {length_m} m and take off {removed_t} t, to {gross_t} t."),
}
# Stretching a vehicle is worth advising, beside lightening it, only if it saves this much.
_WORTH_T = 0.5


class Checked(NamedTuple):
    """All that advice reads of a decision, for one that a worker has made."""

    decision: str
    inputs: Inputs


@dataclass(frozen=True)
class Advice:
    """`decision` is the real one, on the same route, records and policy."""

    kind: str
    before: Trip
    decision: Decision | Checked

    @property
    def trip(self) -> Trip:
        return self.decision.inputs.trip

    @property
    def figures(self) -> dict[str, float]:
        old = self.before
        new = self.trip
        added_t = sum(max(after - before, 0) for before, after in zip(old.loads_t, new.loads_t, strict=True))
        spacings = zip(old.vehicle.spacings_m, new.vehicle.spacings_m, strict=True)
        return {
            "gross_t": round(new.gross_t, 2),
            "length_m": new.vehicle.length_m,
            "removed_t": round(old.gross_t - new.gross_t, 2),
            "moved_t": round(added_t, 2),
            "spacing_change_m": round(sum(abs(after - before) for before, after in spacings), 2),
        }

    @property
    def message(self) -> str:
        return fill(KINDS[self.kind], self.figures)

    @property
    def axles(self) -> list[dict[str, Any]]:
        """Each with its distance from the one ahead."""
        old = self.before
        new = self.trip
        old_spacings_m = (None, *old.vehicle.spacings_m)
        new_spacings_m = (None, *new.vehicle.spacings_m)
        return [
            {
                "axle": index + 1,
                "load_t": old.loads_t[index],
                "new_load_t": new.loads_t[index],
                "spacing_m": old_spacings_m[index],
                "new_spacing_m": new_spacings_m[index],
            }
            for index in range(len(old.loads_t))
        ]

    def as_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "message": self.message,
            "decision": self.decision.decision,
            **self.figures,
            "axles": self.axles,
            "vehicle": self.trip.vehicle.as_dict(),
        }


@dataclass(frozen=True)
class Counsel:
    """`cut_short` says that the search ran out of time or candidates, so a smaller change may exist."""

    decision: Decision
    advice: tuple[Advice, ...] = ()
    cut_short: bool = False

    @property
    def message(self) -> str:
        if self.decision.decision in PASSING:
            return gettext("The trip passes as it is.")
        if self.cut_short:
            return gettext("The search stopped at its limit, so it may have missed a change, or a smaller one.")
        if self.advice:
            return gettext("Each of these was checked on the whole route, and gets the decision shown.")
        if self.decision.other_way:
            return self.decision.other_way.message
        findings = list(self.decision.findings)
        for assessment in self.decision.bridges:
            findings += assessment.binding
        stops = [finding for finding in findings if finding.stops]
        beyond_loading = [finding for finding in stops if finding.max_scale == 0]
        checks = list(dict.fromkeys(finding.check for finding in beyond_loading or stops))
        return fill(
            N_("No lawful change of loads or spacings was found. In the way: {checks:checks}."), {"checks": checks}
        )

    def as_dict(self) -> dict[str, Any]:
        return {
            "decision": self.decision.decision,
            "message": self.message,
            "cut_short": self.cut_short,
            "advice": [advice.as_dict() for advice in self.advice],
        }


def advise(decision: Decision, seconds: float | None = None) -> Counsel:
    """The changes that keep the whole load come first."""
    if decision.decision in PASSING or _is_hopeless(decision):
        return Counsel(decision)
    trip = decision.inputs.trip
    screening = Screening(decision, seconds)
    loads = LoadSearch(trip, screening)
    spacings = SpacingSearch(trip, screening)
    found: dict[str, Advice] = {}

    def look_for(kind: str, search: Callable[[], Trip | None]) -> None:
        verified = screening.verified(search)
        if verified is not None:
            found[kind] = Advice(kind, trip, verified)

    def stretched_and_lightened() -> Trip | None:
        longer = spacings.stretched()
        lighter = LoadSearch(longer, screening).lightened() if longer else None
        worthwhile_t = found["lighten"].trip.gross_t + _WORTH_T
        return lighter if lighter and lighter.gross_t >= worthwhile_t else None

    if not trip.indivisible:
        look_for("lighten", loads.lightened)
    look_for("respace", spacings.respaced)
    look_for("redistribute", loads.redistributed)
    if found.keys() == {"lighten"}:
        look_for("respace_and_lighten", stretched_and_lightened)
    advice = tuple(found[kind] for kind in KINDS if kind in found)
    return Counsel(decision, advice, screening.cut_short)


def _is_hopeless(decision: Decision) -> bool:
    """A route that is planned, or forbidden, is closed to any vehicle."""
    return any(finding.check == "route" and finding.outcome is Outcome.FAIL for finding in decision.findings)
