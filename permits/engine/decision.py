"""A trip's decision, as a pure function of its frozen inputs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from analysis import InputError, Outcome
from inventory.network.records import OwnedStretch, RouteCrossing
from permits.engine.assessment import Assessment, assess_passage
from permits.engine.checks import legal
from permits.engine.examination import binding, effective_outcome, examine_crossing
from permits.engine.findings import RANK, Finding, Note, distinct
from permits.engine.indivisible import is_refused, remedy_for
from permits.engine.inputs import Inputs
from permits.engine.law.documents import required_documents
from permits.engine.law.standing import standing_of
from permits.engine.network import NetworkMap, check_whole, map_for
from permits.engine.passage import Passage
from permits.engine.remedies import beyond_any_weight, highest_gross_t, passing_with_less_cargo, why_no_weight
from permits.engine.repeats import abridged
from permits.engine.results import reword, stored_notes
from permits.engine.running import run_on_trip
from permits.engine.trips import ALL_OWNERS, THE_AGENCY, Trip

_BY_OUTCOME = {
    Outcome.PASS: "issue",
    Outcome.CONDITIONAL: "issue_with_conditions",
    Outcome.REVIEW: "refer",
    Outcome.FAIL: "deny",
}
DECISIONS = (*_BY_OUTCOME.values(), "not_required")
_PRINTED_DEFAULTS = ("length_m", "width_m", "height_m", "tyres", "units", "gauge_m")


class WeightLimit(NamedTuple):
    """One obstacle's findings, and the highest weight that it lets through, if any."""

    stops: Sequence[Finding]
    gross_t: float | None


