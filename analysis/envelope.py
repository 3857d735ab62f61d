"""The true peaks of a vehicle's bare axles on a beam, in both directions and without impact."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from analysis._kernels.packing import marks, packed_beams
from analysis._kernels.peaks import HOGGING, REACTIONS, SAGGING, SHEAR_DOWN, SHEAR_UP, peaks
from analysis.beam import Beam
from analysis.loading import Floats, Train
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class Extreme:
    """A peak, signed, and where it happens. Each axle stands at `front_axle_m − direction × its offset`.

    At a jump of the influence line the value is the limit as the vehicle nears that position. A positive shear is
    just after `x_m` and a negative one just before. An effect that never occurs is 0, with direction 0.
    """

    value: float
    x_m: float
    front_axle_m: float
    direction: int


@dataclass(frozen=True, eq=False, repr=False)
class Envelope:
    """The peaks of one vehicle on one beam: each as an Extreme, and again as a bare figure."""

    beam: Beam
    _found: Floats

    @property
    def sagging(self) -> Extreme:
        return self._extreme(SAGGING, 1)

    @property
    def hogging(self) -> Extreme:
        return self._extreme(HOGGING, -1)

    @property
    def shear(self) -> Extreme:
        """The greatest in magnitude."""
        return max(self._extreme(SHEAR_UP, 1), self._extreme(SHEAR_DOWN, -1), key=lambda peak: abs(peak.value))

    @property
    def reactions(self) -> tuple[Extreme, ...]:
        return tuple(self._extreme(row, 1) for row in range(REACTIONS, len(self._found), 2))

    @property
    def uplifts(self) -> tuple[Extreme, ...]:
        return tuple(self._extreme(row, -1) for row in range(REACTIONS + 1, len(self._found), 2))

    @property
    def max_moment_knm(self) -> float:
        return self.sagging.value

    @property
    def min_moment_knm(self) -> float:
        return self.hogging.value

    @property
    def max_shear_kn(self) -> float:
        return abs(self.shear.value)

    @property
    def max_reactions_kn(self) -> tuple[float, ...]:
        return tuple(reaction.value for reaction in self.reactions)

    @property
    def min_reactions_kn(self) -> tuple[float, ...]:
        return tuple(uplift.value for uplift in self.uplifts)

    def _extreme(self, row: int, sign: int) -> Extreme:
        magnitude, x_m, front_axle_m, direction = self._found[row].tolist()
        value = sign * magnitude if magnitude else 0.0
        return Extreme(value, x_m, front_axle_m, int(direction))

    def __repr__(self) -> str:
        names = ("max_moment_knm", "min_moment_knm", "max_shear_kn", "max_reactions_kn")
        return f"Envelope({', '.join(f'{name}={getattr(self, name)}' for name in names)})"


def envelopes(beams: Iterable[Beam], vehicle: Vehicle) -> list[Envelope]:
    """An envelope for each beam, in one compiled pass."""
    beams = list(beams)
    row_counts = [REACTIONS + 2 * (len(beam.spans_m) + 1) for beam in beams]
    first_rows = list(accumulate(row_counts, initial=0))
    packed, starts = packed_beams(beams)
    found = peaks(packed, starts, np.array(first_rows, dtype=np.int64), marks(Train.of(vehicle)))
    return [Envelope(beam, found[first:end]) for beam, (first, end) in zip(beams, pairwise(first_rows), strict=True)]


def envelope(beam: Beam, vehicle: Vehicle) -> Envelope:
    return envelopes([beam], vehicle)[0]
