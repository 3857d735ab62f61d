"""The peaks of bare axles, by statics at each place where one can be: under an axle, or at a support."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from analysis._kernels.packing import OFFSET, WEIGHT
from analysis._kernels.peaks import HOGGING, MAGNITUDE, REACTIONS, SAGGING, SHEAR_DOWN, SHEAR_UP
from analysis._kernels.plain.lines import reaction_curves
from analysis._kernels.plain.maxima import greatest
from analysis._kernels.plain.reactions import reaction_lines
from analysis.loading import Floats, Ints

# From positions of the front axle to an effect, or to the place of its section.
_OfPosition = Callable[[Floats], Floats]


def peaks(packed: Floats, starts: Ints, first_rows: Ints, axles: Floats) -> Floats:
    """For each beam, from its first row on: the magnitude, section, front axle and direction of each peak."""
    found = np.zeros((first_rows[-1], 4))
    for start, first_row in zip(starts, first_rows, strict=False):
        rows = found[first_row:]
        for direction, layer in zip((1, -1), axles, strict=False):
            beam = _LoadedBeam(packed, start, layer)
            for row, sign, effect, section_m in _candidates(beam):
                magnitude, front_axle_m = greatest(partial(_signed, sign, effect), beam.meetings_m)
                if magnitude > rows[row, MAGNITUDE]:
                    rows[row] = (magnitude, section_m(np.array([front_axle_m]))[0], front_axle_m, direction)
    return found


class _LoadedBeam:
    """A beam under a train. Each method takes positions of the front axle, and gives a result for each."""

    def __init__(self, packed: Floats, start: int, axles: Floats) -> None:
        self.supports_m, nodes_m, cubics, _ = reaction_lines(packed, start)
        self.length_m = nodes_m[-1]
        self.unit_reactions = reaction_curves(nodes_m, cubics)
        self.axles = axles
        self.meetings_m = np.add.outer(nodes_m, axles[:, OFFSET]).ravel()

    def forces(self, front_axle_m: Floats) -> tuple[Floats, Floats]:
        """The place and the upward size of every force on the beam: the reactions first, then the axles."""
        axles_m = front_axle_m[:, None] - self.axles[:, OFFSET]
        loads_kn = self.axles[:, WEIGHT] * ((axles_m > 0) & (axles_m < self.length_m))
        reactions_kn = np.einsum("pa,pas->ps", loads_kn, self.unit_reactions(axles_m))
        supports_m = np.broadcast_to(self.supports_m, reactions_kn.shape)
        return np.hstack([supports_m, axles_m]), np.hstack([reactions_kn, -loads_kn])

    def place_m(self, force: int, front_axle_m: Floats) -> Floats:
        return self.forces(front_axle_m)[0][:, force]

    def size_kn(self, force: int, front_axle_m: Floats) -> Floats:
        return self.forces(front_axle_m)[1][:, force]

    def moment_knm(self, force: int, front_axle_m: Floats) -> Floats:
        places_m, forces_kn = self.forces(front_axle_m)
        arms_m = np.maximum(places_m[:, [force]] - places_m, 0)
        return (forces_kn * arms_m).sum(axis=1)

    def shear_before_kn(self, force: int, front_axle_m: Floats) -> Floats:
        places_m, forces_kn = self.forces(front_axle_m)
        return (forces_kn * (places_m < places_m[:, [force]])).sum(axis=1)

    def shear_after_kn(self, force: int, front_axle_m: Floats) -> Floats:
        return self.shear_before_kn(force, front_axle_m) + self.size_kn(force, front_axle_m)


def _candidates(beam: _LoadedBeam) -> Iterator[tuple[int, int, _OfPosition, _OfPosition]]:
    """Each row that an effect competes for, with its sign, the effect and its section."""
    for force in range(len(beam.supports_m) + len(beam.axles)):
        section_m = partial(beam.place_m, force)
        yield SAGGING, 1, partial(beam.moment_knm, force), section_m
        if force < len(beam.supports_m):
            yield HOGGING, -1, partial(beam.moment_knm, force), section_m
            yield SHEAR_UP, 1, partial(beam.shear_after_kn, force), section_m
            yield SHEAR_DOWN, -1, partial(beam.shear_before_kn, force), section_m
            yield REACTIONS + 2 * force, 1, partial(beam.size_kn, force), section_m
            yield REACTIONS + 2 * force + 1, -1, partial(beam.size_kn, force), section_m


def _signed(sign: int, effect: _OfPosition, front_axle_m: Floats) -> Floats:
    return sign * effect(front_axle_m)