@dataclass(frozen=True, eq=False)
class Decision:
    """A finished value: every search has run by the time it is made."""

    decision: str
    inputs: Inputs
    bridges: tuple[Assessment, ...]  # in the order of `inputs.scan.crossings`; repeated passages share one
    findings: tuple[Finding, ...]  # of the trip as a whole
    conditions: tuple[Note, ...]  # kept on a denial too, since an engineer may overrule it
    network: NetworkMap | None = None  # of an area, which has no `bridges` of its own here
    weight_limits: tuple[WeightLimit, ...] = field(init=False, repr=False)
    _passing_gross_t: float | None = field(init=False, repr=False)
    other_way: Note | None = field(init=False, repr=False)  # for a load that cannot be lightened

    def __post_init__(self) -> None:
        limits: Iterable[WeightLimit] = ()
        other_way = None
        if not self.inputs.trip.indivisible:
            # Whether a lower weight would open a road of an area is not searched for, so it is not denied either.
            weighed = [finding for finding in self.findings if finding.code != "nothing_open"]
            limits = _weight_limits(self.inputs, weighed, distinct(self.bridges))
        elif self.network is None and is_refused(binding(self.inputs.trip, self.findings), self.bridges):
            other_way = remedy_for(self.inputs, self.bridges)
        object.__setattr__(self, "other_way", other_way)
        object.__setattr__(self, "weight_limits", tuple(limits))
        gross_t = min((limit.gross_t or 0 for limit in self.weight_limits), default=0)
        passing_t = passing_with_less_cargo(self.inputs.trip, gross_t, self._lets_by) if gross_t else None
        object.__setattr__(self, "_passing_gross_t", passing_t)

    def _lets_by(self, lighter: Trip) -> bool:
        """Whether all that stops this trip would let a lighter one by."""
        inputs = self.inputs
        if binding(lighter, run_on_trip(lighter, None if inputs.area else inputs.scan).findings):
            return False
        in_the_way = (crossing for crossing, bridge in self.first_passages if bridge.binding)
        examined = (examine_crossing(lighter, crossing, inputs.rulings) for crossing in in_the_way)
        return not any(binding(inputs.trip, bridge.findings) for bridge in examined)

    @property
    def first_passages(self) -> list[tuple[RouteCrossing, Assessment]]:
        """Each assessment once, with the crossing that it was first made for."""
        firsts: dict[Assessment, RouteCrossing] = {}
        for crossing, bridge in zip(self.inputs.scan.crossings, self.bridges, strict=True):
            firsts.setdefault(bridge, crossing)
        return [(crossing, bridge) for bridge, crossing in firsts.items()]

    @property
    def assumptions(self) -> list[Note]:
        """About the vehicle and the policy, and every presumption that a bridge leans on."""
        notes = [note for bridge in distinct(self.bridges) for note in bridge.assumptions]
        presumed = [note.of_whole_bridge() for note in notes if note.is_presumption]
        if self.network:
            presumed = [Note(**note) for note in self.network.stored["presumptions"]]
        return distinct([*presumed, *trip_assumptions(self.inputs.trip)])

    @property
    def max_gross_t(self) -> float | None:
        """The highest declared weight at which nothing stops the trip, with all axles scaled alike or with less cargo.

        None if this one passes, if none does, or if the load is indivisible.
        """
        return self._passing_gross_t

    @property
    def remedy(self) -> Note | None:
        if self.max_gross_t is not None:
            return Note("max_gross", {"max_gross_t": self.max_gross_t})
        obstacles = [limit.stops for limit in self.weight_limits if limit.gross_t is None]
        hopeless = [finding for stops in obstacles for finding in stops]
        to_blame = [finding for stops in obstacles for finding in beyond_any_weight(stops)]
        if self.decision == "deny" and to_blame and all(finding.outcome is Outcome.REVIEW for finding in to_blame):
            return Note("lighter_still_referred")
        return why_no_weight(hopeless) if hopeless else self.other_way

    def as_dict(self) -> dict[str, Any]:
        return abridged(reword(self.as_stored()))

    def as_stored(self) -> dict[str, Any]:
        """Codes and numbers, with no sentence."""
        scan = self.inputs.scan
        results = {bridge: bridge.as_stored() for bridge in distinct(self.bridges)}
        bridges = []
        for bridge, crossing in zip(self.bridges, scan.crossings, strict=True):
            met_at = {"road": crossing.road, "km": crossing.km, "trip_km": crossing.trip_km}
            bridges.append(results[bridge] | {"met_at": met_at})
        return {
            "decision": self.decision,
            "route": [leg.as_dict() for leg in scan.legs],
            "length_km": scan.length_km,
            "owners": [_stored_owner(owned) for owned in scan.owners],
            **trip_summary(self.inputs.trip),
            **regime_summary(self.inputs.trip),
            "engine": self.inputs.engine,
            "max_gross_t": self.max_gross_t,
            "notes": stored_notes(self.assumptions, self.conditions, self.remedy),
            "findings": [finding.as_stored() for finding in self.findings],
            "bridges": bridges,
            **({"network": self.network.summary} if self.network else {}),
        }


def decide(inputs: Inputs, progress: Callable[[int, int], None] | None = None) -> Decision:
    """Run every check on the trip and on each structure that it meets. The worst outcome decides.

    In an area, what stops the vehicle on a road only takes that stretch off the map.
    `progress` is told how many structures are done, and of how many. It may raise to stop the work.
    """
    trip = inputs.trip
    network = map_for(trip, inputs.area, progress) if inputs.area else None
    own = check_whole(trip, network) if network else run_on_trip(trip, inputs.scan)
    passages = [Passage.on_route(crossing, inputs.rulings) for crossing in inputs.scan.crossings]
    to_assess = distinct(passages)
    assessments = {}
    for done, passage in enumerate(to_assess, 1):
        assessments[passage] = assess_passage(trip, passage)
        if progress:
            progress(done, len(to_assess))
    bridges = tuple(assessments[passage] for passage in passages)

    outcomes = [effective_outcome(trip, own.findings), *(bridge.effective for bridge in assessments.values())]
    if network and not legal.is_ordinary(trip):
        # It holds only where and when its map says.
        outcomes.append(Outcome.CONDITIONAL)
    outcome = max(outcomes, key=RANK.__getitem__)
    needs_no_permit = outcome is Outcome.PASS and legal.is_ordinary(trip)
    decision = "not_required" if needs_no_permit else _BY_OUTCOME[outcome]
    # A stretch that is driven again has nothing new to say.
    return Decision(decision, inputs, bridges, tuple(distinct(own.findings)), tuple(distinct(own.conditions)), network)


