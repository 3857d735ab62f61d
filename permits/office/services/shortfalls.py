"""What a new evaluation holds against a permit, and the causes to give for it.

A restriction's breach is no shortfall: it takes its own time out of the permit (`permits.validity.exclusions`).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from inventory.network.legs import parse_route
from permits.engine import Inputs, decide
from permits.engine.checks.restriction import NOTE_CODES
from permits.engine.findings import Finding, Note
from permits.models import Evaluation, Permit, RulingRecord
from permits.office.selectors.consents import standing_overrides, withdrawn_consents
from permits.office.services.evaluations import build_evaluation
from permits.office.services.objections import Objection, objections_to
from permits.validity.causes import Cause, Place
from permits.validity.exclusions import bridge_conditions
from permits.validity.grounds import Override, overrides_of

Condition = tuple[Place, Note]
# The permit prints these as they stand on the day, so a new one suspends nothing.
_KEPT_UP_TO_DATE = (*NOTE_CODES, "ruling_remarks")


@dataclass(frozen=True)
class Shortfall:
    """Objections that nobody overrode, and conditions of crossing that the permit does not print."""

    objections: tuple[Objection, ...] = ()
    conditions: tuple[Condition, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.objections or self.conditions)

    def beyond(self, other: "Shortfall") -> "Shortfall":
        """What is new or worse than in `other`."""
        known = [objection.as_cover() for objection in other.objections]
        objections = tuple(objection for objection in self.objections if not objection.met_by(known))
        return Shortfall(objections, _not_implied(self.conditions, other.conditions))


def shortfall_of(permit: Permit, evaluation: Evaluation, overrides: list[Override] | None = None) -> Shortfall:
    """`overrides` are by default those of the permit that still stand."""
    decision = permit.decision
    if overrides is None:
        overrides = standing_overrides(decision)
    objections = [
        objection
        for objection in objections_to(evaluation)
        if not _takes_only_its_own(objection.finding) and not objection.met_by(overrides)
    ]
    printed = bridge_conditions(decision.evaluation) if decision.evaluation else []
    needed = [(place, note) for place, note in bridge_conditions(evaluation) if note.code not in _KEPT_UP_TO_DATE]
    if decision.evaluation:
        printed += _approval_terms(decision.evaluation)
    # An owner that consented to this very trip has set its conditions already.
    consented = {override["owner"] for override in overrides if "agreed" in override}
    needed += [(place, note) for place, note in _approval_terms(evaluation) if note.values["owner"] not in consented]
    return Shortfall(tuple(objections), _not_implied(needed, printed))


def _takes_only_its_own(finding: Finding) -> bool:
    """A restriction takes its own time. A network with no road open says no at each place, and is not suspended."""
    return (finding.check == "restriction" and not finding.is_error) or finding.code == "nothing_open"


def _approval_terms(evaluation: Evaluation) -> list[Condition]:
    """The conditions of the approvals that it leans on, once for each stretch."""
    notes = [Note(**note) for note in evaluation.result["notes"]["conditions"] if note["code"] == "approval_terms_on"]
    return [
        (Place(leg.road, leg.km_from, leg.km_to), Note(note.code, {**note.values, "stretches": str(leg)}))
        for note in notes
        for leg in parse_route(note.values["stretches"])
    ]


def without_needless_rulings(permit: Permit, inputs: Inputs, shortfall: Shortfall) -> Shortfall:
    """A later ruling's conditions do not bind on a bridge where the permit still stands without that ruling."""
    issued_on = permit.decision.evaluation
    if not shortfall.conditions or issued_on is None:
        return shortfall
    references = {ruling["reference"] for ruling in issued_on.inputs["rulings"]}
    earlier = tuple(ruling for ruling in inputs.rulings if ruling.reference in references)
    if earlier == inputs.rulings:
        return shortfall
    decision = decide(replace(inputs, rulings=earlier))
    unaided = shortfall_of(permit, build_evaluation(permit.request, decision, None, {}))
    in_need = {objection.grounds.bridge_id for objection in unaided.objections}
    in_need |= {place.bridge_id for place, _ in unaided.conditions}
    return replace(shortfall, conditions=tuple(item for item in shortfall.conditions if item[0].bridge_id in in_need))


