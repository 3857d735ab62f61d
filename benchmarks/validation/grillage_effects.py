"""The effects themselves on Santos's three bridges, from the grillage under his own tabulated loads."""

from collections.abc import Iterator

import numpy as np

from analysis import Rules, Structure
from analysis._kernels import lines, sweep
from analysis.codes import design_load
from analysis.codes.layout import Layout, Strip, Track
from analysis.grillage.model import grillage_of
from analysis.grillage.placing import centres_m
from analysis.loading import Floats, Train
from benchmarks.validation.santos_bridges import BRIDGES, EFFECTS, KINDS, VEHICLES
from benchmarks.validation.table import Row

TITLE = "Grillage against Santos's finite elements"
ORDER = 50
NOTES = (
    "Under his own tabulated loads. The drawings are lost, so the cross-beams, the box's walls and the footways are "
    "assumed. The box's footways were recovered from his crowd moment, so that part is no test. Its effects are for "
    "the whole section, and its shear is the reaction, as his is."
)
MISSES = (
    "All are on Skew 1, whose roadway and cross-beams are assumed, and four are shears. The cause has not been traced "
    "further. The design load's shear reads high too, so most of the difference cancels in a ratio."
)
# With impact. Crowd in the design vehicle's lane, beside it and with a CVC; a footway's width; and by vehicle, a
# wheel and a front wheel.
LOADS = {
    "Carrapato": ((6.6, 3.9, 6.6), 0.9, {"TB-36": (59.22, 59.22), "RT 74/20": (37.5, 15.8)}),
    "Skew 1": (
        (6.0, 3.6, 6.0),
        1.6,
        {"TB-36": (53.87, 53.87), "RT 74/20": (34.1, 14.4), "BT 74/25": (29.1, 9.4), "BB 48/14": (33.6, 15.7)},
    ),
    "Curved": (
        (5.5, 5.5, 5.5),
        1.7,
        {"TB-45": (66.36, 66.36), "RT 74/20": (31.5, 13.3), "BT 74/25": (26.8, 8.6), "BB 48/14": (31.1, 14.5)},
    ),
}
FOOTWAY_KN_M2 = 3.0
# The length that he spreads a wheel over, at the middle of the slab.
PATCHES_M, PATCH_POINTS = {"Carrapato": 0.6, "Skew 1": 0.52, "Curved": 0.625}, 4


def his_layouts(bridge: str, name: str) -> list[Layout]:
    (lane_kn_m2, beside_kn_m2, crowd_kn_m2), footway_m, wheels_kn = LOADS[bridge]
    vehicle = VEHICLES.get(name) or design_load(name).vehicles[0]
    wheel_kn, front_kn = wheels_kn[name]
    axles_kn = np.array([2 * front_kn, *[2 * wheel_kn] * len(vehicle.spacings_m)])
    offsets_m = np.add.outer(vehicle.offsets_m, np.arange(PATCH_POINTS) * PATCHES_M[bridge] / PATCH_POINTS)
    train = Train(tuple(np.repeat(axles_kn / PATCH_POINTS, PATCH_POINTS)), tuple(offsets_m.ravel()))
    lane_kn_m2, beside_kn_m2 = (crowd_kn_m2, crowd_kn_m2) if name in VEHICLES else (lane_kn_m2, beside_kn_m2)
    kerb_m = (BRIDGES[bridge].roadway_width_m or 0) / 2
    crowds = (
        Strip(-kerb_m - footway_m, kerb_m + footway_m, FOOTWAY_KN_M2),
        Strip(-kerb_m, kerb_m, beside_kn_m2 - FOOTWAY_KN_M2),
    )
    return [
        Layout(name, train, (Track(at_m, 2.0),), (*crowds, Strip(at_m - 1.5, at_m + 1.5, lane_kn_m2 - beside_kn_m2)))
        for at_m in centres_m(2 * kerb_m, np.zeros(0), 2.0, 0.5)
    ]


def girder_effects(structure: Structure, layouts: list[Layout]) -> list[float]:
    grillage = grillage_of(structure, Rules())
    kinds = grillage.sections.table[:, sweep.KIND]
    effects = grillage.run(layouts, np.ones(len(kinds)))[:, 0].max(axis=(0, 1))
    return [*effects[kinds == lines.MOMENT].max(axis=0), effects[kinds == lines.SHEAR].max()]


def section_effects(structure: Structure, layouts: list[Layout]) -> list[float]:
    """With the surfaces of all the webs added up."""
    grillage = grillage_of(structure, Rules())
    surfaces, kinds = grillage.windows[0].surfaces, grillage.sections.table[:, sweep.KIND]

    def whole(by_column: Floats) -> Floats:
        return by_column.reshape(len(by_column), -1, len(kinds)).sum(axis=1)

    found = []
    for layout in layouts:
        at_m = layout.tracks[0].centre_m
        line = whole(surfaces.along(at_m - 1) + surfaces.along(at_m + 1)) / 2
        steps = np.rint(
            np.array(layout.train.offsets_m) / surfaces.step_m / surfaces.mesh.alignment.stretch(at_m)
        ).astype(int)
        axles = np.bincount(steps, layout.train.axle_loads_kn)
        wheels = [max(np.convolve(column, way).max() for way in (axles, axles[::-1])) for column in line.T]
        crowds = sum(strip.kn_m2 * whole(surfaces.volumes_m2(strip.start_m, strip.end_m)) for strip in layout.strips)
        found.append(wheels + np.subtract(*np.array(crowds)))
    effects = np.max(found, axis=0)
    return [effects[kinds == lines.MOMENT].max(), 0.0, effects[kinds == lines.REACTION].max()]


def bridge_rows(bridge: str) -> Iterator[Row]:
    for name, published in EFFECTS[bridge].items():
        ours = (section_effects if bridge == "Curved" else girder_effects)(BRIDGES[bridge], his_layouts(bridge, name))
        for kind, theirs, value in zip(KINDS, published, ours, strict=True):
            if theirs:
                yield Row(f"Santos, {bridge}", f"{name}, {kind}", theirs, float(value))


def rows() -> Iterator[Row]:
    for bridge in BRIDGES:
        yield from bridge_rows(bridge)
