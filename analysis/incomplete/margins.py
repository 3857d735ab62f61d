"""What is added to the permit effect for the structures that fall between the search's points.

`benchmarks/family.py` measures how much of each is needed.
"""

from functools import cache

from analysis.codes import BRAZILIAN_CLASSES, DesignLoad
from analysis.deck import governing_girders
from analysis.structure import Structure, System

SPANS = 0.02  # spans unknown
LAYOUTS = 0.05  # spans known, hinges or cantilevers not
DECKS = 0.025  # cross-section unknown
FORMULA = 0.015  # on top of SPANS, for a curve that must hold on any deck; benchmarks/brazilian_formula.py tests it
# Lanes and alternative loads make a design effect less smooth. With no distributed load it can all but vanish.
_OTHER_CODES, _VEHICLE_ALONE = 2.5, 15.0


@cache
def factor_for(code: DesignLoad) -> float:
    if code.name in BRAZILIAN_CLASSES:
        return 1.0
    girder = governing_girders(Structure(system=System.BOX, roadway_width_m=3.5), 20.0)[0]
    return _OTHER_CODES if any(case.lane_kn_m for case in code.cases(girder)) else _VEHICLE_ALONE
