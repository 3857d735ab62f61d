"""Does the Brazilian Bridge Formula admit a vehicle that the comparison rejects, and how much does it give away?

    python -m benchmarks.brazilian_formula [VEHICLES]

No vehicle is used in the fit, which works on a bound. Each one here is at the very limit of its curve. A search of a
whole family costs a thousand times what one bridge does, so a few vehicles get that, and show which beams and sections
are the hardest. Every vehicle is then tried on those sections, and by `compare` on a seeded bridge.
"""

import sys
import time
from collections import defaultdict
from dataclasses import dataclass, field
from random import Random
from statistics import median

import numpy as np

from analysis import Beam, Outcome, Structure, Traffic, Vehicle, compare
from analysis.codes import design_load
from analysis.comparison.family.girders import critical_girders
from analysis.comparison.limits import line_beam_limits
from analysis.comparison.ratios import by_section
from analysis.comparison.weight_limit import overload
from analysis.formula.calibration.calibrating import family_record
from analysis.formula.coverage import curves_for
from analysis.formula.curves import EDITION_YEARS, Calibration, Curve
from analysis.line_beam.design_effects import DesignEffects, design_effects
from analysis.line_beam.model import bridge_model
from analysis.line_beam.permit_effects import PermitLoad, permit_effects
from analysis.line_beam.sections import Sections
from benchmarks.formula_cases import LAYOUTS, recorded, seeded_beam, seeded_vehicle, shaped
from permits.engine.coefficients import shipped
from permits.engine.vehicles import catalogue

TRUCKS = ("3c", "3s3", "bitrem-57", "rt-74-25")
_OVERWEIGHT, _HARD_SECTIONS = 5.0, 120


@dataclass
class Tally:
    """`fullest` is the greatest share of the room that any vehicle took, on the hardest sections."""

    vehicles: int = 0
    on_families: int = 0
    rejected: list[tuple[Vehicle, Structure]] = field(default_factory=list)
    fullest: float = 0.0
    kept: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))


def family_of(calibration: Calibration, curve: Curve) -> Structure:
    year = next(year for year in EDITION_YEARS if design_load(curve.design_class, year).standard == curve.standard)
    return family_record(curve.design_class, year, curve.scheme, curve.up_to_m, calibration.rules)


def truck(name: str) -> Vehicle:
    spec = catalogue()[name]
    return Vehicle(spec.loads_kn(), spec.spacings_m, spec.gauge_m, spec.front_overhang_m, spec.rear_overhang_m)


def kept_share(calibration: Calibration, curve: Curve, structure: Structure, vehicle: Vehicle) -> tuple[float, Beam]:
    """The formula's greatest weight for this layout over the comparison's, and the beam that sets the latter."""
    result = compare(structure, vehicle.scaled(_OVERWEIGHT * (1 + calibration.weight_tolerance)), calibration.rules)
    by_comparison = _OVERWEIGHT * (1.0 if result.max_scale is None else result.max_scale)
    return 1 / curve.governing(vehicle).ratio / max(by_comparison, 1e-9), result.governing.beam