def causes_of(permit: Permit, shortfall: Shortfall) -> list[Cause]:
    """First what the permit has lost, and then what now stands against it."""
    causes = list(_lost_grounds(permit, shortfall))
    awaited = {objection.owner for objection in shortfall.objections}
    for consent in withdrawn_consents(permit.decision):
        if consent.owner.name in awaited:
            causes.append(Cause(Note("consent_withdrawn", {"owner": consent.owner.name, "reason": consent.reason})))
    causes += [Cause(objection.finding, objection.place) for objection in shortfall.objections]
    for place, note in shortfall.conditions:
        causes.append(Cause(Note("condition_not_printed", {"condition": note.as_dict()}), place))
    return causes


def _lost_grounds(permit: Permit, shortfall: Shortfall) -> Iterator[Cause]:
    """On each bridge that now stands against it: a ruling that has ended, or an override given for another record."""
    places = {item.place.bridge_id: item.place for item in shortfall.objections if item.place}
    places |= {place.bridge_id: place for place, _ in shortfall.conditions}
    states_now = {item.grounds.bridge_id: item.grounds.bridge_state for item in shortfall.objections}

    leaned_on = _rulings_leaned_on(permit)
    for ruling in RulingRecord.objects.filter(bridge__in=list(places)).order_by("pk"):
        # It may have lapsed since the last survey, which is what marks it.
        has_lapsed = states_now.get(ruling.bridge_id, ruling.bridge_state) != ruling.bridge_state
        has_ended = has_lapsed or ruling.state != RulingRecord.State.IN_FORCE
        if has_ended and (ruling.bridge_id, ruling.reference) in leaned_on:
            code = "ruling_withdrawn" if ruling.state == RulingRecord.State.WITHDRAWN else "ruling_lapsed"
            yield Cause(Note(code, {"reference": ruling.reference}), places[ruling.bridge_id])

    signed = [override["grounds"] for override in overrides_of(permit.decision) if "grounds" in override]
    states_then = {grounds["bridge_id"]: grounds["bridge_state"] for grounds in signed}
    for bridge_id, state in states_now.items():
        if states_then.get(bridge_id, state) != state:
            yield Cause(Note("override_outdated"), places[bridge_id])


def _rulings_leaned_on(permit: Permit) -> set[tuple[int | None, str]]:
    """The bridge's id and the reference of each that cleared it when issued or last checked, or that it has lost."""
    found = set()
    for evaluation in filter(None, (permit.decision.evaluation, permit.last_check)):
        for bridge, met in zip(evaluation.result["bridges"], evaluation.inputs["scan"]["crossings"], strict=True):
            covering = [item for item in bridge["findings"] if (item["check"], item["code"]) == ("ruling", "covers")]
            found |= {(met["bridge"].get("id"), item["reference"]) for item in covering}
    for cause in map(Cause.from_dict, permit.causes):
        if cause.place and cause.said.code in ("ruling_lapsed", "ruling_withdrawn"):
            found.add((cause.place.bridge_id, cause.said.values["reference"]))
    return found


def _not_implied(needed: Iterable[Condition], given: Iterable[Condition]) -> tuple[Condition, ...]:
    notes_on: dict[int | None, list[Note]] = {}
    for place, note in given:
        notes_on.setdefault(place.bridge_id, []).append(note)
    return tuple(
        (place, note)
        for place, note in needed
        if not any(_implies(one, note) for one in notes_on.get(place.bridge_id, ()))
    )


def _implies(given: Note, needed: Note) -> bool:
    """Whether a driver who keeps to the one keeps to the other. A mended bridge may ask for less than was printed."""
    if needed.code == "gap" and given.code == "gap":
        return bool(given.values["gap_m"] >= needed.values["gap_m"])
    if needed.code in ("gap", "one_at_a_time"):
        return given.code in ("alone", "one_at_a_time")
    # An approval may be signed anew with the same conditions.
    if given.code == needed.code == "approval_terms":
        return bool(given.values["terms"] == needed.values["terms"])
    if given.code == needed.code == "approval_terms_on":
        [wide], [narrow] = (parse_route(note.values["stretches"]) for note in (given, needed))
        takes_it_in = wide.road == narrow.road and wide.low_km <= narrow.low_km and narrow.high_km <= wide.high_km
        return takes_it_in and given.values["terms"] == needed.values["terms"]
    return given == needed
