"""The grillage against OpenSees on the same mesh, and against itself on finer ones."""

from collections.abc import Iterator

import numpy as np

from analysis import Beam, Structure
from analysis._kernels.lines import MOMENT, REACTION, SHEAR
from analysis.codes.layout import Layout, Track
from analysis.grillage.mesh import DIVISIONS
from analysis.grillage.model import deck_mesh
from analysis.grillage.moving import Mover
from analysis.grillage.surfaces import Surfaces
from analysis.loading import Floats, Train
from benchmarks.grillage import DECKS, VEHICLE, tenth_points
from benchmarks.validation.table import Row

TITLE = "Grillage against OpenSees and finer meshes"
ORDER = 51
NOTES = (
    "A synthetic deck of six girders over 24 + 30 m, crossed both ways by RT 74/20 with its wheels on the two outer "
    f"girders. The product cuts a span into {DIVISIONS} members."
)
QUANTITIES = (("sagging", MOMENT, 0), ("hogging", MOMENT, 1), ("shear", SHEAR, 0), ("reaction", REACTION, 0))


def crossed(structure: Structure, divisions: int, step_m: float = 0.1) -> tuple[Surfaces, Floats]:
    beam = Beam(structure.spans_m or ())
    surfaces = Surfaces(deck_mesh(structure, beam, divisions), tenth_points(beam), step_m)
    return surfaces, Mover(surfaces).run(Layout("vehicle", Train.of(VEHICLE), (Track(4.0, 2.0),))).values


def peaks(surfaces: Surfaces, effects: Floats) -> list[float]:
    kinds = np.tile([probe.kind for probe in surfaces.probes], len(surfaces.mesh.section.lines_m))
    return [float(effects[side, kinds == kind].max()) for _, kind, side in QUANTITIES]


def rows() -> Iterator[Row]:
    from benchmarks.opensees import Peer

    for name, structure in DECKS.items():
        surfaces, ours = crossed(structure, DIVISIONS)
        offsets_m = [offset_m / surfaces.mesh.alignment.stretch(4.0) for offset_m in VEHICLE.offsets_m]
        theirs = Peer(surfaces.mesh, surfaces.probes).crossing((4, 5), VEHICLE.axle_loads_kn, offsets_m, surfaces.s_m)
        finer = peaks(*crossed(structure, 8 * DIVISIONS))
        for source, references in (("OpenSees", peaks(surfaces, theirs)), (f"{8 * DIVISIONS} members a span", finer)):
            for (quantity, _, _), reference, value in zip(QUANTITIES, references, peaks(surfaces, ours), strict=True):
                yield Row(source, f"{name}, {quantity}", reference, value)