def _weight_limits(inputs: Inputs, findings: Sequence[Finding], bridges: Sequence[Assessment]) -> Iterator[WeightLimit]:
    """A limit for each obstacle: a bridge, the law as a whole, or any other finding on the trip."""
    trip = inputs.trip

    def limit_of(stops: Sequence[Finding]) -> WeightLimit:
        checks = {finding.check for finding in stops}

        def passes_at(gross_t: float) -> bool:
            lighter = run_on_trip(trip.with_gross_t(gross_t), None if inputs.area else inputs.scan)
            return not any(finding.stops and finding.check in checks for finding in lighter.findings)

        return WeightLimit(stops, highest_gross_t(trip.gross_t, stops, passes_at))

    ordinary = legal.is_ordinary(trip)
    if not ordinary:
        yield from (WeightLimit(bridge.stops, bridge.max_gross_t) for bridge in bridges if bridge.stops)

    stops = binding(trip, findings)
    if unlawful := [finding for finding in stops if finding.check == "legal"]:
        yield limit_of(unlawful)
    yield from (limit_of([finding]) for finding in stops if finding.check != "legal")

    if ordinary:
        # A bridge's own figure also answers its structural findings, which do not bind an ordinary vehicle.
        yield from (limit_of(bridge.binding) for bridge in bridges if bridge.binding)


def _stored_owner(owned: OwnedStretch) -> dict[str, Any]:
    tenure = owned.tenure
    whose = {"owner": tenure.owner or None, "kind": tenure.kind, "outside": tenure.outside}
    return owned.leg.as_dict() | whose | {"jurisdiction": owned.jurisdiction or None}


def trip_summary(trip: Trip) -> dict[str, Any]:
    return {
        "vehicle": trip.vehicle.as_dict(),
        "gross_t": trip.gross_t,
        "terms": trip.terms.as_dict(),
        "policy": trip.policy.name,
    }


def regime_summary(trip: Trip) -> dict[str, Any]:
    """The regime that the trip was judged under and the documents that it requires, with the policy's texts."""
    try:
        standing = standing_of(trip)
    except InputError:
        return {"regime": None, "documents": []}
    regime = {"name": standing.name, **standing.regime.texts, "citation": standing.regime.citation}
    documents = [{"name": name, **document.model_dump()} for name, document in required_documents(trip).items()]
    return {"regime": regime, "documents": documents}


def trip_assumptions(trip: Trip) -> Iterator[Note]:
    vehicle = trip.vehicle
    policy = trip.policy
    yield Note("tolerance", {"gross": policy.weight_tolerance, "axle": policy.local.axle_tolerance})
    for owner in trip.terms.presumed_consent:
        yield (
            Note(f"presumed_consent_of_{owner}")
            if owner in (ALL_OWNERS, THE_AGENCY)
            else Note("presumed_consent", {"owner": owner})
        )
    if policy.overrides:
        yield Note("overrides", {"overrides": list(policy.overrides)})
    if vehicle.spacings_assumed:
        yield Note("spacings_assumed")
    if vehicle.credited_gauge_m < vehicle.gauge_m:
        yield Note("gauge", {"gauge_m": vehicle.gauge_m, "credited_m": vehicle.credited_gauge_m})
    for name in _PRINTED_DEFAULTS:
        if name in vehicle.defaulted:
            value = list(vehicle.tyres) if name == "tyres" else getattr(vehicle, name)
            unit = " m" if name.endswith("_m") else ""
            yield Note("vehicle_defaults", {"field": name, "value": value, "unit": unit})
