"""All that lies on the roads of an area. It is large, and the same for every vehicle, so it is stored apart."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from accounts.digests import canonical, digest_of_text
from inventory.network.records import AreaLeg
from permits.engine.rulings import Ruling

_LEGS = TypeAdapter(tuple[AreaLeg, ...])


@dataclass(frozen=True)
class Area:
    """Two with the same digest are equal. One that was read back by its digest alone has no `legs`."""

    digest: str
    legs: tuple[AreaLeg, ...] | None = field(default=None, compare=False, repr=False)
    rulings: tuple[Ruling, ...] = field(default=(), compare=False, repr=False)
    text: str = field(default="", compare=False, repr=False)  # as it is stored

    @classmethod
    def of(cls, legs: tuple[AreaLeg, ...], rulings: tuple[Ruling, ...]) -> "Area":
        stored_legs = _LEGS.dump_python(legs, mode="json", exclude_defaults=True)
        text = canonical({"legs": stored_legs, "rulings": [ruling.as_dict() for ruling in rulings]})
        return cls(digest_of_text(text), legs, rulings, text)

    @classmethod
    def from_stored(cls, stored: str | Mapping[str, Any]) -> "Area":
        """From its digest, or from the JSON of its text."""
        if isinstance(stored, str):
            return cls(stored)
        return cls.of(_LEGS.validate_python(stored["legs"]), tuple(map(Ruling.from_dict, stored["rulings"])))
