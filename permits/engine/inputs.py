"""Everything that a decision reads, frozen so that it can be stored and replayed."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

import analysis
from inventory.network.records import RouteScan
from permits.engine.checks.ruling import Ruling
from permits.engine.coefficients import fingerprint, shipped
from permits.engine.trips import Trip


@cache
def engine_version() -> str:
    """The release, and a digest of the code that decides: two builds that could decide differently differ in it."""
    permits = Path(__file__).parents[1]
    folders = (Path(analysis.__file__).parent, permits / "checks", permits / "decision")
    digest = hashlib.sha256()
    for path in (path for folder in folders for path in sorted(folder.rglob("*.py"))):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    digest.update(fingerprint(shipped()).encode())
    try:
        release = metadata.version("travessia")
    except metadata.PackageNotFoundError:
        release = "0"
    return f"{release}+{digest.hexdigest()[:10]}"


@cache
def _scan_adapter() -> TypeAdapter[RouteScan]:
    return TypeAdapter(RouteScan)


@dataclass(frozen=True)
class Inputs:
    trip: Trip
    scan: RouteScan
    rulings: tuple[Ruling, ...] = ()
    engine: str = field(default_factory=engine_version)

    def as_dict(self) -> dict[str, Any]:
        return self._with(self.trip.as_dict())

    def _with(self, trip: dict[str, Any]) -> dict[str, Any]:
        return {
            "engine": self.engine,
            **trip,
            "scan": _scan_adapter().dump_python(self.scan, mode="json", exclude_defaults=True),
            "rulings": [ruling.as_dict() for ruling in self.rulings],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Inputs":
        scan = _scan_adapter().validate_python(data["scan"])
        return cls(Trip.from_dict(data), scan, tuple(map(Ruling.from_dict, data["rulings"])), data["engine"])

    @cached_property
    def text(self) -> str:
        """As it is stored. The trip's numbers are made plain, since it may come from a file or from a JSON column."""
        # Imported here, since it loads Django's models and deciding needs none.
        from accounts.audit import canonical

        return canonical(self._with(_plain_trip(self.trip)))

    @cached_property
    def fingerprint(self) -> str:
        from accounts.audit import digest_of_text

        return digest_of_text(self.text)


@lru_cache(maxsize=256)
def _plain_trip(trip: Trip) -> dict[str, Any]:
    from accounts.audit import plain

    return plain(trip.as_dict())
