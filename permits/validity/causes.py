"""Something said of one place on a route, kept as codes and numbers and worded when it is shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from inventory.addresses import same_road
from inventory.network.records import RestrictedStretch, RouteCrossing
from permits.engine.findings import Finding, Note
from permits.wording.formatting import fill
from permits.wording.plain import plain_finding


@dataclass(frozen=True)
class Place:
    """A bridge or a stretch, by the route's own road and km."""

    road: str
    km_from: float
    km_to: float
    bridge_id: int | None = None
    bridge_code: str = ""
    bridge_name: str = ""

    @classmethod
    def of(cls, met: RouteCrossing | RestrictedStretch) -> "Place":
        if isinstance(met, RestrictedStretch):
            return cls(met.road, met.km_from, met.km_to)
        return cls(met.road, met.km, met.km, met.bridge.id, met.bridge.code, met.bridge.name or "")

    def reaches(self, road: str, km: float, within_km: float) -> bool:
        low_km, high_km = sorted((self.km_from, self.km_to))
        return same_road(road, self.road) and low_km - within_km <= km <= high_km + within_km

    @property
    def bridge_label(self) -> str:
        """Empty for a stretch, whose findings say where they are."""
        if not self.bridge_code:
            return ""
        name = f"{self.bridge_name} ({self.bridge_code})" if self.bridge_name else self.bridge_code
        return fill("{name}, {road} km {km:km}", {"name": name, "road": self.road, "km": self.km_from})


@dataclass(frozen=True)
class Cause:
    """A finding or a note, and its place. One about the trip as a whole has none."""

    said: Finding | Note
    place: Place | None = None

    @property
    def message(self) -> str:
        label = self.place.bridge_label if self.place else ""
        sentence = plain_finding(self.said) if isinstance(self.said, Finding) else self.said.message
        return f"{label}: {sentence}" if label else sentence

    @property
    def figures(self) -> str:
        """The engineer's sentence, where `message` puts it in other words."""
        return "" if self.message.endswith(self.said.message) else self.said.message

    @property
    def substance(self) -> object:
        """Equal for two that differ only in a bridge's name, a restriction's reason or the days left to the trip."""
        values = {key: value for key, value in self.said.values.items() if key not in ("reason", "other_times")}
        return self.said.code, values, self.place and self.place.bridge_id

    def as_dict(self) -> dict[str, Any]:
        said = {"finding": self.said.as_stored()} if isinstance(self.said, Finding) else {"note": self.said.as_dict()}
        return said | {"place": self.place and vars(self.place)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Cause":
        said = Finding.from_dict(stored["finding"]) if "finding" in stored else Note(**stored["note"])
        return cls(said, stored["place"] and Place(**stored["place"]))


def messages_of(causes: Iterable[Cause]) -> list[str]:
    """In the active language, without repeats."""
    return list(dict.fromkeys(cause.message for cause in causes))
