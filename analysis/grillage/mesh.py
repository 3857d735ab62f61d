"""Nodes and members of a plane grillage.

A point of the deck is (s, y): s along the centre line from the deck's start, y to its left, which on a curve is
outwards. Supports, hinges and cross-beams lie on skew lines, s = u + y tan(skew), where u is a place on the beam.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.beam import SAME_POINT_M, Beam
from analysis.grillage.cross_section import CrossSection
from analysis.loading import Floats, Ints

DIVISIONS = 16
# Above this skew the slab is cut square to the girders, because it spans the short way between them.
PARALLELOGRAM_SKEW_DEG = 20.0


@dataclass(frozen=True)
class Alignment:
    """The deck in plan: the skew of its supports, and the radius of its centre line."""

    skew_deg: float = 0.0
    radius_m: float | None = None

    @property
    def lean(self) -> float:
        return math.tan(math.radians(self.skew_deg))

    def stretch(self, y_m: float) -> float:
        """The real length of a metre of s."""
        return 1 + y_m / self.radius_m if self.radius_m else 1.0

    def xy_m(self, s_m: Floats | float, y_m: Floats | float) -> Floats:
        s_m, y_m = np.broadcast_arrays(s_m, y_m)
        if not self.radius_m:
            return np.stack([s_m, y_m], axis=-1)
        arm_m = self.radius_m + y_m
        angle = s_m / self.radius_m
        return np.stack([arm_m * np.sin(angle), arm_m * np.cos(angle) - self.radius_m], axis=-1)


@dataclass(frozen=True, eq=False)
class Chain:
    """One line within one piece of deck: its nodes in order, and the first of the members that join them."""

    s_m: Floats
    nodes: Ints
    first_member: int


@dataclass(frozen=True, eq=False)
class Piece:
    """The deck between two hinges or ends. It shares only its deflection with the next, line by line."""

    start_m: float
    end_m: float
    chains: list[Chain]


class Mesh:
    """Nodes at `xy_m`, and members between their `ends`, each with its stiffness in bending, torsion and shear."""

    def __init__(self, beam: Beam, section: CrossSection, alignment: Alignment, divisions: int = DIVISIONS) -> None:
        self.beam = beam
        self.section = section
        self.alignment = alignment
        self.pieces: list[Piece] = []
        self._points_m: list[tuple[float, float]] = []
        self._members: list[tuple[int, int, float, float, float]] = []
        self._step_m = max(min(beam.spans_m), max(beam.spans_m) / 4) / divisions
        for start_m, end_m in pairwise((0.0, *beam.hinges_m, beam.length_m)):
            self._add_piece(start_m, end_m)
        self.xy_m = alignment.xy_m(*np.array(self._points_m).T)
        table = np.array(self._members)
        self.ends: Ints = table[:, :2].astype(np.int64)
        self.bending, self.torsion, self.shear = table[:, 2:].T
        # A node's unknowns: its deflection, downwards, and the two slopes of the deflected deck.
        unknowns = np.arange(3 * len(self.xy_m)).reshape(-1, 3)
        for before, after in pairwise(self.pieces):
            for left, right in zip(before.chains, after.chains, strict=True):
                unknowns[right.nodes[0], 0] = unknowns[left.nodes[-1], 0]
        self.dofs: Ints = np.unique(unknowns, return_inverse=True)[1].reshape(-1, 3)
        self.bearings = np.array([self._nodes_on(self.piece_at(u_m), u_m) for u_m in beam.supports_m])

    def piece_at(self, u_m: float) -> Piece:
        return next((piece for piece in self.pieces if u_m <= piece.end_m), self.pieces[-1])

    def _nodes_on(self, piece: Piece, u_m: float) -> list[int]:
        """The node of each line on the skew line through this place of the beam."""
        places_m = u_m + self.section.lines_m * self.alignment.lean
        return [
            int(chain.nodes[abs(chain.s_m - s_m).argmin()]) for chain, s_m in zip(piece.chains, places_m, strict=True)
        ]

    def _add_piece(self, start_m: float, end_m: float) -> None:
        """Add the lines along a piece, then the slab across it, then its cross-beams."""
        beams = self._skew_beams(start_m, end_m)
        keys_m = np.array(sorted(beams))
        shifts_m = self.section.lines_m * self.alignment.lean
        square_cut = abs(self.alignment.skew_deg) > PARALLELOGRAM_SKEW_DEG
        # stations[line, k] is where the k-th cut across the slab meets that line, or NaN where it misses.
        stations_m = self._square_cuts(keys_m, shifts_m) if square_cut else self._filled(keys_m) + shifts_m[:, None]
        nodes = np.full(stations_m.shape, -1)
        piece = Piece(start_m, end_m, [])
        for line, y_m in enumerate(self.section.lines_m.tolist()):
            met = np.isfinite(stations_m[line])
            nodes[line, met] = len(self._points_m) + np.arange(met.sum())
            chain = Chain(stations_m[line, met], nodes[line, met], len(self._members))
            self._points_m += [(s_m, y_m) for s_m in chain.s_m.tolist()]
            bending, torsion = self.section.along[line].tolist()
            factors = self._relative_stiffness((chain.s_m[:-1] + chain.s_m[1:]) / 2 - shifts_m[line]).tolist()
            self._members += [
                (*ends, bending * factor, torsion, math.inf)
                for ends, factor in zip(pairwise(chain.nodes.tolist()), factors, strict=True)
            ]
            piece.chains.append(chain)
        for line in range(len(nodes) - 1):
            self._add_slab(nodes[line : line + 2], stations_m[line : line + 2], square_cut)
        for u_m, stiffness in beams.items():
            # A square cut leaves the slab's skew edge without a member of its own.
            edge_m = self._step_m / 4 * (square_cut and u_m in (start_m, end_m))
            bending, torsion = np.add(stiffness, np.multiply(self.section.across_per_m[:2], edge_m)).tolist()
            shear = math.inf if stiffness[0] else self.section.across_per_m[2] * self._step_m / 4
            if bending:
                self._members += [(*ends, bending, torsion, shear) for ends in pairwise(self._nodes_on(piece, u_m))]
        self.pieces.append(piece)

    def _skew_beams(self, start_m: float, end_m: float) -> dict[float, tuple[float, float]]:
        """The stiffness of the cross-beam on each skew line of a piece. Ends and hinges have one as supports do."""
        beams = dict.fromkeys((start_m, end_m), self.section.support_beam)
        for u_m in self.beam.supports_m:
            if start_m + SAME_POINT_M < u_m < end_m - SAME_POINT_M:
                beams[u_m] = self.section.support_beam
        for left_m, right_m in pairwise(self.beam.supports_m):
            for u_m in np.linspace(left_m, right_m, self.section.cross_beams + 2)[1:-1].tolist():
                if start_m < u_m < end_m and all(abs(u_m - other_m) > self._step_m / 20 for other_m in beams):
                    beams[u_m] = self.section.cross_beam
        return beams

    def _filled(self, keys_m: Floats) -> Floats:
        """These places, with more between them so that no gap is longer than a step."""
        parts = [
            np.linspace(a, b, max(1, math.ceil((b - a) / self._step_m - 1e-6)) + 1)[1:] for a, b in pairwise(keys_m)
        ]
        return np.concatenate([keys_m[:1], *parts])

    def _square_cuts(self, keys_m: Floats, shifts_m: Floats) -> Floats:
        """A cut through every node that some line needs. Cuts that nearly meet become one, slightly crooked."""
        needed_m = keys_m + shifts_m[:, None]
        near_m = min(self._step_m / 5, float(np.diff(keys_m).min()) / 3)
        merged_m: list[list[float]] = []
        for s_m in np.sort(needed_m, axis=None).tolist():
            if merged_m and s_m - merged_m[-1][0] <= near_m:
                merged_m[-1][1] = s_m
            else:
                merged_m.append([s_m, s_m])
        cuts_m = self._filled(np.mean(merged_m, axis=1))
        stations_m = np.tile(cuts_m, (len(shifts_m), 1))
        for line, own_m in enumerate(needed_m):
            cuts = abs(cuts_m - own_m[:, None]).argmin(axis=1)
            stations_m[line, cuts] = own_m
            stations_m[line, : cuts[0]] = stations_m[line, cuts[-1] + 1 :] = np.nan
        return stations_m

    def _add_slab(self, nodes: Ints, stations_m: Floats, square_cut: bool) -> None:
        """A member on each cut between two neighbouring lines, as wide as the slab that it stands for."""
        both = (nodes >= 0).all(axis=0)
        if both.sum() < 2:
            return
        cuts_m = stations_m[:, both].mean(axis=0)
        widths_m = np.diff(np.concatenate([cuts_m[:1], (cuts_m[:-1] + cuts_m[1:]) / 2, cuts_m[-1:]]))
        widths_m *= 1.0 if square_cut else math.cos(math.radians(self.alignment.skew_deg))
        stiffnesses = np.outer(widths_m, self.section.across_per_m).tolist()
        self._members += [(*ends, *own) for ends, own in zip(nodes[:, both].T.tolist(), stiffnesses, strict=True)]

    def _relative_stiffness(self, u_m: Floats) -> Floats:
        """The recorded sizes are those of the least stiff section."""
        if not self.beam.stiffness:
            return np.ones(len(u_m))
        places_m, stiffnesses = np.array(self.beam.stiffness).T
        return np.interp(u_m, places_m, stiffnesses) / stiffnesses.min()
