"""Calibration over a family of bridges, or over a list of records."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.codes import BRAZILIAN_CLASSES, DesignLoad, design_load
from analysis.errors import InputError
from analysis.formula.calibration.demands import Demands
from analysis.formula.calibration.fitting import USUAL_KN, Constraints, fit
from analysis.formula.calibration.reserve import ReserveCapacity
from analysis.formula.coverage import digest, is_line_beam, sizes_m
from analysis.formula.curves import ANY, EDITION_YEARS, SIMPLE, Calibration, Curve, Domain, NoRoom
from analysis.incomplete import margins
from analysis.incomplete.family import Family
from analysis.line_beam.model import BridgeModel, bridge_model
from analysis.rules import Rules
from analysis.structure import Scheme, Structure

# A class has a curve for simple spans up to each of these, and for any deck up to each of those. None is no limit.
BANDS_M: Mapping[str, Sequence[float | None]] = {SIMPLE: (10.0, 20.0, 40.0, None), ANY: (10.0, 15.0, 30.0, None)}
DOMAIN = Domain()
# What an agency's bridge must have room for, to take part: half the usual weights.
_ROOMY_KN = USUAL_KN / 2
Progress = Callable[[int, int], None]
# The records to calibrate on: by design load and scheme, and then by the band of size that each curve is for.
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
    least_m = rules.family.min_simple_span_m
    most_m = rules.family.max_span_m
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
    first_curves = {structure: next(iter(sizes_m(structure, rules).items())) for structure in usable}

    def in_order(structure: Structure) -> tuple[str | None, bool, float]:
        scheme, size_m = first_curves[structure]
        return structure.design_class, scheme == ANY, size_m

    for structure in sorted(usable, key=in_order):
        scheme, size_m = first_curves[structure]
        band_m = next(band_m for band_m in BANDS_M[scheme] if band_m is None or size_m <= band_m)
        work[bridge_model(structure, rules).code, scheme][band_m].append(structure)
    blank = Calibration(rules, weight_tolerance, domain, (), structures=())
    return _calibrated(work, blank, 0.0, progress)


def _is_usable(structure: Structure, rules: Rules) -> bool:
    try:
        return is_line_beam(structure, rules)
    except InputError:
        return False


def _calibrated(work: _Work, blank: Calibration, extra_margin: float, progress: Progress | None) -> Calibration:
    """Fill in `blank`. Each band's curve also holds for the smaller bands of its class and scheme."""
    rules = blank.rules
    on_own_bridges = blank.structures is not None
    demands = Demands(rules, blank.domain)
    overhang_m = min(blank.domain.min_overhang_m, rules.footprint_overhang_m)

    curves = []
    no_room = []
    covered: list[Structure] = []
    finished = 0
    total = sum(len(structures) for bands in work.values() for structures in bands.values())
    for (code, scheme), bands in work.items():
        reserves = _Reserves(demands, extra_margin, overhang_m)
        add = reserves.add_if_roomy if on_own_bridges else reserves.add
        for band_m, structures in bands.items():
            added = []
            for structure in structures:
                if add(bridge_model(structure, rules)):
                    added.append(structure)
                finished += 1
                if progress:
                    progress(finished, total)
            covered += added

            weights_kn = fit(Constraints(reserves.capacities, overhang_m)) if added else None
            if weights_kn is not None:
                declared_kn = np.floor(weights_kn / (1 + blank.weight_tolerance)).tolist()
                curves.append(Curve(code.name, code.standard, scheme, band_m, declared_kn[0], tuple(declared_kn[1:])))
        if reserves.used_up:
            no_room.append(_no_room(code, scheme, reserves.used_up))

    digests = tuple(sorted(map(digest, covered))) if on_own_bridges else None
    return replace(blank, curves=tuple(curves), no_room=tuple(no_room), structures=digests)


class _Reserves:
    """The reserves of one class and scheme, from its shortest bridges up."""

    def __init__(self, demands: Demands, extra_margin: float, overhang_m: float) -> None:
        self.demands = demands
        self.extra_margin = extra_margin
        self.overhang_m = overhang_m
        self.capacities: list[ReserveCapacity] = []
        self.used_up: ReserveCapacity | None = None  # the first that the traffic fills alone
        self._done: set[Family] = set()
        self._cramped: list[Family] = []

    def add(self, model: BridgeModel) -> bool:
        """False from the first structure that the traffic fills alone."""
        if self.used_up:
            return False
        for capacity in self.demands.of(model, self._done, self.extra_margin):
            if capacity.is_used_up:
                self.used_up = capacity
                return False
            self.capacities.append(capacity)
        return True

    def add_if_roomy(self, model: BridgeModel) -> bool:
        """A cramped record is left out, or it would spoil the curve for all the others."""
        family = model.family
        if family and any(family.includes(cramped) for cramped in self._cramped):
            return False

        done = set(self._done)
        capacities = []
        for capacity in self.demands.of(model, done, self.extra_margin):
            if self._is_cramped(capacity):
                if family and model.sections is None:
                    self._cramped.append(family)
                return False
            capacities.append(capacity)
        self.capacities += capacities
        self._done = done
        return True

    def _is_cramped(self, capacity: ReserveCapacity) -> bool:
        if capacity.is_used_up:
            return True
        constraints = Constraints([capacity], self.overhang_m)
        return len(constraints.broken(_ROOMY_KN, np.zeros(len(constraints), dtype=np.bool_))) > 0


def _no_room(code: DesignLoad, scheme: str, capacity: ReserveCapacity) -> NoRoom:
    least = int(capacity.reserves.argmin())
    row, side = divmod(int(capacity.lines[least]), 2)
    _, _, beam = capacity.source.sections.identify(row, side)
    return NoRoom(
        design_class=code.name,
        standard=code.standard,
        scheme=scheme,
        length_m=round(beam.length_m, 1),
        span_m=round(max(beam.spans_m), 1),
        roadway_m=round(float(capacity.roadways_m[least]), 1),
    )