def try_curve(calibration: Calibration, curve: Curve, seed: int, vehicles: int, on_family: int, bridges: int) -> Tally:
    random, tally, rules = Random(seed), Tally(), calibration.rules
    family, loaded = family_of(calibration, curve), 1 + calibration.weight_tolerance
    hard: dict[Beam, None] = {}

    def judge(structure: Structure, vehicle: Vehicle) -> Beam:
        result = compare(structure, vehicle.scaled(loaded), rules)
        if result.outcome is not Outcome.PASS:
            tally.rejected.append((vehicle, structure))
        return result.governing.beam

    def fresh() -> Vehicle:
        vehicle = seeded_vehicle(random, curve, calibration.domain)
        assert not calibration.domain.excludes(vehicle) and not curve.governing(vehicle).exceeded
        return vehicle

    for _ in range(on_family):
        hard[judge(family, fresh())] = None
        tally.on_families += 1
    # The same layouts for every curve, so that their runs over the family are shared.
    layouts = [(name, truck(name)) for name in TRUCKS]
    layouts += [("seeded", shaped(Random(n), LAYOUTS[n % 4], calibration.domain)) for n in range(2 * on_family)]
    for name, vehicle in layouts[: 3 * on_family]:
        share, beam = kept_share(calibration, curve, family, vehicle)
        tally.kept[name].append(share)
        hard[beam] = None

    pool = _covered(calibration, curve, random, list(hard), bridges)
    tally.kept["recorded"] = [kept_share(calibration, curve, bridge, truck("3s3"))[0] for bridge in pool[::4]]
    hardest = _hardest(calibration, family, list(hard), [fresh().scaled(loaded) for _ in range(30)])
    for _ in range(vehicles):
        vehicle = fresh()
        judge(random.choice(pool), vehicle)
        used = float(_overloads(hardest, family, vehicle.scaled(loaded)).max())
        tally.rejected += [] if used <= 1 else [(vehicle, family)]
        tally.fullest, tally.vehicles = max(tally.fullest, used), tally.vehicles + 1
    return tally


def _covered(calibration: Calibration, curve: Curve, random: Random, hard: list[Beam], count: int) -> list[Structure]:
    family = family_of(calibration, curve)
    found: list[Structure] = []
    while len(found) < count:
        bridge = recorded(random, random.choice(hard) if random.random() < 0.3 else seeded_beam(random, curve), family)
        if bridge is not None:
            curves = curves_for(calibration, bridge, calibration.rules, calibration.weight_tolerance)
            found += [bridge] if not isinstance(curves, str) and curve in curves else []
    return found


def _hardest(calibration: Calibration, family: Structure, beams: list[Beam], probes: list[Vehicle]) -> DesignEffects:
    """The sections of these beams that the probing vehicles come nearest to overloading."""
    rules = calibration.rules
    model = bridge_model(family, rules)
    girders = critical_girders(model.deck, model.dead_load, PermitLoad(probes[0], Traffic(), model.code, rules))
    design = design_effects(Sections.of(beams), girders, rules, steel=False)
    worst = np.max([_overloads(design, family, vehicle) for vehicle in probes], axis=0)
    return design.take(np.sort(np.argsort(-worst)[:_HARD_SECTIONS]))


def _overloads(design: DesignEffects, family: Structure, vehicle: Vehicle) -> np.ndarray:
    effects = permit_effects(design, PermitLoad(vehicle, Traffic(), design.girders.code, design.rules))
    limits = line_beam_limits(design, bridge_model(family, design.rules).margin)
    return by_section(overload(effects, limits))


def main(vehicles: int = 100_000) -> int:
    calibration, tallies = shipped(), []
    print(f"{'curve':42} {'fullest':>7} {'rejected':>8}  weight kept: {' '.join(TRUCKS)} seeded recorded")
    for seed, curve in enumerate(calibration.curves):
        tally = try_curve(calibration, curve, seed, -(-vehicles // len(calibration.curves)), on_family=4, bridges=100)
        tallies.append(tally)
        name = f"{curve.design_class} {curve.standard} {curve.scheme} {curve.up_to_m or ''}"
        kept = " ".join(f"{median(shares):.0%}" for shares in tally.kept.values())
        print(f"{name:42} {tally.fullest:7.1%} {len(tally.rejected):8}  {kept}", flush=True)
        for vehicle, structure in tally.rejected[:2]:
            print(f"    {vehicle}\n    {structure}")
    rejected = sum(len(tally.rejected) for tally in tallies)
    print(
        f"{sum(tally.vehicles for tally in tallies)} vehicles, and {sum(tally.on_families for tally in tallies)} on "
        f"whole families: {rejected} rejected. {time.process_time():.0f} s of CPU."
    )
    return int(rejected > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
