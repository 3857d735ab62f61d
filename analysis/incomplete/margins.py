"""What is added to the permit effect for the structures that fall between the search's points.

`benchmarks/family.py` and `benchmarks/refinement.py` measure how much of each is needed.
"""

import numpy as np

from analysis.codes import BRAZILIAN_CLASSES, DesignLoad
from analysis.deck import governing_girders
from analysis.loading import Floats, Sites
from analysis.rules import Rules
from analysis.structure import Structure, System

SPANS = 0.02  # spans unknown
# In place of SPANS, around a member that was refined. The spans need none, but a girder speaks for others this close.
REFINED = 0.003
LAYOUTS = 0.05  # spans known, hinges or cantilevers not
DECKS = 0.025  # cross-section unknown
BURIED_ROADWAY = 0.01  # roadway unknown, under fill; between the widths that are tried, ratios rise by about 0.5 %
FORMULA = 0.015  # on top of SPANS, for a curve that must hold on any deck; benchmarks/brazilian_formula.py tests it
# Lanes and alternative loads make a design effect less smooth. With no distributed load it can all but vanish.
_OTHER_CODES = 2.5
_VEHICLE_ALONE = 15.0
# A span longer than this feels a vehicle as a whole, so its ratios change ever more smoothly from member to member.
_WHOLE_MARGIN_SPAN_M = 15.0
_LEAST_SHARE = 0.25


def by_section(margin: float, code: DesignLoad, sites: Sites) -> Floats:
    """A family's margin at each section. Under a Brazilian class it falls as the span grows."""
    if code.name not in BRAZILIAN_CLASSES:
        return np.full(len(sites.span_m), margin)
    shares = np.clip(_WHOLE_MARGIN_SPAN_M / sites.span_m, _LEAST_SHARE, 1.0)
    return margin * np.where(sites.on_cantilever, 1.0, shares)


def refined(margin: float) -> float:
    """What remains of a family's margin at a member that was refined."""
    return margin * REFINED / SPANS


def scale_for(code: DesignLoad, rules: Rules) -> float:
    """What multiplies the margins above, under this design load and policy."""
    return rules.family.margin_scale * _code_factor(code)


def _code_factor(code: DesignLoad) -> float:
    if code.name in BRAZILIAN_CLASSES:
        return 1.0
    one_lane = governing_girders(Structure(system=System.BOX, roadway_width_m=3.5), 20.0)[0]
    has_lane_load = any(case.lane_kn_m for case in code.cases(one_lane))
    return _OTHER_CODES if has_lane_load else _VEHICLE_ALONE
