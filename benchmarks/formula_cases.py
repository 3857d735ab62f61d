"""Seeded vehicles at the very limit of a curve, and seeded bridges for them to cross."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from random import Random

import numpy as np

from analysis import Beam, InputError, Scheme, Structure, System, Vehicle
from analysis.formula.curves import KNOTS_M, SIMPLE, Curve, Domain
from analysis.incomplete.shapes import hinged

CLOSEST_M, LONGEST_M = KNOTS_M[0], KNOTS_M[-1]
Layout = tuple[list[float], list[float]]  # axle loads in proportion, and spacings


def _group(random: Random, axles: int) -> list[float]:
    return [random.choice((CLOSEST_M, 1.25, 1.3, 1.5, random.uniform(CLOSEST_M, 2.4)))] * (axles - 1)


def usual(random: Random) -> Layout:
    spacings_m: list[float] = []
    for _ in range(random.randint(1, 4)):
        spacings_m += [random.uniform(2.5, 8), *_group(random, random.randint(1, 3))]
    return [0.7, *[1.0] * len(spacings_m)], spacings_m


def uneven(random: Random) -> Layout:
    spacings_m = [CLOSEST_M + random.expovariate(0.6) for _ in range(random.randint(0, 14))]
    return [random.choice((0.02, 1.0, random.uniform(0.02, 1))) for _ in range(len(spacings_m) + 1)], spacings_m


def straddling(random: Random) -> Layout:
    """Two or three tight groups, to stand on both sides of a pier or on both cantilevers."""
    spacings_m = _group(random, random.randint(1, 4))
    for _ in range(random.choice((1, 1, 2))):
        spacings_m += [2.5 * 10 ** random.random(), *_group(random, random.randint(1, 4))]
    return [1.0] * (len(spacings_m) + 1), spacings_m


def dense(random: Random) -> Layout:
    spacings_m = _group(random, random.randint(2, 26))
    return [1.0] * (len(spacings_m) + 1), spacings_m


LAYOUTS: tuple[Callable[[Random], Layout], ...] = (usual, uneven, straddling, dense)


def shaped(random: Random, layout: Callable[[Random], Layout], domain: Domain) -> Vehicle:
    """Half have the narrowest gauge, and half the shortest overhangs."""
    loads, spacings_m = layout(random)
    count = sum(offset_m <= LONGEST_M for offset_m in accumulate(spacings_m))
    gauge_m = random.choice((domain.min_gauge_m, round(random.uniform(domain.min_gauge_m, domain.max_gauge_m), 2)))
    overhangs_m = [domain.min_overhang_m + random.random() * extra_m for extra_m in [random.choice((0, 1))] * 2]
    return Vehicle(tuple(100 * load for load in loads[: count + 1]), tuple(spacings_m[:count]), gauge_m, *overhangs_m)


def at_the_limit(random: Random, vehicle: Vehicle, curve: Curve) -> Vehicle:
    """Scaled until one run is full. Most are then packed: each axle in turn takes all that its runs have left."""
    offsets_m, loads_kn = np.array(vehicle.offsets_m), np.array(vehicle.axle_loads_kn)
    first, last = np.triu_indices(len(loads_kn))
    by_length_kn = np.interp(offsets_m[last] - offsets_m[first], KNOTS_M, curve.weights_kn)
    limits_kn = np.minimum((last - first + 1) * curve.axle_kn, by_length_kn)
    axles = np.arange(len(loads_kn))
    within = (first[:, None] <= axles) & (axles <= last[:, None])
    loads_kn /= (within @ loads_kn / limits_kn).max()
    if random.random() < 0.7:
        loads_kn *= random.choice((0.01, 0.6, 1.0))
        peak = random.choice((0, len(axles) - 1, random.randrange(len(axles))))
        order = sorted(axles.tolist(), key=random.choice((lambda _: random.random(), lambda axle: abs(axle - peak))))
        left_kn = limits_kn - within @ loads_kn
        for axle in order:
            added_kn = max(left_kn[within[:, axle]].min(), 0.0)
            loads_kn[axle] += added_kn
            left_kn -= added_kn * within[:, axle]
    return replace(vehicle, axle_loads_kn=tuple(loads_kn.tolist()))


def seeded_vehicle(random: Random, curve: Curve, domain: Domain) -> Vehicle:
    return at_the_limit(random, shaped(random, random.choice(LAYOUTS), domain), curve)


def seeded_beam(random: Random, curve: Curve) -> Beam:
    """Short spans are the likelier, since they feel axles one by one."""
    simple = curve.scheme == SIMPLE or random.random() < 0.3
    least_m, most_m = 2.0 if simple else 5.0, min(curve.up_to_m or 200.0, 200.0)
    spans_m = [least_m * (most_m / least_m) ** random.random() ** 1.5]
    for _ in range(random.randint(0 if simple else 1, 3)):
        spans_m.append(min(max(spans_m[-1] * random.choice((1, 0.5, 2, 2 ** random.uniform(-1, 1))), least_m), most_m))
    ends = [0.0 if curve.scheme == SIMPLE else random.choice((0, 0.35, random.uniform(0, 0.35))) for _ in range(2)]
    cantilevers_m = (ends[0] * spans_m[0], ends[1] * spans_m[-1])
    if simple:
        return Beam.simple(tuple(spans_m), cantilevers_m)
    sides = tuple(random.choice((-1, 0, 1)) for _ in spans_m[1:]) if random.random() < 0.5 else ()
    return hinged(tuple(spans_m), cantilevers_m, sides, random.choice((0.35, random.uniform(0.05, 0.35))))


def recorded(random: Random, beam: Beam, about: Structure) -> Structure | None:
    """A complete record of that beam under a seeded deck. `about` gives its class and year."""
    roadway_m = random.choice((3.5, 16.0, round(random.uniform(3.5, 16), 1), round(random.uniform(6, 13), 1)))
    system = random.choice((System.GIRDER, System.GIRDER, System.STEEL_GIRDER, System.SLAB, System.BOX))
    deck: dict = {"roadway_width_m": roadway_m, "deck_width_m": random.choice((None, roadway_m + random.uniform(0, 3)))}
    if system in (System.GIRDER, System.STEEL_GIRDER):
        girders = random.choice((2, 2, 3, 4, 5, 7, 10))
        spread_m = random.uniform(0.4 * roadway_m, deck["deck_width_m"] or roadway_m + 3)
        deck |= {"girders": girders, "girder_spacing_m": random.choice((2.0, *[spread_m / (girders - 1)] * 3))}
    simple = beam.hinges_m == beam.supports_m[1:-1]
    scheme = Scheme.SIMPLE if simple else Scheme.GERBER if beam.hinges_m else Scheme.CONTINUOUS
    line = (beam.length_m, beam.spans_m, beam.cantilevers_m, None if simple else beam.hinges_m)
    try:
        return Structure(about.design_class, system, scheme, *line, year_built=about.year_built, **deck)
    except InputError:  # the girders do not fit in the deck
        return None
