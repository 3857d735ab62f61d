"""The Swiss screening of Despot and Hajdin (2000), after Santos (2003), 5.1: any beam as a row of simple spans.

It can err on the unsafe side, so no decision rests on it. The validation table gives its measured error.
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.beam import Beam
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.errors import InputError
from analysis.influence import moment_line
from analysis.line_beam.model import bridge_model
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Scheme, Structure
from analysis.vehicle import Vehicle

SHORTEST_SPAN_M = 0.5


@dataclass(frozen=True)
class Screening:
    spans_m: tuple[float, ...]
    live_ratio: float  # of the peak moments or shears, on the worst of those spans


def equivalent_spans_m(beam: Beam) -> tuple[float, ...]:
    """The lengths between the points where a uniform load gives no moment."""
    supports_m = np.array(beam.supports_m)
    moments = [float(moment_line(beam, x_m).integrate(0, beam.length_m)) for x_m in beam.supports_m]
    zeros_m = [0.0, beam.length_m]
    for index, span_m in enumerate(beam.spans_m):
        # Within a span the moment is the chord between its ends plus a parabola.
        start_shear = span_m / 2 + (moments[index + 1] - moments[index]) / span_m
        roots_m = np.roots([-0.5, start_shear, moments[index]])
        inside = [root.real for root in roots_m if abs(root.imag) < 1e-9 and -1e-6 < root.real < span_m + 1e-6]
        zeros_m += list(supports_m[index] + inside)
    return tuple(round(float(length_m), 6) for length_m in np.diff(np.sort(zeros_m)) if length_m > 1e-3)


def screen(structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES) -> Screening:
    """The comparison of peak effects on each equivalent span, as if it were simply supported."""
    model = bridge_model(structure, rules)
    if model.missing or model.family or model.sections is None:
        raise InputError("The screening needs the complete record of a line beam.")
    spans_m = equivalent_spans_m(model.sections.beams[0])
    ratios = []
    for span_m in {max(span_m, SHORTEST_SPAN_M) for span_m in spans_m}:
        simple = replace(
            structure,
            scheme=Scheme.SIMPLE,
            spans_m=(span_m,),
            length_m=span_m,
            cantilevers_m=(0.0, 0.0),
            hinges_m=None,
            stiffness=None,
        )
        peaks = compare_line_beam(simple, vehicle, rules).peaks
        assert peaks is not None
        ratios += [peaks[effect].permit / peaks[effect].design for effect in ("sagging", "shear")]
    return Screening(spans_m, max(ratios))
