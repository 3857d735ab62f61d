"""Everything that a decision reads, frozen so that it can be stored and replayed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter

from accounts.digests import canonical, digest_of_text, plain_json
from inventory.network.records import RouteScan
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.engine.version import engine_version

_SCAN = TypeAdapter(RouteScan)


@dataclass(frozen=True)
class Inputs:
    trip: Trip
    scan: RouteScan
    rulings: tuple[Ruling, ...] = ()
    engine: str = field(default_factory=engine_version)

    def as_dict(self) -> dict[str, Any]:
        return {
            "engine": self.engine,
            **self.trip.as_dict(),
            "scan": _SCAN.dump_python(self.scan, mode="json", exclude_defaults=True),
            "rulings": [ruling.as_dict() for ruling in self.rulings],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Inputs":
        scan = _SCAN.validate_python(data["scan"])
        rulings = tuple(map(Ruling.from_dict, data["rulings"]))
        return cls(Trip.from_dict(data), scan, rulings, data["engine"])

    @cached_property
    def text(self) -> str:
        """As it is stored. The trip's numbers are made plain, since it may come from a file or from a JSON column."""
        return canonical(self.as_dict() | plain_json(self.trip.as_dict()))

    @property
    def fingerprint(self) -> str:
        return digest_of_text(self.text)
