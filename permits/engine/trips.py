"""Who travels, on what terms and under which policy: all that a check knows besides the bridge."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Any

from analysis import InputError, Vehicle
from analysis.codes import class_name
from permits.engine.policies import Policy, policy_from_dict
from permits.engine.vehicles import VehicleSpec, parse_vehicle
from permits.engine.vehicles.cargo import loaded_to
from permits.engine.vehicles.groups import legal_groups, towed_groups
from permits.engine.vehicles.spec import Cargo, Fuel

ALL_OWNERS = "all"  # every owner but the agency
THE_AGENCY = "agency"  # its own roads, under whatever name or none


class PermitKind(StrEnum):
    PERIOD = "period"
    SINGLE_TRIP = "single_trip"


@dataclass(frozen=True, init=False)
class Terms:
    """Both dates are included. `escorted` declares an indivisible load with an escort.

    `presumed_consent` names the owners that are taken to have approved the vehicle, `ALL_OWNERS` or `THE_AGENCY`.
    """

    start: date
    end: date
    permit: PermitKind
    escorted: bool
    presumed_class: str | None
    presumed_consent: tuple[str, ...]

    def __init__(
        self,
        start: date,
        end: date | None = None,
        permit: str = PermitKind.PERIOD,
        escorted: bool = False,
        presumed_class: str | None = None,
        presumed_consent: Iterable[str] = (),
    ) -> None:
        if permit not in tuple(PermitKind):
            raise InputError(
                "{field} must be one of {choices}, not {value}.",
                field="permit",
                choices=", ".join(PermitKind),
                value=repr(permit)[:40],
            )
        if escorted and permit != PermitKind.SINGLE_TRIP:
            raise InputError("An escorted load travels on a single-trip permit, not on a period permit.")
        if end is not None and end < start:
            raise InputError("The trip cannot end before it starts.")
        vars(self).update(
            start=start,
            end=end or start,
            permit=PermitKind(permit),
            escorted=bool(escorted),
            presumed_class=class_name(presumed_class) if presumed_class else None,
            presumed_consent=tuple(sorted(set(presumed_consent))),
        )

    def as_dict(self) -> dict[str, Any]:
        dates = {"start": self.start.isoformat(), "end": self.end.isoformat()}
        stored = vars(self) | dates | {"permit": self.permit.value, "presumed_consent": list(self.presumed_consent)}
        if not self.presumed_consent:
            del stored["presumed_consent"]
        return stored

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Terms":
        return cls(**{**data, "start": date.fromisoformat(data["start"]), "end": date.fromisoformat(data["end"])})


@dataclass(frozen=True, eq=False)
class Trip:
    """The key of every per-vehicle cache, so it is quick to hash and to compare."""

    vehicle: VehicleSpec
    terms: Terms
    policy: Policy

    @cached_property
    def _key(self) -> str:
        return json.dumps(self.as_dict(), sort_keys=True)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trip) and self._key == other._key

    @cached_property
    def loads_t(self) -> tuple[float, ...]:
        return self.vehicle.loads_t(self.policy.kn_per_tonne)

    @cached_property
    def gross_t(self) -> float:
        return self.vehicle.gross_t(self.policy.kn_per_tonne)

    @cached_property
    def axles(self) -> Vehicle:
        """As declared, with the gauge that is credited."""
        spec = self.vehicle
        loads_kn = spec.loads_kn(self.policy.kn_per_tonne)
        rear_overhang_m = min(spec.rear_overhang_m, 100)
        return Vehicle(
            loads_kn,
            spec.spacings_m,
            spec.credited_gauge_m,
            spec.front_overhang_m,
            rear_overhang_m,
            spec.credited_wheel_offsets_m,
            spec.tractor_gauge_m,
        )

    @cached_property
    def loaded(self) -> Vehicle:
        """With the weight tolerance, as the structural checks take it."""
        return self.axles.scaled(1 + self.policy.weight_tolerance)

    @property
    def indivisible(self) -> bool:
        return self.terms.escorted or self.vehicle.is_indivisible

    @property
    def cargo(self) -> Cargo:
        return Cargo.INDIVISIBLE if self.indivisible else Cargo(self.vehicle.cargo)

    @property
    def fuel_allowance_t(self) -> float:
        """What tanks or batteries may add to the front axle and to the gross weight."""
        return 0.0 if self.vehicle.fuel == Fuel.DIESEL else self.policy.legal.alternative_fuel_t

    @cached_property
    def axle_groups(self) -> list[range]:
        """The axles of each legal group, counted from 0."""
        return legal_groups(self.vehicle, self.policy.legal.axles.group_to_m)

    @cached_property
    def towed_groups(self) -> list[range]:
        return towed_groups(self.vehicle, self.axle_groups)

    @property
    def towed_t(self) -> float:
        """The weight on the trailers' axles, without any tractor's."""
        return round(sum(self.loads_t[axle] for group in self.towed_groups for axle in group), 9)

    def loaded_to(self, gross_t: float) -> "Trip":
        """With cargo taken off or put on, which is what a trip's typed or offered weight means."""
        return replace(self, vehicle=loaded_to(self.vehicle, gross_t, self.policy.kn_per_tonne))

    def with_gross_t(self, gross_t: float) -> "Trip":
        """With all axles scaled alike, as a structure's `max_gross_t` is defined."""
        return replace(self, vehicle=self.vehicle.with_gross_t(gross_t, self.policy.kn_per_tonne))

    def as_dict(self) -> dict[str, Any]:
        return {"vehicle": self.vehicle.as_dict(), "terms": self.terms.as_dict(), "policy": self.policy.as_dict()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Trip":
        policy = _stored_policy(json.dumps(data["policy"]))
        return cls(parse_vehicle(data["vehicle"]), Terms.from_dict(data["terms"]), policy)


# An office's permits share a few policies, and reading them was a quarter of a recheck (`benchmarks.operations.edits`).
@lru_cache(maxsize=16)
def _stored_policy(text: str) -> Policy:
    return policy_from_dict(json.loads(text))
