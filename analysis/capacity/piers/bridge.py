"""A bridge's recorded supports, rated under the vehicle."""

from dataclasses import replace
from functools import cache

import numpy as np

from analysis.capacity.members import LoadedBridge, Member
from analysis.capacity.piers.forces import horizontal_forces, in_order, joints
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.piers.verification import Reaction, Verticals, stands_on_columns, verify_support
from analysis.capacity.steps import Block
from analysis.line_beam.envelopes import GirderEnvelopes
from analysis.loading import Effect
from analysis.results import Settled
from analysis.structure import STEEL, System

# Two supports this close take a load's moment about the centre line, over their distance, and little else.
_COUPLE_M = 0.2


def verify_piers(piers: Piers, bridge: LoadedBridge, *, has_neighbours: bool) -> list[Member]:
    """Where the bridge has other structural units, either end support may carry one of them too."""
    structure, beam = bridge.structure, bridge.beam
    if not structure.dead_load_kn_m:
        return [Member("piers", missing=("dead_load_kn_m",))]

    @cache
    def carried(count: int, spacing_m: float | None) -> GirderEnvelopes:
        """The effects on the most loaded of a row of props across the deck."""
        system = structure.system if structure.system in STEEL else System.GIRDER
        row = replace(structure, system=system, girders=count, girder_spacing_m=spacing_m, deck=None, deck_width_m=None)
        return bridge.envelopes(row)

    factors = bridge.applied.factors
    forces = horizontal_forces(
        piers,
        structure,
        beam,
        bridge.vehicle,
        bridge.rules,
        bridge.traffic,
        factors,
        carried(1, None).dead_reactions_kn,
    )
    result = []
    for index, pier in enumerate(in_order(piers)):
        on_bearing = carried(pier.bearings, pier.bearing_spacing_m if pier.bearings > 1 else None)
        on_column = carried(pier.columns, pier.column_spacing_m if pier.columns > 1 else None)
        column, bearing = _reaction(on_column, index), _reaction(on_bearing, index)
        unbalanced = (column.dead_kn, column.max_kn)
        if index in joints(beam):
            bearing = max(_ends(on_bearing, index), key=lambda end: end.dead_kn + end.max_kn)
            before, after = _ends(on_column, index)
            unbalanced = (abs(before.dead_kn - after.dead_kn), max(before.max_kn, after.max_kn))
        offset_m = pier.bearing_offset_m or 0.0
        across_knm = _COUPLE_M * _reaction(carried(2, _COUPLE_M), index).max_kn if pier.columns == 1 else 0.0
        loads = Verticals(bearing, column, (offset_m * unbalanced[0], offset_m * unbalanced[1]), across_knm)
        block = Block(round(beam.supports_m[index], 3), support=pier.support)
        verify_support(block, piers, pier, loads, forces, bridge.applied)
        missing = _missing(pier) + ("neighbour",) * (has_neighbours and index in (0, len(beam.spans_m)))
        settled = () if missing else (Settled(Effect.REACTION, pier.support),)
        result.append(Member("piers", (block,), settled, missing=missing))
    return result


def _missing(pier: Pier) -> tuple[str, ...]:
    """A reaction goes through bearings, cap, columns and foundations, so it is settled only when all are rated."""
    if pier.shape == "abutment":
        return ("abutment",)
    unknown = tuple(name for name in ("steel_cm2", "foundation_kn") if getattr(pier, name) is None)
    return unknown + (() if stands_on_columns(pier) else ("cap_beam",))


def _reaction(found: GirderEnvelopes, index: int) -> Reaction:
    live = found.permit
    return Reaction(
        *(float(kn[index]) for kn in (found.dead_reactions_kn, live.max_reactions_kn, live.min_reactions_kn))
    )


def _ends(found: GirderEnvelopes, index: int) -> tuple[Reaction, Reaction]:
    """What the decks before and after a joint each bring to its pier."""
    before, after = np.flatnonzero(np.isclose(found.x_m, found.beam.supports_m[index]))
    dead_kn, most_kn, least_kn = (
        kn.tolist() for kn in (found.dead_shear_kn, found.permit.max_shear_kn, found.permit.min_shear_kn)
    )
    return (
        Reaction(-dead_kn[before], -least_kn[before], -most_kn[before]),
        Reaction(dead_kn[after], most_kn[after], least_kn[after]),
    )
