"""The grillage of a whole bridge, with all that depends on the bridge alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Lock
from typing import ParamSpec

import numpy as np
from cachetools import LRUCache, cached

from analysis._kernels import lines, sweep
from analysis.beam import SAME_POINT_M, Beam
from analysis.codes import DesignLoad
from analysis.codes.layout import Layout
from analysis.dead_load import DeadLoad
from analysis.errors import InputError
from analysis.grillage import placing, scope
from analysis.grillage.cross_section import cross_section
from analysis.grillage.mesh import DIVISIONS, Alignment, Mesh
from analysis.grillage.moving import Mover
from analysis.grillage.surfaces import Probe, Surfaces
from analysis.line_beam.model import BridgeModel, bridge_model
from analysis.line_beam.sections import Sections
from analysis.loading import Floats, Ints, Scope
from analysis.rules import Rules
from analysis.structure import SLABS, Structure, System

# NBR 6118: the distance between the points of zero moment, as a share of a span that is continuous at both ends.
CONTINUOUS_ZERO_MOMENT_SHARE = 0.6
METHOD = "grillage"
# What `Grillage.run` gives for each layout.
EFFECT, FRONT_AXLE, DIRECTION = range(3)
BLOCK_ORDINATES = 400_000
_CACHE_BYTES = 128 << 20
_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True, eq=False)
class Window:
    """A stretch that is modelled alone, and the rows of the bridge's sections that it gives."""

    surfaces: Surfaces
    rows: Ints
    start_m: float


