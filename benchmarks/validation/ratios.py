"""The ratios of permit to design effects on Santos's three bridges, by line beam and by grillage."""

from collections.abc import Iterator

from analysis.comparison.on_grillage import compare_grillage
from analysis.comparison.on_line_beam import compare_line_beam
from benchmarks.validation.santos_bridges import BRIDGES, EFFECTS, KINDS, VEHICLES
from benchmarks.validation.table import Row

TITLE = "Santos's ratios"
ORDER = 30
NOTES = (
    "Peak permit effect over peak design effect, live load only, as the product computes it. Santos used finite "
    "elements. The vehicles' axle spacings are assumed, and so are the roadways of Carrapato (8.2 m) and Skew 1 (12 "
    "m). The line beam takes Skew 1 as square and the curved bridge as straight. On that box the grillage reads the "
    "outer web, and Santos the whole section."
)
MISSES = (
    "All are BT 74/25 on Skew 1, and on the safe side. The grillage shares the miss in hogging, so the assumed "
    "spacings are the likely cause. The line beam's in shear comes mostly from taking 49° of skew as square."
)


def rows() -> Iterator[Row]:
    for model, method in (("line beam", compare_line_beam), ("grillage", compare_grillage)):
        for bridge, structure in BRIDGES.items():
            (_, design), *vehicles = EFFECTS[bridge].items()
            for name, permit in vehicles:
                peaks = method(structure, VEHICLES[name]).peaks
                assert peaks is not None
                for kind, over, under in zip(KINDS, permit, design, strict=True):
                    if under:
                        ours = peaks[kind].permit / peaks[kind].design
                        yield Row(f"Santos, {bridge}", f"{name}, {kind}, {model}", over / under, ours)
