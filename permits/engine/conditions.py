"""What a vehicle must do on one bridge."""

from analysis import InputError, least_gap_m
from permits.engine.examination import Examination
from permits.engine.findings import Note
from permits.engine.rulings import CONDITIONS


def conditions_on(examination: Examination) -> list[Note]:
    """Also those that a review was computed under, which hold if staff then issue the permit."""
    standing = [finding for finding in examination.findings if not finding.overridden_by]
    named = {condition for finding in standing for condition in finding.conditions}
    speed = {"speed_km_h": examination.trip.policy.crossing.crawl_km_h}
    notes = [Note(code, speed if code == "crawl" else {}) for code in CONDITIONS if code in named]

    # Where each load must cross alone, no gap will do.
    if not named and (gap_m := _gap_m(examination)):
        notes.append(Note("gap", {"gap_m": gap_m}))
    return [*notes, *examination.result.conditions]


def _gap_m(examination: Examination) -> float | None:
    """Escorted loads often travel in file. This is the least distance between two of them on the bridge."""
    trip = examination.trip
    if not trip.terms.escorted or not examination.comparisons or examination.stops:
        return None
    structures = examination.structures
    if all(sum(structure.spans_m or ()) <= trip.vehicle.length_m for structure in structures):
        return None
    try:
        gaps_m = [least_gap_m(structure, trip.loaded, trip.policy.rules) for structure in structures]
    except InputError:
        return None
    if None in gaps_m:
        return None
    return max(gap_m or 0 for gap_m in gaps_m)
