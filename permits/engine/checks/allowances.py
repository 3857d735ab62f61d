"""What a bridge's load ratings allow one trip: which of them count, at which level, and whether they can be trusted."""

from dataclasses import dataclass

from inventory.records import BridgeRecord, RatingRecord
from permits.engine.checks import legal
from permits.engine.trips import PermitKind, Trip

# The live-load factors of the load factor method are 1.3 at the operating level and 2.17 at the inventory level.
INVENTORY_SHARE = 0.6
# From this grade up, a bridge has lost nothing that a rating would allow for.
SOUND_GRADE = 4


@dataclass(frozen=True)
class Allowance:
    """The ratings for one rating vehicle. Between its two factors, an engineer decides."""

    rating: RatingRecord  # the one that `passes_up_to` comes from
    level: str  # of `passes_up_to`
    passes_up_to: float
    fails_over: float | None  # the operating factor, where it is on record
    doubt: str | None  # why it may stop a vehicle, but clears none


def allowances(trip: Trip, bridge: BridgeRecord) -> list[Allowance]:
    """One for each rating vehicle. The trip must be within them all."""
    by_vehicle: dict[str, dict[str, RatingRecord]] = {}
    for rating in bridge.ratings:
        if not any(_supersedes(other, rating) for other in bridge.ratings):
            by_vehicle.setdefault(rating.vehicle, {})[rating.level] = rating
    return [_allowance(trip, bridge, by_level) for by_level in by_vehicle.values()]


def level_for(trip: Trip) -> str:
    """The operating level is the most that may cross, and bridges are posted by it. Used freely, it wears them out."""
    if trip.terms.permit is PermitKind.SINGLE_TRIP or legal.is_ordinary(trip):
        return "operating"
    return trip.policy.rating.period_level


def _supersedes(later: RatingRecord, earlier: RatingRecord) -> bool:
    if later.rated_on is None or earlier.rated_on is None or later.method == "none":
        return False
    return later.level == earlier.level and later.rated_on > earlier.rated_on


def _allowance(trip: Trip, bridge: BridgeRecord, by_level: dict[str, RatingRecord]) -> Allowance:
    operating = by_level.get("operating")
    inventory = by_level.get("inventory")
    level = level_for(trip)
    if operating is None:
        # The inventory level is the lower one, so it is safe for any trip.
        rating = by_level["inventory"]
        return Allowance(rating, "inventory", rating.factor, None, _doubt(trip, bridge, rating))

    if inventory and inventory.factor > operating.factor:
        return Allowance(operating, "operating", operating.factor, operating.factor, "levels")
    if level == "operating":
        return Allowance(operating, level, operating.factor, operating.factor, _doubt(trip, bridge, operating))

    rating = inventory or operating
    factor = inventory.factor if inventory else round(INVENTORY_SHARE * operating.factor, 6)
    doubt = _doubt(trip, bridge, rating) or _doubt(trip, bridge, operating)
    return Allowance(rating, level, factor, operating.factor, doubt)


def _doubt(trip: Trip, bridge: BridgeRecord, rating: RatingRecord) -> str | None:
    if _predates_a_worse_grade(bridge, rating):
        return "worse_grade"
    if rating.rated_on and rating.rated_on.year < _year_of_last_works(bridge):
        return "rebuilt"
    if rating.method == "none":
        return "no_analysis"
    if rating.method == "judgement" and not legal.is_ordinary(trip):
        return "judgement"
    return None if trip.policy.rating.clears else "policy"


def _predates_a_worse_grade(bridge: BridgeRecord, rating: RatingRecord) -> bool:
    """Unless the record shows that the rating allows for today's grade, it is taken not to."""
    if bridge.condition is None or bridge.condition >= SOUND_GRADE:
        return False
    if rating.grade is not None:
        return bridge.condition < rating.grade
    return rating.rated_on is None or bridge.inspected_on is None or rating.rated_on < bridge.inspected_on


def _year_of_last_works(bridge: BridgeRecord) -> int:
    structures = [unit.structure for unit in bridge.units]
    return max(max(structure.year_built or 0, structure.year_strengthened or 0) for structure in structures)