class Grillage:
    """Its arrays are indexed by line, section and sign, as a line beam's are by girder.

    A strip of slab or a web of a box is scaled to the whole width, like the effects that a line beam gives for them.
    """

    def __init__(self, structure: Structure, sections: Sections, code: DesignLoad, rules: Rules) -> None:
        assert structure.roadway_width_m is not None
        self.sections = sections
        self.code = code
        self.rules = rules
        self.roadway_m = structure.roadway_width_m
        self.footway_m = structure.footway_width_m or 0.0
        self.windows = _windows(structure, sections)
        section = self.windows[0].surfaces.mesh.section
        self.lines_m = section.lines_m
        self.steel = structure.has_steel_deck
        self.scale = len(self.lines_m) if structure.system in SLABS | {System.BOX} else 1

        whole_m2 = self._volumes_m2(-section.width_m / 2, section.width_m / 2)
        dead = DeadLoad.of(structure, rules)
        dead_kn_m = dead.intensity(sections.main_span_m) * dead.across(structure.deck_width_m, section.width_m)[0]
        self.dead = (whole_m2[..., 0] - whole_m2[..., 1]) * dead_kn_m / section.width_m
        widths_m = (structure.deck_width_m, section.width_m)
        credited_kn_m, _ = DeadLoad.credited(structure, rules).across(*widths_m)
        self.credited_share = credited_kn_m / structure.dead_load_kn_m if structure.dead_load_kn_m else 1.0
        self.design_roadway_m = min(structure.design_roadway_width_m or self.roadway_m, self.roadway_m)
        self.widened_share = (self.roadway_m - self.design_roadway_m) / section.width_m
        kerb_m = self.roadway_m / 2
        edge_m = self.roadway_m / 2 + self.footway_m
        self.footways_m2 = self._volumes_m2(-edge_m, -kerb_m) + self._volumes_m2(kerb_m, edge_m)
        self.footways_m2 *= code.footway_factor(sections.sites, self.footway_m)[:, None]
        self.design = self._design_effects()

    def run(self, layouts: list[Layout], impact: Floats, rows: Ints | None = None) -> Floats:
        """For each layout: its worst effects, the front axle's place and the direction. Other rows stay zero."""
        found = np.zeros((len(layouts), 3, len(self.lines_m), len(self.sections), 2))
        line_count = len(self.lines_m)
        runs = {}
        for window in self.windows:
            probes = np.arange(len(window.rows)) if rows is None else np.flatnonzero(np.isin(window.rows, rows))
            if not len(probes):
                continue
            own_rows = window.rows[probes]

            # The equal spans of a viaduct share one run.
            key = (window.surfaces, probes.tobytes(), impact[window.rows].round(9).tobytes())
            if key not in runs:
                columns = (probes + len(window.rows) * np.arange(line_count)[:, None]).ravel()
                runs[key] = self._run(window.surfaces, columns, layouts, np.tile(impact[own_rows], line_count))

            by_sign_line_and_probe = runs[key].reshape(-1, 3, 2, line_count, len(probes))
            found[:, :, :, own_rows] = np.moveaxis(by_sign_line_and_probe, 2, -1)
            found[:, FRONT_AXLE, :, own_rows] += window.start_m
        return found

    def window_of(self, row: int) -> Window:
        return next(window for window in self.windows if row in window.rows)

    def _run(self, surfaces: Surfaces, columns: Ints, layouts: list[Layout], impact: Floats) -> Floats:
        """A block of surfaces at a time, which bounds the memory and stays in the processor's cache."""
        found = np.zeros((len(layouts), 3, 2, len(columns)))
        for block in np.array_split(np.arange(len(columns)), 1 + len(columns) * len(surfaces.s_m) // BLOCK_ORDINATES):
            mover = Mover(surfaces, columns[block])
            factors = (impact[block], impact[block] if self.code.lane_takes_impact else 1.0)
            for own, layout in zip(found, layouts, strict=True):
                run = mover.run(layout, *(factors if layout.takes_impact else ()))
                own[..., block] = run.values * self.scale, run.front_axle_m, run.direction
        return found

    def _volumes_m2(self, start_m: float, end_m: float) -> Floats:
        """The effect of 1 kN/m² between two lines along the deck, wherever it is adverse."""
        found = np.zeros((len(self.lines_m), len(self.sections), 2))
        for window in self.windows:
            found[:, window.rows] = window.surfaces.volumes_m2(start_m, end_m).T.reshape(len(self.lines_m), -1, 2)
        return found * self.scale

    def _design_effects(self) -> Floats:
        """The worst of every arrangement of the design traffic, each within its scope and range of spans."""
        sites = self.sections.sites
        table = self.sections.table
        scopes = np.tile(table[:, [sweep.SCOPE_UP, sweep.SCOPE_DOWN]], (len(self.lines_m), 1, 1))
        scopes[(scopes == Scope.PIER_HOGGING) & (self.dead >= 0)[:, :, None]] = Scope.HOGGING
        # As in `Girder.as_designed`.
        footway_m, footways_m2 = (0.0, 0.0) if self.widened_share else (self.footway_m, self.footways_m2)
        layouts = [
            layout
            for layout in placing.design_layouts(self.code, self.design_roadway_m, footway_m, self.lines_m)
            if (scopes & layout.scope).any() and _on_spans(layout, sites.span_m).any()
        ]
        design = np.zeros(scopes.shape)
        for layout, run in zip(layouts, self.run(layouts, self.code.impact(sites, steel=self.steel)), strict=True):
            counts = (scopes & layout.scope > 0) & _on_spans(layout, sites.span_m)[:, None]
            np.maximum(design, counts * (run[EFFECT] + layout.footway_kn_m2 * footways_m2), out=design)
        return design


def _bytes(grillage: Grillage) -> int:
    return sum(surfaces.nbytes for surfaces in {window.surfaces for window in grillage.windows})


def cached_grillages(build: Callable[_Arguments, Grillage]) -> Callable[_Arguments, Grillage]:
    """A cache that counts bytes, since grillages differ a thousandfold in size."""
    return cached(LRUCache(_CACHE_BYTES, getsizeof=_bytes), lock=Lock())(build)


def straightened_model(structure: Structure, rules: Rules) -> BridgeModel:
    """The same bridge, square and straight. It lends the grillage its beam, sections and assumptions."""
    if not scope.can_model(structure):
        raise InputError("This structure is beyond what the grillage can model.")
    if missing := scope.missing_grillage_fields(structure, rules):
        raise InputError("The grillage needs {fields}.", fields=", ".join(missing))
    return bridge_model(replace(structure, skew_deg=structure.skew_deg and 0.0, radius_m=None), rules)


# Solving takes about half a second, many times as long as a vehicle then does: see benchmarks.grillage.
@cached_grillages
def grillage_of(structure: Structure, rules: Rules) -> Grillage:
    line_model = straightened_model(structure, rules)
    assert line_model.sections is not None
    return Grillage(structure, line_model.sections, line_model.code, rules)


def _on_spans(layout: Layout, span_m: Floats) -> np.ndarray:
    return (layout.span_range_m[0] <= span_m) & (span_m <= layout.span_range_m[1])


def _windows(structure: Structure, sections: Sections) -> list[Window]:
    """Model each stretch and give it its sections. Equal stretches share their surfaces."""
    beam = sections.beams[0]
    probes = _probes(sections)
    stretches = scope.windows(beam)
    owners = np.maximum(np.searchsorted([first for first, _ in stretches], sections.table[:, sweep.LEFT]) - 1, 0)
    found = []
    solved = {}
    for index, (first, last) in enumerate(stretches):
        rows = np.flatnonzero(owners == index)
        (start_m, part) = _part(beam, first, last)
        own = tuple(replace(probes[row], u_m=round(probes[row].u_m - start_m, 7)) for row in rows)
        if (part, own) not in solved:
            solved[part, own] = Surfaces(deck_mesh(structure, part), own)
        found.append(Window(solved[part, own], rows, start_m))
    return found


def deck_mesh(structure: Structure, beam: Beam, divisions: int = DIVISIONS) -> Mesh:
    """The mesh of one stretch of the bridge."""
    is_continuous = len(beam.spans_m) > 1 + len(beam.hinges_m) or not set(beam.hinges_m) <= set(beam.supports_m)
    zero_moment_span_m = min(beam.spans_m) * (CONTINUOUS_ZERO_MOMENT_SHARE if is_continuous else 1.0)
    section = cross_section(structure, zero_moment_span_m)
    return Mesh(beam, section, Alignment(structure.skew_deg or 0.0, structure.radius_m), divisions)


def _part(beam: Beam, first: int, last: int) -> tuple[float, Beam]:
    """The beam between two supports, with any cantilever at the bridge's own ends, and where it starts."""
    if last - first == len(beam.spans_m):
        return 0.0, beam
    start_m = beam.supports_m[first] if first else 0.0
    end_m = beam.supports_m[last] if last < len(beam.spans_m) else beam.length_m
    cantilevers_m = (0.0 if first else beam.cantilevers_m[0], end_m - beam.supports_m[last])
    hinges_m = tuple(at_m - start_m for at_m in beam.hinges_m if start_m < at_m < end_m)
    stiffness: tuple[tuple[float, float], ...] = ()
    if beam.stiffness:
        at_start, at_end = np.interp([start_m + SAME_POINT_M, end_m - SAME_POINT_M], *np.array(beam.stiffness).T)
        inner = [(at_m - start_m, ei) for at_m, ei in beam.stiffness if start_m < at_m < end_m]
        stiffness = ((0.0, float(at_start)), *inner, (end_m - start_m, float(at_end)))
    return start_m, Beam(beam.spans_m[first:last], cantilevers_m, hinges_m, stiffness)


def _probes(sections: Sections) -> list[Probe]:
    """Each section is read within its own span and part, and otherwise on the side of its nearer support."""
    beam = sections.beams[0]
    ends_m = (0.0, *beam.supports_m, beam.length_m)
    probes = []
    supports_before = sections.table[:, sweep.LEFT].tolist()
    rows = list(zip(sections.kinds.tolist(), supports_before, sections.x_m.tolist(), strict=True))
    for row, (kind, left, x_m) in enumerate(rows):
        start_m, end_m = ends_m[left : left + 2]
        # At a hinge the same place is listed twice, to be read on each side of it.
        neighbours = rows[row - 1 : row + 2 : 2]
        is_repeat = [other[:2] == (kind, left) and abs(other[2] - x_m) < SAME_POINT_M for other in neighbours]
        if kind == lines.REACTION or x_m - start_m < SAME_POINT_M:
            before = False
        elif end_m - x_m < SAME_POINT_M:
            before = True
        elif len(is_repeat) == 2 and any(is_repeat):
            before = is_repeat[-1]
        else:
            before = x_m < (start_m + end_m) / 2
        probes.append(Probe(kind, x_m, before))
    return probes
