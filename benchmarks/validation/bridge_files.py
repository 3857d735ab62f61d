"""The capacity check from a bridge file to its verdict, with nothing fed in by hand."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

from analysis import Structure, Traffic, Vehicle
from analysis.capacity.details import known_beam
from analysis.capacity.members import Member
from analysis.codes import design_load
from analysis.dead_load import DeadLoad
from analysis.deck.placement import PlacedGirder
from analysis.deck.s_over import s_over_girder
from analysis.deck_sections import DeckSections
from analysis.grillage import grillage_envelopes
from analysis.line_beam.design_effects import design_effects
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.sections import Sections
from analysis.loading import POSITIVE
from analysis.rules import DEFAULT_RULES
from benchmarks.validation.table import Row
from inventory.bridge_file import record_from_file
from inventory.records import BridgeRecord
from permits.engine.checks import capacity
from permits.engine.policies import load_policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle

TITLE = "Capacity, from the bridge file"
ORDER = 73
NOTES = (
    "`fixtures/capacity/composite.json` under the class 45 vehicle, and `carrapato.json` under Santos's RT 74/20, each "
    "through the whole check. Stresses are in MPa."
)
MANUAL = "CBCA, annex B, 40 m"
SANTOS = "Santos, ch. 4"
FIXTURES = Path(__file__).resolve().parents[2] / "fixtures" / "capacity"
FOOTPRINT = {"front_overhang_m": 1.5, "length_m": 6.0}
CLASS_45 = {"axle_loads_kn": [150] * 3, "spacings_m": [1.5, 1.5], "gauge_m": 2.0, **FOOTPRINT}
RODOTREM = {"axle_loads_kn": [57, *[90] * 8], "spacings_m": [3.2, 1.3, 3.4, 1.3, 3.0, 1.3, 2.9, 1.3], "gauge_m": 2.0}
# The manual's mean inertia, in the slab's concrete at n = 8. Its cross-frames are taken to be a tenth as stiff.
GIRDER_M4 = 8 * (0.09593764 + 0.12206782) / 2
DECK = DeckSections(
    slab_thickness_m=0.225, girder_inertia_m4=GIRDER_M4, cross_beams=6, cross_beam_inertia_m4=GIRDER_M4 / 10
)
TWO_LANES = "The manual's S / 1.676 puts a vehicle in each lane, and NBR 7188 has one on the deck."


def record(name: str) -> BridgeRecord:
    return record_from_file(json.loads((FIXTURES / f"{name}.json").read_text(encoding="utf-8")))


def trip(vehicle: dict[str, object], bridge: BridgeRecord, *sets: str) -> Trip:
    """On the day of the bridge's inspection, with the loads as they are given."""
    policy = load_policy(sets=("weight_tolerance=0", *sets))
    return Trip(parse_vehicle({"name": "study", **vehicle}), Terms(bridge.inspected_on or date.today()), policy)


def _girder(on: Trip, bridge: BridgeRecord) -> Member:
    return capacity.verified_members(on, bridge, bridge.units[0], Traffic())[0]


def _greatest(member: Member, symbol: str) -> float:
    return max(step.value for block in member.blocks for step in block.steps if step.symbol == symbol)


def _demand(member: Member, check: str) -> float:
    return max(verification.step.value for _, verification in member.verifications if verification.check == check)


def _by_wheel_fraction(structure: Structure) -> tuple[float, float]:
    """The design load's midspan moment and end shear on an inner girder that takes S / 1.676 wheel lines."""
    beam = known_beam(structure)
    assert beam is not None and structure.girder_spacing_m and structure.girders
    # The manual applies the fraction to one lane 3 m wide.
    girder = s_over_girder(structure.girder_spacing_m / 1.676, structure.girders, roadway_m=3.0)
    placed = [PlacedGirder(girder, structure.deck_width_m, 3.0, beam.length_m)]
    girders = Girders.of(placed, DeadLoad.of(structure, DEFAULT_RULES), design_load("TB-45"))
    sections = Sections.at(beam, [(beam.length_m / 2, 1), (0.0, 1)])
    live = design_effects(sections, girders, DEFAULT_RULES, steel=True).live[0, :, POSITIVE]
    return float(live[0]), float(live[3])


def _composite() -> Iterator[Row]:
    bridge = record("composite")
    structure = bridge.units[0].structure
    girder = _girder(trip(CLASS_45, bridge), bridge)
    yield Row(MANUAL, "Dead moment at midspan", 4722 + 1890, _greatest(girder, "Mg"))
    yield Row(MANUAL, "Dead shear at the support", 671.3, _greatest(girder, "Vg"))
    moment_knm, shear_kn = _by_wheel_fraction(structure)
    yield Row(MANUAL, "Live moment, with the manual's wheel fraction", 7368, moment_knm)
    note = "The manual deducts the crowd from all 6 m of the vehicle, though 1.5 m is off the span: 26 kN."
    yield Row(MANUAL, "Live shear, with the manual's wheel fraction", 753.4, shear_kn, note)
    yield Row(MANUAL, "Live moment, as checked (Courbon)", 7368, _greatest(girder, "Mq"), TWO_LANES)
    yield Row(MANUAL, "Live shear, as checked (lever rule)", 753.4, _greatest(girder, "Vq"), TWO_LANES)
    note = "Lower by the difference in the live moment."
    yield Row(MANUAL, "Stress in the bottom flange", 190, _demand(girder, "bottom_flange"), note)

    vehicle = Vehicle((150,) * 3, (1.5, 1.5), gauge_m=2.0)
    grillage = grillage_envelopes(replace(structure, deck=DECK), vehicle, at_m=[0, 19.7]).permit
    source = "Grillage of the same deck"
    note = "The cross-frames' stiffness is assumed."
    yield Row(source, "Live moment, as checked", float(grillage.max_moment_knm[1]), _greatest(girder, "Mq"), note)
    yield Row(source, "Live shear, as checked", float(grillage.max_shear_kn[0]), _greatest(girder, "Vq"), note)


def _carrapato() -> Iterator[Row]:
    bridge = record("carrapato")
    girder = _girder(trip(RODOTREM, bridge, "capacity.dead_factor=1.4", "capacity.live_factor=1.4"), bridge)
    note = "His effects are by finite elements, with the cantilever's impact factor throughout."
    yield Row(SANTOS, "Live moment at midspan", 4310, _greatest(girder, "Mq"), note)
    yield Row(SANTOS, "Live shear at the support", 754, _greatest(girder, "Vq"), note)
    cycles = min(verification.cycles for _, verification in girder.verifications if verification.cycles)
    yield Row(SANTOS, "Cycles that the stirrups allow", 859_000, cycles, "Cycles go with the fifth power of the range.")


def rows() -> Iterator[Row]:
    yield from _composite()
    yield from _carrapato()
