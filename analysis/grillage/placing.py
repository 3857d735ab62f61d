"""The places across the roadway at which the design traffic and the permit vehicle are tried."""

import math
from dataclasses import replace

import numpy as np

from analysis.codes import DesignLoad
from analysis.codes.layout import Layout, Strip, Track
from analysis.deck import Girder
from analysis.loading import Floats, Train
from analysis.rules import Rules

STEP_M = 0.5
# A narrow bell draws one lane to a girder; a wide one draws all the lanes around it.
_BELL_WIDTHS_M = (2.5, 10.0)


def centres_m(roadway_m: float, lines_m: Floats, gauge_m: float, kerb_clearance_m: float) -> list[float]:
    """From kerb to kerb, and with a wheel on each girder, where its shear peaks."""
    reach_m = max(0.0, (roadway_m - gauge_m) / 2 - kerb_clearance_m)
    return centres_of_wheels_m(lines_m, (-gauge_m / 2, gauge_m / 2), reach_m)


def centres_of_wheels_m(lines_m: Floats, wheels_m: tuple[float, ...], reach_m: float) -> list[float]:
    """As `centres_m`, for an axle with these wheels that stays within `reach_m` of the centre line."""
    steps_m = np.arange(0, reach_m, STEP_M)
    on_lines_m = np.add.outer(lines_m, wheels_m).ravel()
    found_m = np.clip(np.concatenate([steps_m, -steps_m, on_lines_m, [-reach_m, reach_m]]), -reach_m, reach_m)
    return np.unique(found_m.round(4)).tolist()


def design_layouts(code: DesignLoad, roadway_m: float, footway_m: float, lines_m: Floats) -> list[Layout]:
    """What the code would lay out for a girder under each of those places. Any of them is a lawful arrangement."""
    edge_m = roadway_m / 2 + footway_m
    found = []
    steps_m = STEP_M * np.arange(-math.ceil(2 * edge_m / STEP_M), math.ceil(2 * edge_m / STEP_M) + 1)
    for width_m in _BELL_WIDTHS_M:
        for centre_m in (-edge_m, *centres_m(roadway_m, lines_m, code.vehicles[0].gauge_m, 0.5), edge_m):
            bell = Girder("grillage", centre_m + steps_m, 1 / (1 + (steps_m / width_m) ** 2), 0.0, roadway_m, footway_m)
            found += [_rounded(layout) for layout in code.layouts(bell)]
    return list(dict.fromkeys(found))


def vehicle_layout(
    train: Train,
    tracks: tuple[Track, ...],
    roadway_m: float,
    rules: Rules,
    loads_kn_m2: tuple[float, float],
    *,
    first: bool,
) -> Layout:
    """A vehicle, with the loads of its own lane and of the rest of the roadway. Only the first brings the latter."""
    own_kn_m2, rest_kn_m2 = loads_kn_m2
    kerb_m = roadway_m / 2
    half_m = rules.footprint_width_m / 2
    centre_m = tracks[0].centre_m
    lane_m = (max(centre_m - half_m, -kerb_m), min(centre_m + half_m, kerb_m))
    strips = [Strip(*lane_m, own_kn_m2, cleared=True), Strip(*lane_m, -rest_kn_m2)]
    if first:
        strips.append(Strip(-kerb_m, kerb_m, rest_kn_m2))
    return Layout("permit", train, tracks, tuple(strip for strip in strips if strip.kn_m2))


def _rounded(layout: Layout) -> Layout:
    """Without float noise, so that equal layouts are run once."""
    tracks = tuple(replace(track, centre_m=round(track.centre_m, 4)) for track in layout.tracks)
    strips = tuple(replace(s, start_m=round(s.start_m, 4), end_m=round(s.end_m, 4)) for s in layout.strips)
    return replace(layout, tracks=tracks, strips=strips)
