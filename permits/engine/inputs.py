"""Everything that a decision reads, frozen so that it can be stored and replayed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter

from accounts.digests import canonical, digest_of_text, plain_json
from inventory.network.records import RouteScan
from inventory.records import BridgeRecord
from permits.engine.area import Area
from permits.engine.repeats import packed_scan
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.engine.version import engine_version

_SCAN = TypeAdapter(RouteScan)
_BRIDGE = TypeAdapter(BridgeRecord)
NO_ROUTE = RouteScan((), (), (), ())


@dataclass(frozen=True)
class Inputs:
    trip: Trip
    scan: RouteScan
    rulings: tuple[Ruling, ...] = ()
    engine: str = field(default_factory=engine_version)
    area: Area | None = None  # of a network permit, whose `scan` is `NO_ROUTE`

    def as_dict(self) -> dict[str, Any]:
        return {
            "engine": self.engine,
            **self.trip.as_dict(),
            "scan": _scan_as_dict(self.scan),
            "rulings": [ruling.as_dict() for ruling in self.rulings],
            **({"area": self.area.digest} if self.area else {}),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Inputs":
        scan = _scan_from_dict(data["scan"])
        rulings = tuple(map(Ruling.from_dict, data["rulings"]))
        area = Area.from_stored(data["area"]) if "area" in data else None
        return cls(Trip.from_dict(data), scan, rulings, data["engine"], area)

    @cached_property
    def text(self) -> str:
        """As it is stored. The trip's numbers are made plain, since it may come from a file or from a JSON column."""
        stored = self.as_dict() | plain_json(self.trip.as_dict())
        stored["scan"] = packed_scan(stored["scan"])
        if self.area:
            # A fleet's permits share their policy as they share their area.
            stored["policy"] = digest_of_text(self.policy_text)
        return canonical(stored)

    @cached_property
    def policy_text(self) -> str:
        return canonical(plain_json(self.trip.policy.as_dict()))

    @property
    def fingerprint(self) -> str:
        return digest_of_text(self.text)


def _scan_as_dict(scan: RouteScan) -> dict[str, Any]:
    """The passages of one structure share its record."""
    without_records = {"crossings": {"__all__": {"bridge"}}}
    data: dict[str, Any] = _SCAN.dump_python(scan, mode="json", exclude_defaults=True, exclude=without_records)
    records: dict[BridgeRecord, Any] = {}
    for crossing, written in zip(scan.crossings, data["crossings"], strict=True):
        if crossing.bridge not in records:
            records[crossing.bridge] = _BRIDGE.dump_python(crossing.bridge, mode="json", exclude_defaults=True)
        written["bridge"] = records[crossing.bridge]
    return data


def _scan_from_dict(data: Mapping[str, Any]) -> RouteScan:
    """The passages of one structure share its record."""
    crossings: list[dict[str, Any]] = []
    for crossing in packed_scan(data)["crossings"]:
        written = crossing["bridge"]
        record = crossings[written]["bridge"] if isinstance(written, int) else _BRIDGE.validate_python(written)
        crossings.append({**crossing, "bridge": record})
    return _SCAN.validate_python({**data, "crossings": crossings})
