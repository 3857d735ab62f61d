"""Influence surfaces by reciprocity: each is the shape of the deck when its section is kinked, slid or lifted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analysis._kernels.lines import MOMENT, REACTION
from analysis.beam import Beam
from analysis.grillage.mesh import Chain, Mesh
from analysis.grillage.stiffness import BENDS, TWISTS, Stiffness
from analysis.loading import Floats, Ints

# Single precision halves the time of a vehicle's run, and is far finer than the mesh.
Ordinates = NDArray[np.float32]
STATIONS_PER_SPAN = 150
STATIONS_PER_ARM = 80
ARM_STEP_M = 0.04
MOST_STEP_M = 0.2
# A large deck takes longer steps to stay within this many ordinates a line, but never longer than the coarsest.
USUAL_ORDINATES = 2e6
COARSEST_STEP_M = 0.25
LEAST_STATIONS_PER_SPAN = 80
CELL_M = 0.5
_BESIDE_M = 1e-5


@dataclass(frozen=True)
class Probe:
    """A moment, shear or reaction at a place on the beam, which is read on every line."""

    kind: int
    u_m: float
    before: bool = False  # just before that place, which matters on a support, hinge or cross-beam


class Surfaces:
    """Column `line × len(probes) + probe` is that effect of 1 kN at each of the stations `s_m`."""

    def __init__(self, mesh: Mesh, probes: Sequence[Probe], step_m: float | None = None) -> None:
        self.mesh = mesh
        self.probes = probes
        self.stiffness = Stiffness(mesh)
        self.columns = len(mesh.section.lines_m) * len(probes)
        beam = mesh.beam
        lean_m = abs(mesh.alignment.lean) * mesh.section.width_m / 2
        length_m = beam.length_m + 2 * lean_m
        affordable_m = min(length_m * self.columns / USUAL_ORDINATES, coarsest_step_m(beam))
        step_m = step_m or max(_fine_step_m(beam), affordable_m)
        count = math.ceil(length_m / step_m - 1e-9)
        self.step_m = length_m / count
        self.s_m = (np.arange(count) + 0.5) * self.step_m - lean_m

        loads, lifts = np.zeros((2, self.stiffness.size, self.columns))
        self._shapes = [[self._shape(chain) for chain in piece.chains] for piece in mesh.pieces]
        self._within: dict[tuple[int, int], tuple[Ints, Ints, Floats]] = {}
        for line in range(len(mesh.section.lines_m)):
            self._release(line, loads, lifts)
        self._movements = self.stiffness.solve(loads - self.stiffness.matrix @ lifts, lifts).astype(np.float32)

    @property
    def nbytes(self) -> int:
        """Roughly: the surfaces, and about 2 kB a member for its matrices and factors."""
        shapes = sum(array.nbytes for piece in self._shapes for line in piece for array in line)
        return self._movements.nbytes + shapes + 2000 * len(self.mesh.ends)

    def along(self, y_m: float, columns: Ints | None = None) -> Ordinates:
        """A row for each station of one line along the deck, with zeros off its ends."""
        count = len(self.s_m)
        u_m = self.s_m - y_m * self.mesh.alignment.lean
        dofs = np.zeros((count, 2, 6), dtype=np.int32)
        weights = np.zeros((count, 2, 6), dtype=np.float32)
        within = []
        for index, piece in enumerate(self.mesh.pieces):
            on = (piece.start_m <= u_m) & (u_m < piece.end_m)
            for slot, (line, of_deflection, of_twist) in enumerate(self._across(y_m)):
                own_dofs, deflection, twist = self._shapes[index][line]
                dofs[on, slot] = own_dofs[on]
                weights[on, slot] = of_deflection * deflection[on] + of_twist * twist[on]
                stations, own_columns, values = self._within[index, line]
                within.append((stations, own_columns, of_deflection * values * on[stations]))
        pointers = np.arange(0, 12 * count + 1, 12, dtype=np.int32)
        shapes = sparse.csr_array((weights.ravel(), dofs.ravel(), pointers), shape=(count, self.stiffness.size))
        wanted = np.arange(self.columns) if columns is None else columns
        ordinates = shapes @ (self._movements if columns is None else self._movements.take(columns, axis=1))
        places = np.full(self.columns, -1)
        places[wanted] = np.arange(len(wanted))
        for stations, own_columns, values in within:
            is_wanted = places[own_columns] >= 0
            ordinates[stations[is_wanted], places[own_columns[is_wanted]]] += values[is_wanted]
        return ordinates

    def volumes_m2(self, start_m: float, end_m: float) -> Floats:
        """The effect of 1 kN/m² between two lines, wherever it is adverse: a row for each sign, as magnitudes."""
        bounds_m, running = self._running_volumes

        def up_to(y_m: float) -> Floats:
            place = np.interp(y_m, bounds_m, np.arange(len(bounds_m)))
            cell = min(int(place), len(bounds_m) - 2)
            return running[cell] + (place - cell) * (running[cell + 1] - running[cell])

        return up_to(end_m) - up_to(start_m)

    @cached_property
    def _running_volumes(self) -> tuple[Floats, Floats]:
        """Lines across the deck, and the adverse volumes from its right edge up to each."""
        width_m = self.mesh.section.width_m
        bounds_m = np.linspace(-width_m / 2, width_m / 2, math.ceil(width_m / CELL_M) + 1)
        cells = [np.zeros((2, self.columns))]
        for y_m in ((bounds_m[:-1] + bounds_m[1:]) / 2).tolist():
            ordinates = self.along(y_m)
            total = ordinates.sum(axis=0, dtype=float)
            positive = np.maximum(ordinates, 0).sum(axis=0, dtype=float)
            area_m2 = (bounds_m[1] - bounds_m[0]) * self.step_m * self.mesh.alignment.stretch(y_m)
            cells.append(np.array([positive, positive - total]) * area_m2)
        return bounds_m, np.cumsum(cells, axis=0)

    def _across(self, y_m: float) -> list[tuple[int, float, float]]:
        """The lines beside a point, each with the weights of its deflection and of its twist there."""
        lines_m = self.mesh.section.lines_m
        if not lines_m[0] < y_m < lines_m[-1]:
            line = 0 if y_m <= lines_m[0] else len(lines_m) - 1
            return [(line, 1.0, y_m - lines_m[line])]
        line = int(np.searchsorted(lines_m, y_m)) - 1
        bay_m = lines_m[line + 1] - lines_m[line]
        part = (y_m - lines_m[line]) / bay_m
        # A cell that distorts does not leave its webs at the slope of their twist.
        distorts = math.isfinite(self.mesh.section.across_per_m[2])
        weights = (1 - part, 0.0, part, 0.0) if distorts else _hermite(np.array(part), bay_m).tolist()
        return [(line, weights[0], weights[1]), (line + 1, weights[2], weights[3])]

    def _members_at(self, chain: Chain, s_m: Floats) -> tuple[Ints, Floats]:
        """The member of a chain at each place, and how far along it that is: past 0 or 1 beyond the chain's ends."""
        own = np.clip(np.searchsorted(chain.s_m, s_m) - 1, 0, len(chain.s_m) - 2)
        return chain.first_member + own, (s_m - chain.s_m[own]) / np.diff(chain.s_m)[own]

    def _shape(self, chain: Chain) -> tuple[Ints, Floats, Floats]:
        """At each station: six unknowns, and their weights in the line's deflection and in its twist.

        Past its ends the line runs on straight, which serves the corners of a skew deck.
        """
        members, parts = self._members_at(chain, self.s_m)
        inside = np.clip(parts, 0, 1)
        lengths_m = self.stiffness.lengths_m[members]
        local = np.zeros((len(members), 2, 6))
        local[:, 0, BENDS] = _hermite(inside, lengths_m).T
        local[:, 0, 1] += np.minimum(parts, 0) * lengths_m
        local[:, 0, 4] += np.maximum(parts - 1, 0) * lengths_m
        local[:, 1, TWISTS] = np.column_stack([1 - inside, inside])
        weights = local @ self.stiffness.to_local[members]
        return self.stiffness.dofs[members], weights[:, 0], weights[:, 1]

    def _release(self, line: int, loads: Floats, lifts: Floats) -> None:
        """Fill in one line's columns, and note what a load adds when it stands on the section's own member."""
        mesh = self.mesh
        stiffness = self.stiffness
        first = line * len(self.probes)
        kinds = np.array([probe.kind for probe in self.probes])
        u_m = np.array([probe.u_m + (-_BESIDE_M if probe.before else _BESIDE_M) for probe in self.probes])
        for probe in np.flatnonzero(kinds == REACTION):
            lifts[stiffness.bearings[abs(mesh.beam.supports_m - u_m[probe]).argmin(), line], first + probe] = 1
        pieces = np.searchsorted(mesh.beam.hinges_m, u_m)
        for index, piece in enumerate(mesh.pieces):
            chain = piece.chains[line]
            probes = np.flatnonzero((pieces == index) & (kinds != REACTION))
            members, parts = self._members_at(chain, u_m[probes] + mesh.section.lines_m[line] * mesh.alignment.lean)
            lengths_m = stiffness.lengths_m[members]
            bends = kinds[probes] == MOMENT
            # A section's effect is so much of the force and of the couple at its member's start.
            of_force = np.where(bends, parts * lengths_m, 1.0)
            of_couple = -1.0 * bends
            forces = stiffness.end_forces[members]
            loads[stiffness.dofs[members], first + probes[:, None]] = -(
                of_force[:, None] * forces[:, 0] + of_couple[:, None] * forces[:, 1]
            )
            under, places = self._members_at(chain, self.s_m)
            stations, own = np.nonzero((under[:, None] == members) & (abs(places - 0.5) <= 0.5)[:, None])
            force, couple, _, _ = _hermite(places[stations], lengths_m[own])
            behind = parts[own] - places[stations]
            passed = np.where(bends[own], behind * lengths_m[own], 1.0) * (behind > 0)
            values = of_force[own] * force + of_couple[own] * couple - passed
            self._within[index, line] = (stations, first + probes[own], values)


def coarsest_step_m(beam: Beam) -> float:
    return min(COARSEST_STEP_M, min(beam.spans_m) / LEAST_STATIONS_PER_SPAN)


def _fine_step_m(beam: Beam) -> float:
    """An axle misses a jump or a tip by up to a step, so short spans and cantilevers need a small one."""
    arms_m = [max(arm_m / STATIONS_PER_ARM, ARM_STEP_M) for arm_m in beam.cantilevers_m if arm_m]
    return min(min(beam.spans_m) / STATIONS_PER_SPAN, MOST_STEP_M, *arms_m)


def _hermite(part: Floats, length_m: Floats | float) -> Floats:
    """The weights of a beam's end deflections and slopes. They are also the fixed-end actions of a unit load."""
    rest = 1 - part
    return np.array(
        [rest**2 * (1 + 2 * part), length_m * part * rest**2, part**2 * (1 + 2 * rest), -length_m * part**2 * rest]
    )
