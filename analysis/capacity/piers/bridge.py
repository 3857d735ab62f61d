"""A bridge's recorded supports, verified under the vehicle."""

from dataclasses import replace

import numpy as np

from analysis.capacity.members import Doubt, LoadedBridge, Member
from analysis.capacity.piers import springs
from analysis.capacity.piers.forces import horizontal_forces, joints
from analysis.capacity.piers.loads import Reaction, Verticals
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.piers.splitting import verify_splitting
from analysis.capacity.piers.verification import verify_support
from analysis.capacity.reserve import least_factor, needed_factor
from analysis.capacity.steps import Block, Demand
from analysis.line_beam.envelopes import GirderEnvelopes
from analysis.loading import Effect
from analysis.results import Settled
from analysis.structure import STEEL, System

# A row of props across the deck, such as a support's bearings or its columns: how many, and how far apart.
_Props = tuple[int, float | None]
_ONE_PROP: _Props = (1, None)
# Two props this close take a load's moment about the centre line, over their distance, and little else.
_COUPLE_M = 0.2
_COUPLE: _Props = (2, _COUPLE_M)


def verify_piers(piers: Piers, bridge: LoadedBridge, *, has_neighbours: bool) -> list[Member]:
    """A member for each support. Where the bridge has other structural units, an end support may carry one too."""
    beam = bridge.beam
    if not bridge.structure.dead_load_kn_m:
        return [Member("piers", missing=("dead_load_kn_m",))]

    rows_of_props = {_ONE_PROP}
    for pier in piers.supports:
        rows_of_props |= {_bearings(pier), _columns(pier)}
        if pier.columns == 1:
            rows_of_props.add(_COUPLE)
    carried = {props: _carried_by(props, bridge) for props in rows_of_props}
    forces = horizontal_forces(piers, bridge, carried[_ONE_PROP].dead_reactions_kn)

    members = []
    for index, pier in enumerate(piers.in_order):
        block = Block(round(beam.supports_m[index], 3), support=pier.support)
        under_joint = index in joints(beam)
        verticals = _verticals(pier, carried, under_joint=under_joint)
        verify_support(block, piers, pier, verticals, forces, bridge.applied)
        missing = _missing(pier)
        if pier.shape != "abutment" and _stands_on_columns(pier):
            checked = verify_splitting(block, piers, pier, verticals.bearing, bridge.applied, under_joint=under_joint)
            missing += () if checked else ("splitting_steel_cm2",)
        if has_neighbours and index in (0, len(beam.spans_m)):
            missing += ("neighbour",)
        lacks_reserve = pier.bearings > 2 and least_factor(block, Effect.REACTION) < needed_factor(Effect.REACTION)
        doubts = (Doubt.NO_RESERVE,) if lacks_reserve else ()
        settled = () if missing or doubts else (Settled(Effect.REACTION, pier.support),)
        members.append(Member("piers", (block,), settled, doubts, missing))
    return members


def _bearings(pier: Pier) -> _Props:
    return (pier.bearings, pier.bearing_spacing_m) if pier.bearings > 1 else _ONE_PROP


def _columns(pier: Pier) -> _Props:
    return (pier.columns, pier.column_spacing_m) if pier.columns > 1 else _ONE_PROP


def _carried_by(props: _Props, bridge: LoadedBridge) -> GirderEnvelopes:
    """The effects on the most loaded of a row of props, found as if each were a girder."""
    count, spacing_m = props
    structure = bridge.structure
    system = structure.system if structure.system in STEEL else System.GIRDER
    on_props = replace(
        structure, system=system, girders=count, girder_spacing_m=spacing_m, deck=None, deck_width_m=None
    )
    return bridge.envelopes(on_props)


def _verticals(pier: Pier, carried: dict[_Props, GirderEnvelopes], *, under_joint: bool) -> Verticals:
    index = pier.support - 1
    on_bearing = carried[_bearings(pier)]
    on_column = carried[_columns(pier)]
    column = _reaction(on_column, index)
    if under_joint:
        # Each deck has its own line of bearings, one on each side of the pier's axis.
        bearing = max(_deck_ends(on_bearing, index), key=lambda end: end.dead_kn + end.max_kn)
        before, after = _deck_ends(on_column, index)
        off_axis_kn = Demand(abs(before.dead_kn - after.dead_kn), max(before.max_kn, after.max_kn))
    else:
        bearing = _reaction(on_bearing, index)
        off_axis_kn = Demand(column.dead_kn, column.max_kn)
    along_knm = off_axis_kn.times(pier.bearing_offset_m or 0.0)
    across_knm = _COUPLE_M * _reaction(carried[_COUPLE], index).max_kn if pier.columns == 1 else 0.0
    return Verticals(bearing, column, along_knm, across_knm)


def _reaction(envelopes: GirderEnvelopes, index: int) -> Reaction:
    return Reaction(
        dead_kn=float(envelopes.dead_reactions_kn[index]),
        max_kn=float(envelopes.permit.max_reactions_kn[index]),
        min_kn=float(envelopes.permit.min_reactions_kn[index]),
    )


def _deck_ends(envelopes: GirderEnvelopes, index: int) -> tuple[Reaction, Reaction]:
    """What the decks before and after a joint each bring to its pier: their end shears."""
    before, after = np.flatnonzero(np.isclose(envelopes.x_m, envelopes.beam.supports_m[index]))
    dead_kn = envelopes.dead_shear_kn.tolist()
    highest_kn = envelopes.permit.max_shear_kn.tolist()
    lowest_kn = envelopes.permit.min_shear_kn.tolist()
    return (
        Reaction(-dead_kn[before], -lowest_kn[before], -highest_kn[before]),
        Reaction(dead_kn[after], highest_kn[after], lowest_kn[after]),
    )


def _missing(pier: Pier) -> tuple[str, ...]:
    """A reaction goes through bearings, cap, columns and foundations, so it is settled only when all are verified."""
    if pier.shape == "abutment":
        return ("abutment",)
    missing = [name for name in ("steel_cm2", "foundation_kn") if getattr(pier, name) is None]
    if not _stands_on_columns(pier):
        missing.append("cap_beam")
    return tuple(missing)


def _stands_on_columns(pier: Pier) -> bool:
    """Whether every bearing is over a column, so that no cap beam, which is not verified, carries the deck."""
    bearings_spread_m = (pier.bearings - 1) * (pier.bearing_spacing_m or 0)
    columns_spread_m = (pier.columns - 1) * (pier.column_spacing_m or 0)
    _, column_width_m = springs.sides_m(pier)
    one_each = pier.columns in (1, pier.bearings)
    return one_each and abs(bearings_spread_m - columns_spread_m) <= column_width_m
