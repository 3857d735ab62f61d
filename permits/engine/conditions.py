"""What a vehicle must do on one bridge."""

from analysis import InputError, least_gap_m
from permits.engine.checks.comparison import as_suspected
from permits.engine.examination import Examination
from permits.engine.findings import Finding, Note
from permits.engine.rulings import CONDITIONS
from permits.engine.table import Scope


def conditions_on(examination: Examination) -> list[Note]:
    """Also those that a review was computed under, which hold if staff then issue the permit."""
    standing = [finding for finding in examination.findings if not finding.overridden_by]
    named = {condition for finding in standing for condition in finding.conditions}
    speed = {"speed_km_h": examination.trip.policy.crossing.crawl_km_h}
    notes = [Note(code, speed if code == "crawl" else {}) for code in CONDITIONS if code in named]

    # Escorted loads often travel in file. Crossing alone keeps them apart already.
    if examination.trip.terms.escorted and examination.passage.loads_it and "alone" not in named:
        gap_m = _gap_m(examination)
        if gap_m is None:
            notes.append(Note("one_at_a_time"))
        elif gap_m > 0:
            notes.append(Note("gap", {"gap_m": gap_m}))
    return [*notes, *examination.result.conditions]


def _gap_m(examination: Examination) -> float | None:
    """The least distance between two loads on the bridge. None where no distance is known to be enough."""
    if len(examination.structures) > 1 or any(map(_is_for_one_load_only, examination.findings)):
        return None
    trip = examination.trip
    structure = as_suspected(examination.structure) or examination.structure
    try:
        return least_gap_m(structure, trip.loaded, trip.policy.rules)
    except InputError:
        return None


def _is_for_one_load_only(finding: Finding) -> bool:
    """Of the checks of the main girders, only the comparison is run on a convoy."""
    is_of_girders = Scope.GIRDERS in finding.row.scopes and not finding.advice
    return is_of_girders and (finding.check != "comparison" or finding.is_error)
