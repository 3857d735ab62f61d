"""Calibration over a family of bridges, or over a list of records."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.codes import BRAZILIAN_CLASSES, DesignLoad, design_load
from analysis.comparison.family.search import Search
from analysis.errors import InputError
from analysis.formula.calibration.demands import Demands
from analysis.formula.calibration.fitting import USUAL_KN, Limits, fit
from analysis.formula.calibration.reserve import Rooms
from analysis.formula.coverage import digest, is_line_beam, sizes_m
from analysis.formula.curves import ANY, EDITION_YEARS, SIMPLE, Calibration, Curve, Domain, NoRoom
from analysis.incomplete import margins
from analysis.line_beam.model import Plan, plan
from analysis.rules import Rules
from analysis.structure import Scheme, Structure

# A class has a curve for simple spans up to each of these, and for any deck up to each of those. None is no limit.
BANDS_M: Mapping[str, Sequence[float | None]] = {SIMPLE: (10.0, 20.0, 40.0, None), ANY: (10.0, 15.0, 30.0, None)}
DOMAIN = Domain()
# What an agency's bridge must have room for, to take part: half the usual weights.
_ROOMY_KN = USUAL_KN / 2
Progress = Callable[[int, int], None]
_Work = dict[tuple[DesignLoad, str], dict[float | None, list[Structure]]]


def over_family(
    rules: Rules,
    weight_tolerance: float,
    classes: Sequence[str] = BRAZILIAN_CLASSES,
    domain: Domain = DOMAIN,
    bands_m: Mapping[str, Sequence[float | None]] = BANDS_M,
    progress: Progress | None = None,
) -> Calibration:
    """Over all that `rules.family` allows, for each edition of each class."""
    work: _Work = {}
    for name in classes:
        for year in EDITION_YEARS:
            for scheme, sizes in bands_m.items():
                bands = {size_m: [family_record(name, year, scheme, size_m, rules)] for size_m in sizes}
                work.setdefault((design_load(name, year), scheme), bands)
    # A recorded deck may fall between those of the search, as a recorded span may.
    extra_margin = rules.family.margin_scale * margins.FORMULA
    return _calibrated(work, Calibration(rules, weight_tolerance, domain, ()), extra_margin, progress)


def family_record(name: str, year: int | None, scheme: str, up_to_m: float | None, rules: Rules) -> Structure:
    """The record whose family a curve is calibrated on."""
    if scheme == ANY:
        return Structure(name, length_m=up_to_m, year_built=year)
    least_m, most_m = rules.family.min_simple_span_m, rules.family.max_span_m
    span_range_m = (least_m, min(max(up_to_m or most_m, least_m), most_m))
    return Structure(name, scheme=Scheme.SIMPLE, cantilevers_m=(0, 0), span_range_m=span_range_m, year_built=year)


def over_structures(
    structures: Iterable[Structure],
    rules: Rules,
    weight_tolerance: float,
    domain: Domain = DOMAIN,
    progress: Progress | None = None,
) -> Calibration:
    """Over these records as they stand. Only line beams with a class, and with room for half a truck, take part."""
    work: _Work = defaultdict(lambda: defaultdict(list))
    usable = [structure for structure in dict.fromkeys(structures) if _is_usable(structure, rules)]
    if not usable:
        raise InputError("None of the bridges is a line beam with a design class, so there is nothing to calibrate on.")
    # Each bridge goes to the first curve that could speak for it, which is where `coverage.curves_for` will look.
    placed = [(structure, *next(iter(sizes_m(structure, rules).items()))) for structure in usable]
    for structure, scheme, size_m in sorted(placed, key=lambda row: (row[0].design_class, row[1] == ANY, row[2])):
        band_m = next(band_m for band_m in BANDS_M[scheme] if band_m is None or size_m <= band_m)
        work[plan(structure, rules).code, scheme][band_m].append(structure)
    blank = Calibration(rules, weight_tolerance, domain, (), structures=())
    return _calibrated(work, blank, 0.0, progress)


def _is_usable(structure: Structure, rules: Rules) -> bool:
    try:
        return is_line_beam(structure, rules)
    except InputError:
        return False


def _calibrated(work: _Work, blank: Calibration, extra_margin: float, progress: Progress | None) -> Calibration:
    rules, demands, own = blank.rules, Demands(blank.rules, blank.domain), blank.structures is not None
    overhang_m = min(blank.domain.min_overhang_m, rules.footprint_overhang_m)
    curves, no_room, covered, finished = [], [], list[Structure](), 0
    total = sum(len(structures) for bands in work.values() for structures in bands.values())
    for (code, scheme), bands in work.items():
        gathered = _Gathered(demands, extra_margin, overhang_m)
        for band_m, structures in bands.items():
            before = len(covered)
            for structure in structures:
                planned = plan(structure, rules)
                if gathered.add_if_roomy(planned) if own else gathered.add(planned):
                    covered.append(structure)
                finished += 1
                if progress:
                    progress(finished, total)
            if len(covered) > before and (weights_kn := fit(Limits(gathered.found, overhang_m))) is not None:
                axle_kn, *rest_kn = (float(math.floor(kn / (1 + blank.weight_tolerance))) for kn in weights_kn)
                curves.append(Curve(code.name, code.standard, scheme, band_m, axle_kn, tuple(rest_kn)))
        no_room += [_no_room(code, scheme, gathered.full)] if gathered.full else []
    digests = tuple(sorted(map(digest, covered))) if own else None
    return replace(blank, curves=tuple(curves), no_room=tuple(no_room), structures=digests)


class _Gathered:
    """The rooms of one class and scheme, from its shortest bridges up."""

    def __init__(self, demands: Demands, extra_margin: float, overhang_m: float) -> None:
        self.demands, self.extra_margin, self.overhang_m = demands, extra_margin, overhang_m
        self.found: list[Rooms] = []
        self.full: Rooms | None = None
        self._done: set[object] = set()
        self._cramped: list[Search] = []

    def add(self, planned: Plan) -> bool:
        """False from the first structure that the traffic fills alone."""
        for each in () if self.full else self.demands.of(planned, self._done, self.extra_margin):
            if each.rooms.min(initial=1.0) <= 0:
                self.full = each
                break
            self.found.append(each)
        return self.full is None

    def add_if_roomy(self, planned: Plan) -> bool:
        """One cramped record is left out, or it would spoil the curve for all the others."""
        search, done, new = planned.search, set(self._done), []
        if search and any(
            replace(search, step=each.step) == each and search.step >= each.step for each in self._cramped
        ):
            return False
        for each in self.demands.of(planned, done, self.extra_margin):
            known = np.zeros(len(each.rooms), dtype=np.bool_)
            if each.rooms.min(initial=1.0) <= 0 or len(Limits([each], self.overhang_m).broken(_ROOMY_KN, known)):
                self._cramped += [search] if search and planned.sections is None else []
                return False
            new.append(each)
        self.found, self._done = self.found + new, done
        return True


def _no_room(code: DesignLoad, scheme: str, found: Rooms) -> NoRoom:
    at = int(found.rooms.argmin())
    beam = found.source.sections.identify(*divmod(int(found.lines[at]), 2))[2]
    sizes = (beam.length_m, max(beam.spans_m), float(found.roadways_m[at]))
    return NoRoom(code.name, code.standard, scheme, *(round(size_m, 1) for size_m in sizes))
