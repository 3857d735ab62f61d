"""Six codes on the central span of the bridge over the Capivara (Santos, section 2.8)."""

from collections.abc import Iterator

from analysis import Scheme, Structure, System
from analysis.comparison.design_classes import compare_codes
from benchmarks.validation.table import Row

TITLE = "Load codes on one bridge"
ORDER = 21
NOTES = (
    "Santos's bridge of eight girders over 22 m, whose cross-section is lost. A central 9.4 m roadway is assumed; "
    "against one edge it would add about 15 %. The method is Courbon's, where he used finite elements. Factored rows "
    "use his dead effects and the product's factors."
)
MISSES = (
    "Eight are shears under foreign codes, where his are all below 4M/L, which these loads cannot give on a simple "
    "beam. For HL-93's factored moment he takes 1.8 on the dead load, where the code has 1.25. Two are T44's moments, "
    "with his impact of 1.4. He loads every lane and the product the worst number of them, but that difference has not "
    "been traced. A design load that reads high is the unsafe side."
)
CAPIVARA = Structure(
    system=System.GIRDER,
    scheme=Scheme.SIMPLE,
    spans_m=(22.0,),
    cantilevers_m=(0.0, 0.0),
    deck_width_m=11.4,
    roadway_width_m=9.4,
    girders=8,
    girder_spacing_m=1.4,
)
DEAD = (1429, 264)
# Live moment and shear (table 2.28), then factored (table 2.30), and a note on the factors.
PUBLISHED = {
    "TB-45": ((1294, 242), (3812, 708), "He takes 1.4 and 1.4; NBR 8681 has 1.35 and 1.5."),
    "HL-93": ((998, 150), (4282, 731), "He takes 1.8, the factor for downdrag, on the dead load; it is 1.25."),
    "OHBDC": ((974, 162), (), ""),
    "T44": ((875, 132), (3464, 581), ""),
    "LM1": ((1880, 258), (4749, 743), ""),
    "DIN-FB101": ((1510, 206), (4194, 665), ""),
}


def rows() -> Iterator[Row]:
    for found in compare_codes(CAPIVARA, PUBLISHED):
        load, (live, factored, note) = found.load, PUBLISHED[found.load.name]
        impact = 1.4 / 1.2 if load.name == "T44" else 1.0
        ours = (found.live.sagging_knm * impact, found.live.shear_kn * impact)
        for effect, theirs, value in zip(("moment", "shear"), live, ours, strict=True):
            yield Row("Santos, table 2.28", f"{load.name}, live {effect}", theirs, value)
        for effect, theirs, value, dead in zip(("moment", "shear"), factored, ours, DEAD, strict=False):
            total = load.dead_factor * dead + load.live_factor * value
            yield Row("Santos, table 2.30", f"{load.name}, factored {effect}", theirs, total, note)
