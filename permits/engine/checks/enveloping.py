"""Whether a ruling's vehicle is at least as hard on a bridge as the trip's, in all that the ruling is to settle."""

import math
from dataclasses import fields, replace

from analysis import Structure, System, Traffic, Vehicle, girder_envelopes
from analysis.comparison.local import heaviest_run
from analysis.line_beam.envelopes import Effects
from analysis.structure import LINE_BEAMS
from inventory.records import BridgeRecord
from permits.engine.rulings import Ruling
from permits.engine.trips import Trip
from permits.engine.within import within

_SAME_SPACING_M = 0.005


def envelops(ruling: Ruling, trip: Trip, bridge: BridgeRecord, checks: set[str]) -> bool:
    # The study took its vehicle's gauge as given, whatever would be credited to a trip.
    studied = replace(replace(trip, vehicle=ruling.vehicle).loaded, gauge_m=ruling.vehicle.gauge_m)
    asked = trip.loaded
    if studied.wheel_offsets_m not in (None, asked.wheel_offsets_m):
        return False
    if _same_or_lighter(asked, studied):
        return True

    # Slabs feel axles, and piers feel the braking of the whole weight: the girders' envelopes show neither.
    run_lengths_m = []
    if checks & {"local", "condition", "rating"}:
        run_lengths_m += [0.0, trip.policy.local.within_m]
    if "capacity" in checks:
        run_lengths_m.append(math.inf)
    for length_m in run_lengths_m:
        if not within(heaviest_run(asked, length_m).load_kn, heaviest_run(studied, length_m).load_kn):
            return False

    # Nor do they show the overlap of axles under fill, or two units' load on the pier between them.
    if "shared_pier" in checks or any(unit.structure.is_buried for unit in bridge.units):
        return False

    # A presumed scheme is not a recorded one.
    if any(presumed.field == "scheme" for unit in bridge.units for presumed in unit.presumed):
        return False
    traffic = Traffic(
        other_traffic="alone" not in ruling.conditions,
        centre_line="centre_line" in ruling.conditions,
        crawl="crawl" in ruling.conditions,
    )
    return all(_effects_enveloped(trip, unit.structure, asked, studied, traffic) for unit in bridge.units)


def _same_or_lighter(asked: Vehicle, studied: Vehicle) -> bool:
    """The same spacings with no heavier axle, on wheels no closer together."""
    if len(asked.spacings_m) != len(studied.spacings_m):
        return False
    spacings_m = zip(asked.spacings_m, studied.spacings_m, strict=True)
    same_spacings = all(abs(one_m - other_m) <= _SAME_SPACING_M for one_m, other_m in spacings_m)
    no_heavier = all(map(within, asked.axle_loads_kn, studied.axle_loads_kn))
    return same_spacings and no_heavier and asked.gauge_m >= studied.gauge_m


def _effects_enveloped(trip: Trip, structure: Structure, asked: Vehicle, studied: Vehicle, traffic: Traffic) -> bool:
    rules = trip.policy.rules
    if structure.spans_m is None or structure.system not in {*LINE_BEAMS, None}:
        return False
    if abs(structure.skew_deg or 0) > rules.max_skew_deg or asked.gauge_m < studied.gauge_m:
        return False

    cases = [(structure, traffic)]
    if girder_envelopes(structure, asked, rules, traffic) is None:
        # With no deck on record, take both extremes: the bare axles, and the axles amid traffic on the narrowest deck.
        narrowest = Structure(
            system=System.BOX,
            scheme=structure.scheme,
            length_m=structure.length_m,
            spans_m=structure.spans_m,
            cantilevers_m=structure.cantilevers_m,
            hinges_m=structure.hinges_m,
            stiffness=structure.stiffness,
            roadway_width_m=rules.family.min_roadway_m,
        )
        cases = [(narrowest, traffic), (narrowest, replace(traffic, other_traffic=False))]
    for model, case in cases:
        under_asked = girder_envelopes(model, asked, rules, case)
        under_studied = girder_envelopes(model, studied, rules, case)
        if under_asked is None or under_studied is None or not _inside(under_asked.permit, under_studied.permit):
            return False
    return True


def _inside(inner: Effects, outer: Effects) -> bool:
    """No maximum is higher and no minimum is lower, at any section."""
    for field in fields(Effects):
        sign = 1 if field.name.startswith("max") else -1
        excess = sign * (getattr(inner, field.name) - getattr(outer, field.name))
        if not (excess <= 1e-6).all():
            return False
    return True
