"""An engineer's study or a load test, as a frozen record."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from accounts.digests import digest_of_json
from inventory.records import BridgeRecord
from permits.engine.vehicles import VehicleSpec, parse_vehicle

# What a crossing can be held to, in the order in which a permit prints them.
CONDITIONS = ("alone", "centre_line", "crawl")


@dataclass(frozen=True)
class Ruling:
    reference: str
    bridge_code: str
    kind: str  # study or load_test
    vehicle: VehicleSpec
    permit: str
    conditions: tuple[str, ...]
    checks: tuple[str, ...]
    valid_from: date
    valid_until: date | None
    bridge_state: str
    signed_by: str
    remarks: str = ""

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "vehicle": self.vehicle.as_dict(),
            "permit": str(self.permit),
            "conditions": list(self.conditions),
            "checks": list(self.checks),
            "valid_from": self.valid_from.isoformat(),
            "valid_until": self.valid_until and self.valid_until.isoformat(),
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Ruling":
        typed: dict[str, Any] = {
            "vehicle": parse_vehicle(data["vehicle"]),
            "conditions": tuple(data["conditions"]),
            "checks": tuple(data["checks"]),
            "valid_from": date.fromisoformat(data["valid_from"]),
            "valid_until": data["valid_until"] and date.fromisoformat(data["valid_until"]),
        }
        return cls(**data | typed)


def bridge_state(bridge: BridgeRecord) -> str:
    """A digest of what a ruling rests on: the recorded structure, ratings and condition, but no presumption."""
    units = []
    for unit in bridge.units:
        presumed = {presumption.field for presumption in unit.presumed}
        structure = unit.to_json().get("structure", {})
        recorded = {key: value for key, value in structure.items() if key not in presumed}
        units.append([recorded, unit.details])
    # Without ratings, the digest is the one that earlier rulings were signed with.
    ratings = [rating.to_json() for rating in bridge.ratings]
    return digest_of_json([bridge.condition, units, *ratings])[:32]
