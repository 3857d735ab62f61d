"""A route is a list of legs: (road, km from, km to)."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analysis import InputError
from inventory.addresses import parse_km, road_name
from inventory.text import quoted

MAX_LEGS = 2000
MAX_ROUTE_CHARACTERS = 100_000

_KM = r"\d[\d.,+]*|[.,]\d+"
_LEG = re.compile(
    rf"(?P<road>.{{1,90}}?)(?:\s?:\s?(?:km\.?\s?)?|,?\s(?:do\s)?km\.?\s?)(?P<start>{_KM})"
    rf"\s?(?:[-‐‑‒–—−→]|->|to|ao?|até)\s?(?:km\.?\s?)?(?P<end>{_KM})",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Leg:
    """`road` is in its one spelling, with the state where km restart in each: "BR-116/SP"."""

    road: str
    km_from: float
    km_to: float

    @property
    def increasing(self) -> bool:
        return self.km_to >= self.km_from

    @property
    def low_km(self) -> float:
        return min(self.km_from, self.km_to)

    @property
    def high_km(self) -> float:
        return max(self.km_from, self.km_to)

    @property
    def length_km(self) -> float:
        return abs(self.km_to - self.km_from)

    def reversed(self) -> "Leg":
        return Leg(self.road, self.km_to, self.km_from)

    def as_dict(self) -> dict[str, str | float]:
        return {"road": self.road, "km_from": self.km_from, "km_to": self.km_to}

    def __str__(self) -> str:
        return f"{self.road}:{km_text(self.km_from)}-{km_text(self.km_to)}"


def km_text(km: float) -> str:
    return f"{km:.6f}".rstrip("0").rstrip(".")


def make_leg(road: str, km_from: object, km_to: object) -> Leg:
    """A leg from values as people write them."""
    leg = Leg(road_name(road), parse_km(km_from), parse_km(km_to))
    if leg.km_from == leg.km_to:
        raise InputError("The leg {leg} starts and ends at the same km.", leg=str(leg))
    return leg


def parse_route(text: str) -> tuple[Leg, ...]:
    """Read "SP-461:0-120.5;SP-310:520-480". Legs may also stand one to a line."""
    if len(text) > MAX_ROUTE_CHARACTERS:
        raise InputError("The route is longer than {most} characters.", most=MAX_ROUTE_CHARACTERS)
    parts = [" ".join(part.split()) for part in re.split(r"[;\n]", text) if part.strip()]
    check_leg_count(parts)
    legs = []
    for part in parts:
        match = _LEG.fullmatch(part) if len(part) < 200 else None
        if not match:
            raise InputError("{value} is not a leg. Write it as ROAD:FROM-TO, like SP-310:520-480.", value=quoted(part))
        legs.append(make_leg(match["road"], match["start"], match["end"]))
    return tuple(legs)


def check_leg_count(legs: Sequence[object]) -> None:
    if not legs:
        raise InputError("The route is empty. Write it as ROAD:FROM-TO, like SP-310:520-480.")
    if len(legs) > MAX_LEGS:
        raise InputError("The route has {count} legs; the limit is {most}.", count=len(legs), most=MAX_LEGS)


def route_text(legs: Iterable[Leg]) -> str:
    return ";".join(map(str, legs))


def reverse_route(legs: Sequence[Leg]) -> tuple[Leg, ...]:
    return tuple(leg.reversed() for leg in reversed(legs))


def route_length_km(legs: Iterable[Leg]) -> float:
    return round(sum(leg.length_km for leg in legs), 3)


def joined(pieces: Iterable[Leg]) -> tuple[Leg, ...]:
    """Pieces in travel order as the fewest legs."""
    legs: list[Leg] = []
    for piece in pieces:
        if piece.km_from == piece.km_to:
            continue
        last = legs[-1] if legs else None
        if last and (last.road, last.km_to, last.increasing) == (piece.road, piece.km_from, piece.increasing):
            legs[-1] = Leg(last.road, last.km_from, piece.km_to)
        else:
            legs.append(piece)
    return tuple(legs)
