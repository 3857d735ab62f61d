"""One way of meeting a structure: on it or under it, in one direction, with the rulings that bear on it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from inventory.addresses import same_road
from inventory.network.records import RouteCrossing
from inventory.records import BridgeRecord, CrossingRecord, Presumed, Tenure
from permits.engine.rulings import Ruling


@dataclass(frozen=True, slots=True)
class Passage:
    """`increasing` is along the km of the bridge's main road, or None where that cannot be told."""

    bridge: BridgeRecord
    relation: str
    increasing: bool | None
    clearance_m: float | None
    rulings: tuple[Ruling, ...]
    # One of many, where only the verdict is wanted. A bridge that is asked about alone always gets its ratios.
    on_a_route: bool = False
    tenure: Tenure | None = None  # of the road that it is met on

    @classmethod
    def of(
        cls,
        bridge: BridgeRecord,
        relation: str | None = None,
        increasing: bool | None = None,
        rulings: Iterable[Ruling] = (),
        address: CrossingRecord | None = None,
    ) -> "Passage":
        """With no `address`, it is along the bridge's main road, under the lowest clearance recorded there."""
        main_road = bridge.road
        if address is None:
            on_main_road = [other for other in bridge.crossings if other.road == main_road]
            addresses = [other for other in on_main_road if other.direction != opposite_direction(increasing)]
        else:
            addresses = [address]
            if not same_road(address.road or "", main_road or ""):
                increasing = None

        clearances_m = [other.clearance_m for other in addresses if other.clearance_m is not None]
        if not relation:
            relations = {other.relation for other in addresses}
            relation = relations.pop() if len(relations) == 1 else "unknown"
        # Direction matters only to restrictions, so without any both directions share one result.
        if not bridge.restrictions:
            increasing = None
        own_rulings = tuple(ruling for ruling in rulings if ruling.bridge_code == bridge.code)
        return cls(bridge, str(relation), increasing, min(clearances_m, default=None), own_rulings)

    @classmethod
    def on_route(cls, crossing: RouteCrossing, rulings: Iterable[Ruling] = ()) -> "Passage":
        alone = cls.of(crossing.bridge, crossing.relation, crossing.increasing, rulings, crossing.address)
        return replace(alone, on_a_route=True, tenure=crossing.tenure)

    @property
    def loads_it(self) -> bool:
        return self.relation != "over"

    def presuming_class(self, design_class: str | None) -> "Passage":
        """The same passage, with this class on each unit that has none."""
        if design_class is None or all(unit.structure.design_class for unit in self.bridge.units):
            return self
        return replace(self, bridge=self.bridge.presuming(Presumed("design_class", design_class)))


def opposite_direction(increasing: bool | None) -> str | None:
    """The recorded direction that a vehicle does not travel in, or None where its own is unknown."""
    if increasing is None:
        return None
    return "decreasing" if increasing else "increasing"
