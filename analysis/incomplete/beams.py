"""The beams that fit a record whose spans are known."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle, islice, pairwise, product

import numpy as np

from analysis.beam import Beam
from analysis.errors import InputError
from analysis.incomplete.allowances import may_be_continuous
from analysis.incomplete.assumptions import of_cantilevers, of_schemes
from analysis.incomplete.shapes import AFTER, BEFORE, NO_HINGE, hinged, with_assumed_haunches
from analysis.results import Assumption
from analysis.rules import FamilyRanges
from analysis.structure import SLABS, Scheme, Structure, System

_ROUNDING_M = 0.03
# Beyond this, length and spans do not describe the same structure.
_MISMATCH_M = 2.0
_MISMATCH_SHARE = 0.10
_NEARLY = 1 + 1e-9

# The lengths of the first and the last cantilever.
_Ends = tuple[float, ...]


@dataclass(frozen=True)
class PossibleBeams:
    beams: tuple[Beam, ...]  # the first is the record read at its plainest
    missing: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    spread: float  # 0 where the beams are all there can be, up to 1 where they sample a wide range
    contradicted: bool  # the record may describe something else altogether


def possible_beams(structure: Structure, ranges: FamilyRanges) -> PossibleBeams:
    """Every combination of scheme, cantilevers and hinges that the record leaves open."""
    spans_m = structure.spans_m
    assert spans_m is not None
    missing = []
    assumptions = []

    ends, fits_length = _possible_ends(structure, ranges)
    ends_in_doubt = len(ends) > 1
    if ends_in_doubt:
        missing.append("cantilevers_m")
    if structure.cantilevers_m is None and structure.length_m is None:
        assumptions += of_cantilevers(ranges)
    elif ends_in_doubt:
        assumptions.append(Assumption("spare_length"))
    if not fits_length and structure.length_m:
        missing.append("spans_m")
        assumptions.append(Assumption("length_mismatch", {"length_m": structure.length_m, "spans_m": sum(spans_m)}))

    beams = _with_recorded_hinges(structure, ends) if structure.hinges_m else []
    if beams and structure.scheme is Scheme.SIMPLE:
        fits_scheme = set(beams[0].hinges_m) <= set(beams[0].supports_m)
    else:
        fits_scheme = len(spans_m) > 1 or structure.scheme is not Scheme.GERBER
    if not fits_scheme:
        missing.append("scheme")
        assumptions.append(Assumption("scheme_mismatch"))

    schemes = _possible_schemes(structure, ranges)
    if len(schemes) > 1:
        missing.append("scheme")
        assumptions += of_schemes(ranges)
    if Scheme.GERBER in schemes:
        if structure.scheme:
            missing.append("hinges_m")
        assumptions.append(Assumption("hinges", {"max_ratio": ranges.max_cantilever_ratio}))

    for cantilevers_m in ends:
        if Scheme.SIMPLE in schemes:
            beams.append(Beam.simple(spans_m, cantilevers_m))
        if Scheme.CONTINUOUS in schemes:
            beams.append(Beam(spans_m, cantilevers_m))

    # Hinges are measured from the deck's start, so unknown cantilevers leave them unplaced too.
    hinges_in_doubt = Scheme.GERBER in schemes or (bool(structure.hinges_m) and ends_in_doubt)
    if hinges_in_doubt:
        for cantilevers_m in dict.fromkeys((ends[0], ends[len(ends) // 2], ends[-1])):
            beams += _any_hinges(spans_m, cantilevers_m, ranges)
    if structure.stiffness:
        beams = [_with_stiffness(beam, structure.stiffness) for beam in beams]

    spread = 0.0
    if hinges_in_doubt:
        spread = 1.0
    elif ends_in_doubt:
        spread = min(1.0, max(map(sum, ends)) / (0.2 * min(spans_m)))

    return PossibleBeams(
        beams=tuple(dict.fromkeys(beams)),
        missing=tuple(missing),
        assumptions=tuple(assumptions),
        spread=spread,
        contradicted=not fits_length or not (fits_scheme or structure.hinges_m),
    )


def with_haunches(structure: Structure, ranges: FamilyRanges) -> Structure | None:
    """The record with haunches, if it is silent about them and may be continuous between two short spans."""
    if structure.spans_m is None or structure.stiffness or not may_be_continuous(structure):
        return None
    if all(max(pair) > ranges.max_haunched_span_m for pair in pairwise(structure.spans_m)):
        return None

    piers = len(structure.spans_m) - 1
    beam = next((beam for beam in possible_beams(structure, ranges).beams if len(beam.hinges_m) < piers), None)
    if beam is None:
        return None
    return replace(
        structure,
        scheme=Scheme.GERBER if beam.hinges_m else Scheme.CONTINUOUS,
        length_m=beam.length_m,
        cantilevers_m=beam.cantilevers_m,
        hinges_m=beam.hinges_m,
        stiffness=with_assumed_haunches(beam).stiffness,
    )


def beam_fits(beam: Beam, system: System | None, ranges: FamilyRanges) -> bool:
    """Whether a beam lies within the ranges, and so among those that a family without spans stands for."""
    spans_m = beam.spans_m
    piers_m = beam.supports_m[1:-1]
    if set(piers_m) <= set(beam.hinges_m):
        shortest_m = ranges.min_simple_span_m
    elif beam.hinges_m:
        shortest_m = max(ranges.min_continuous_span_m, ranges.min_gerber_span_m)
    elif (system is None or system in SLABS) and not any(beam.cantilevers_m):
        shortest_m = ranges.min_continuous_span_m
    else:
        shortest_m = max(ranges.min_continuous_span_m, ranges.min_continuous_girder_span_m)

    arms_fit = all(
        min(abs(hinge_m - pier_m) for pier_m in piers_m) <= _NEARLY * ranges.max_cantilever_ratio * (end_m - start_m)
        for start_m, end_m in pairwise(beam.supports_m)
        for hinge_m in beam.hinges_m
        if start_m < hinge_m < end_m
    )
    cantilevers_fit = all(
        ranges.min_cantilever_m <= beam.cantilevers_m[end] <= _NEARLY * _end_m(1, spans_m[end], ranges)
        for end in (0, -1)
        if beam.cantilevers_m[end]
    )
    neighbours_fit = all(min(pair) * _NEARLY >= ranges.min_span_ratio * max(pair) for pair in pairwise(spans_m))
    spans_fit = shortest_m <= min(spans_m) and max(spans_m) <= ranges.max_span_m
    return spans_fit and neighbours_fit and cantilevers_fit and arms_fit


def _possible_schemes(structure: Structure, ranges: FamilyRanges) -> list[Scheme]:
    """The schemes to try besides the recorded hinges."""
    assert structure.spans_m is not None
    if len(structure.spans_m) == 1 or structure.scheme is Scheme.SIMPLE:
        return [Scheme.SIMPLE]
    if structure.hinges_m:
        return []
    if structure.scheme:
        return [structure.scheme]
    if structure.hinges_m == () or max(structure.spans_m) < ranges.min_gerber_span_m:
        return [Scheme.SIMPLE, Scheme.CONTINUOUS]
    return list(Scheme)


def _possible_ends(structure: Structure, ranges: FamilyRanges) -> tuple[list[_Ends], bool]:
    """The possible pairs of cantilevers, and whether the recorded length agrees with any."""
    spans_m = structure.spans_m
    assert spans_m is not None

    if structure.length_m is None:
        if structure.cantilevers_m is not None:
            return [structure.cantilevers_m], True
        # On a short deck the effects jump wherever two axles just reach both tips, so the steps are short.
        equal_shares = np.linspace(0.1, 1, 37 if sum(spans_m) < 15 else 7).tolist()
        shares = [(0, 0), (0, 1), (1, 0), (0.5, 1), (1, 0.5), *((share, share) for share in equal_shares)]
        # Hinges are measured from the deck's start, so they may tell of cantilevers on any span.
        ranges = ranges.with_any_cantilever() if structure.hinges_m else ranges
        pairs = [(_end_m(first, spans_m[0], ranges), _end_m(last, spans_m[-1], ranges)) for first, last in shares]
        return list(dict.fromkeys(pairs)), True

    spare_m = structure.length_m - sum(spans_m) - sum(structure.cantilevers_m or ())
    tolerance_m = max(_MISMATCH_M, _MISMATCH_SHARE * structure.length_m)
    if structure.cantilevers_m is not None:
        return [structure.cantilevers_m], abs(spare_m) <= tolerance_m
    if spare_m <= _ROUNDING_M:
        return [(0.0, 0.0)], spare_m >= -tolerance_m

    # The spare length may be no cantilever at all, or be shared in any way between the two ends.
    # It is on record, so it counts even where the policy expects no cantilever, or a shorter one.
    end_spans_m = spans_m[0] + spans_m[-1]
    fits_length = spare_m - ranges.max_cantilever_ratio * end_spans_m <= tolerance_m
    ratio = max(ranges.max_cantilever_ratio, spare_m / end_spans_m if fits_length else 0.0)
    longest_first_m = ratio * spans_m[0]
    longest_last_m = ratio * spans_m[-1]
    both_m = min(spare_m, longest_first_m + longest_last_m)
    steps = 17 if min(spans_m) < 4 else 5
    firsts_m = np.linspace(max(0.0, both_m - longest_last_m), min(longest_first_m, both_m), steps).tolist()
    ends: list[_Ends] = [(0.0, 0.0), *((first_m, max(both_m - first_m, 0.0)) for first_m in firsts_m)]
    return list(dict.fromkeys(ends)), fits_length


def _end_m(share: float, span_m: float, ranges: FamilyRanges) -> float:
    return ranges.cantilever_m(share, span_m) if span_m >= ranges.min_cantilever_span_m else 0.0


def _with_recorded_hinges(structure: Structure, ends: list[_Ends]) -> list[Beam]:
    """A beam for each pair of cantilevers that leaves the hinges stable. If none does, the first error is raised."""
    assert structure.spans_m is not None and structure.hinges_m
    beams = []
    errors = []
    for cantilevers_m in ends:
        try:
            beams.append(Beam(structure.spans_m, cantilevers_m, structure.hinges_m))
        except InputError as error:
            errors.append(error)
    if not beams:
        raise errors[0]
    return beams


def _any_hinges(spans_m: tuple[float, ...], cantilevers_m: _Ends, ranges: FamilyRanges) -> Iterator[Beam]:
    """Every arrangement around two piers, repeated along the bridge."""
    piers = len(spans_m) - 1
    patterns = {tuple(islice(cycle(pair), piers)) for pair in product((BEFORE, NO_HINGE, AFTER), repeat=2)}
    patterns.discard((NO_HINGE,) * piers)
    for sides in sorted(patterns):
        arm_shares = (1.0,) if NO_HINGE in sides else (0.3, 0.65, 1.0)
        for share in arm_shares:
            yield hinged(spans_m, cantilevers_m, sides, share * ranges.max_cantilever_ratio)
    # With their hinges beside the piers, or at the points of contraflexure, Gerber beams come close to these two.
    yield Beam.simple(spans_m, cantilevers_m)
    yield Beam(spans_m, cantilevers_m)


def _with_stiffness(beam: Beam, stiffness: tuple[tuple[float, float], ...]) -> Beam:
    return replace(beam, stiffness=tuple((min(x_m, beam.length_m), ei) for x_m, ei in stiffness))
