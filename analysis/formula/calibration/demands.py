"""What a formula must hold for: every beam and girder that the comparison would try on some records."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.comparison.family.girders import every_girder
from analysis.formula.calibration.reserve import ReserveCapacity, SlicedLines, reserve_capacity
from analysis.formula.curves import KNOTS_M, Domain
from analysis.incomplete.family import Family, Traits, kind_of
from analysis.incomplete.shapes import cantilever_beams, length_step, members
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.model import BridgeModel
from analysis.line_beam.sections import Sections
from analysis.rules import Rules

_TIP_STEP_M = 0.1


class _Members(NamedTuple):
    """The sections of a family's members, by step of deck length."""

    beams: dict[int, Sections]
    cantilever_roots: dict[int, Sections]


class Demands:
    """One calibration's beams. It holds their sliced lines, which every class shares."""

    def __init__(self, rules: Rules, domain: Domain) -> None:
        self.rules = rules
        self.domain = domain
        self._members: dict[object, _Members] = {}
        self._lines: dict[Sections, SlicedLines] = {}

    def of(self, model: BridgeModel, done: set[Family], extra_margin: float = 0.0) -> Iterator[ReserveCapacity]:
        """The reserves of one record. The steps of its family are added to `done`, and left out if already there."""
        if model.sections is not None:
            girders = model.design.girders if model.design else self._every_girder(model)
            yield from self._reserves(SlicedLines(model.sections), girders, model, model.beams_margin + extra_margin)
        if model.family is not None:
            yield from self._of_family(model, model.family, done, model.family.traits.margin + extra_margin)

    def _of_family(
        self, model: BridgeModel, family: Family, done: set[Family], margin: float
    ) -> Iterator[ReserveCapacity]:
        girders = self._every_girder(model)
        beams, roots = self._members_of(family)
        # A bridge shorter than every member of its scheme is taken as the shortest of them.
        last_step = max(family.step, min(beams, default=0))
        for step in sorted(beams.keys() | roots.keys()):
            up_to_here = Family(family.traits, step, family.kinds)
            if step > last_step or up_to_here in done:
                continue
            done.add(up_to_here)
            for sections in (by_step[step] for by_step in (beams, roots) if step in by_step):
                if sections not in self._lines:
                    self._lines[sections] = SlicedLines(sections)
                yield from self._reserves(self._lines[sections], girders, model, margin)

    def _every_girder(self, model: BridgeModel) -> Girders:
        return every_girder(model.deck, model.dead_load, model.code, self.rules)

    def _reserves(
        self, source: SlicedLines, girders: Girders, model: BridgeModel, margin: float
    ) -> Iterator[ReserveCapacity]:
        """In both materials, where the system is unknown and the impact depends on it."""
        sites = source.sections.sites
        same_impact = np.array_equal(model.code.impact(sites, steel=True), model.code.impact(sites, steel=False))
        materials = (False, True) if model.deck.system is None and not same_impact else (bool(model.steel),)
        for steel in materials:
            yield reserve_capacity(
                source, girders, self.rules, self.domain, margin, steel=steel, allowances=model.allowances
            )

    def _members_of(self, family: Family) -> _Members:
        traits = family.traits
        key = (traits.ranges, traits.span_range_m, family.kinds)
        if key not in self._members:
            beams = defaultdict(list)
            for member in members(traits.ranges, traits.span_range_m):
                if family.kinds[kind_of(member)]:
                    beams[member.step].append(member.beam)
            self._members[key] = _Members(
                beams={step: Sections.coarse(own) for step, own in beams.items()},
                cantilever_roots=self._cantilever_roots(traits) if family.has_cantilevers else {},
            )
        return self._members[key]

    def _cantilever_roots(self, traits: Traits) -> dict[int, Sections]:
        """The comparison tries a cantilever just long enough for each run of axles, so here is one for every length."""
        ranges = traits.ranges
        # Each stands for cantilevers up to one step shorter, and so for decks this much shorter.
        shorter_by_m = _TIP_STEP_M * (1 + 1 / ranges.max_cantilever_ratio)
        beams = defaultdict(list)
        for run_m in np.arange(0, KNOTS_M[-1] + 1e-6, _TIP_STEP_M).tolist():
            for beam in cantilever_beams((run_m + 1e-4, run_m + _TIP_STEP_M - 1e-4), ranges, traits.span_range_m):
                beams[length_step(beam.length_m - shorter_by_m)].append(beam)
        return {step: Sections.cantilever_roots(own) for step, own in beams.items()}
