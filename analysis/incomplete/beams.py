"""The beams that fit a record whose spans are known."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle, islice, product

import numpy as np

from analysis.beam import Beam
from analysis.errors import InputError
from analysis.incomplete.shapes import hinged
from analysis.results import Assumption
from analysis.rules import FamilyRanges
from analysis.structure import Scheme, Structure

_ROUNDING_M = 0.03
# Beyond this, length and spans do not describe the same structure.
_MISMATCH_M, _MISMATCH_SHARE = 2.0, 0.10


@dataclass(frozen=True)
class Beams:
    beams: tuple[Beam, ...]  # the first is the record read at its plainest
    missing: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    spread: float  # 0 where the beams are all there can be, up to 1 where they sample a wide range
    contradicted: bool  # the record may describe something else altogether


def possible_beams(structure: Structure, ranges: FamilyRanges) -> Beams:
    spans_m = structure.spans_m
    assert spans_m is not None
    missing, assumptions = [], []
    ends, fits_length = _cantilevers_m(structure, ranges)
    if len(ends) > 1:
        missing.append("cantilevers_m")
        assumptions.append(Assumption("cantilevers", {"max_ratio": ranges.max_cantilever_ratio}))
    if not fits_length and structure.length_m:
        missing.append("spans_m")
        assumptions.append(Assumption("length_mismatch", {"length_m": structure.length_m, "spans_m": sum(spans_m)}))

    schemes = [structure.scheme] if structure.scheme else [Scheme.GERBER] if structure.hinges_m else list(Scheme)
    if structure.hinges_m == () and not structure.scheme:
        schemes.remove(Scheme.GERBER)
    fits_scheme = len(spans_m) > 1 or structure.scheme is not Scheme.GERBER
    beams = _as_hinged(structure, ends) if structure.hinges_m else []
    if beams and structure.scheme is Scheme.SIMPLE:
        fits_scheme = set(beams[0].hinges_m) <= set(beams[0].supports_m)
    elif beams:
        schemes = []
    if not fits_scheme:
        missing.append("scheme")
        assumptions.append(Assumption("scheme_mismatch"))
    if len(spans_m) == 1:
        schemes = [Scheme.SIMPLE]
    if len(schemes) > 1:
        missing.append("scheme")
        assumptions.append(Assumption("schemes"))
    # Hinges are measured from the deck's start, so unknown cantilevers leave them unplaced too.
    any_hinges = Scheme.GERBER in schemes or bool(structure.hinges_m and len(ends) > 1)
    if Scheme.GERBER in schemes:
        missing += ["hinges_m"] if structure.scheme else []
        assumptions.append(Assumption("hinges", {"max_ratio": ranges.max_cantilever_ratio}))
    for cantilevers_m in ends:
        beams += [Beam.simple(spans_m, cantilevers_m)] if Scheme.SIMPLE in schemes else []
        beams += [Beam(spans_m, cantilevers_m)] if Scheme.CONTINUOUS in schemes else []
    if any_hinges:
        for cantilevers_m in dict.fromkeys((ends[0], ends[len(ends) // 2], ends[-1])):
            beams += _any_hinges(spans_m, cantilevers_m, ranges)
    if structure.stiffness:
        beams = [_with_stiffness(beam, structure.stiffness) for beam in beams]
    return Beams(
        beams=tuple(dict.fromkeys(beams)),
        missing=tuple(missing),
        assumptions=tuple(assumptions),
        spread=1.0 if any_hinges else min(1.0, max(map(sum, ends)) / (0.2 * min(spans_m))) * (len(ends) > 1),
        contradicted=not fits_length or not (fits_scheme or structure.hinges_m),
    )


def _cantilevers_m(structure: Structure, ranges: FamilyRanges) -> tuple[list[tuple[float, ...]], bool]:
    """The possible pairs of cantilevers, and whether the recorded length agrees with any."""
    assert structure.spans_m is not None
    first_m, last_m = (ranges.max_cantilever_ratio * structure.spans_m[end] for end in (0, -1))
    if structure.length_m is None:
        if structure.cantilevers_m is not None:
            return [structure.cantilevers_m], True
        # On a short deck the effects jump wherever two axles just reach both tips, so the steps are short.
        even = np.linspace(0.1, 1, 37 if sum(structure.spans_m) < 15 else 7)
        shares = [(0, 0), (0, 1), (1, 0), (0.5, 1), (1, 0.5), *((share, share) for share in even)]
        return [(float(a * first_m), float(b * last_m)) for a, b in shares], True
    spare_m = structure.length_m - sum(structure.spans_m) - sum(structure.cantilevers_m or ())
    tolerance_m = max(_MISMATCH_M, _MISMATCH_SHARE * structure.length_m)
    if structure.cantilevers_m is not None:
        return [structure.cantilevers_m], abs(spare_m) <= tolerance_m
    if spare_m <= _ROUNDING_M:
        return [(0.0, 0.0)], spare_m >= -tolerance_m
    total_m = min(spare_m, first_m + last_m)
    steps = 17 if min(structure.spans_m) < 4 else 5
    starts_m = np.linspace(max(0.0, total_m - last_m), min(first_m, total_m), steps).tolist()
    pairs: list[tuple[float, ...]] = [(start_m, max(total_m - start_m, 0.0)) for start_m in starts_m]
    return list(dict.fromkeys([(0.0, 0.0), *pairs])), spare_m - total_m <= tolerance_m


def _as_hinged(structure: Structure, ends: list[tuple[float, ...]]) -> list[Beam]:
    """The recorded hinges, with each pair of cantilevers that leaves them stable."""
    assert structure.spans_m is not None and structure.hinges_m
    beams, errors = [], []
    for cantilevers_m in ends:
        try:
            beams.append(Beam(structure.spans_m, cantilevers_m, structure.hinges_m))
        except InputError as error:
            errors.append(error)
    if not beams:
        raise errors[0]
    return beams


def _any_hinges(spans_m: tuple[float, ...], cantilevers_m: tuple[float, ...], ranges: FamilyRanges) -> Iterator[Beam]:
    """Every arrangement around two piers, repeated along the bridge."""
    piers = len(spans_m) - 1
    patterns = {tuple(islice(cycle(pair), piers)) for pair in product((-1, 0, 1), repeat=2)}
    for sides in sorted(patterns - {(0,) * piers}):
        for share in (0.3, 0.65, 1.0) if all(sides) else (1.0,):
            yield hinged(spans_m, cantilevers_m, sides, share * ranges.max_cantilever_ratio)
    # With their hinges beside the piers, or at the points of contraflexure, Gerber beams come close to these two.
    yield Beam.simple(spans_m, cantilevers_m)
    yield Beam(spans_m, cantilevers_m)


def _with_stiffness(beam: Beam, stiffness: tuple[tuple[float, float], ...]) -> Beam:
    return replace(beam, stiffness=tuple((min(x_m, beam.length_m), ei) for x_m, ei in stiffness))
