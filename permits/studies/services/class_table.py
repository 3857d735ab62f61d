"""How many bridges each combination of the catalogue clears, under each class that could be presumed."""

from collections import Counter, defaultdict
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from permits.engine.policies import policy_from_dict
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.studies.services.calculation import Calculation, Json, Progress, Row
from permits.studies.services.sweep import SweptBridge, bridge_batches, sweep_bridges

CLASSES = ("TB-24", "TB-30", "TB-36", "TB-45", "TB-450")


class ClassTable(Calculation):
    """A part is one vehicle on one batch of bridges."""

    name = "class-table"
    title = _("Vehicles by class")
    reads_requests = False

    def split(self, params: Json) -> list[Any]:
        combinations = [key for key, spec in catalogue().items() if spec.units > 1 and spec.cargo != "indivisible"]
        batches = bridge_batches()
        return [[key, batch] for key in combinations for batch in batches]

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        vehicle_key, bridge_ids = task
        vehicle = catalogue()[vehicle_key]
        policy = policy_from_dict(params["policy"])
        today = date.fromisoformat(params["today"])
        decks = [swept for swept in sweep_bridges(bridge_ids) if _may_carry_a_road(swept)]
        counts = {"bridges": len(decks)}
        for done, design_class in enumerate(CLASSES):
            progress(done, len(CLASSES))
            trip = Trip(vehicle, Terms(today, presumed_class=design_class), policy)
            counts[design_class] = sum(deck.worst(trip).verdict == "pass" for deck in decks)
        return {"vehicle": vehicle_key, "counts": counts}

    def merge(self, params: Json, results: list[Any]) -> Json:
        by_vehicle: dict[str, Counter[str]] = defaultdict(Counter)
        for result in results:
            by_vehicle[result["vehicle"]].update(result["counts"])
        kn_per_tonne = params["policy"]["kn_per_tonne"]
        rows = [_vehicle_row(key, counts, kn_per_tonne) for key, counts in by_vehicle.items()]
        return {
            "bridge_count": max((counts["bridges"] for counts in by_vehicle.values()), default=0),
            "vehicles": sorted(rows, key=lambda row: (row["gross_t"], row["length_m"], row["vehicle"])),
        }


def _may_carry_a_road(swept: SweptBridge) -> bool:
    return any(address.may_carry for address in swept.addresses)


def _vehicle_row(key: str, cleared: Counter[str], kn_per_tonne: float) -> Row:
    vehicle = catalogue()[key]
    return {
        "vehicle": key,
        "name": vehicle.name,
        "gross_t": vehicle.gross_t(kn_per_tonne),
        "length_m": vehicle.length_m,
        **{design_class: cleared[design_class] for design_class in CLASSES},
    }
