import math

import pytest

from analysis import InputError, Structure
from analysis.capacity.details import Details, read_details
from analysis.capacity.factors import Factors
from tests.analysis.capacity.bridges import PIER, SECTION, SEGMENT, STEEL, concrete, piers, structure

ROW = SECTION | {"at_m": 10}


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"concret": {}}, "concret is not a known field. Is it concrete?"),
        ({"traffic_category": 5}, "traffic_category must be between 1 and 4"),
        ({"traffic_category": 1.5}, "traffic_category must be a whole number"),
        ({"concrete": []}, "concrete must be an object"),
        (concrete(), "concrete.sections needs at least one row"),
        (concrete(*[ROW] * 201), "concrete.sections must be a list of at most 200"),
        (concrete(ROW, symmetric="yes"), "concrete.symmetric must be true or false"),
        (concrete(ROW, ROW | {"web_cm": 0.4}), "concrete.sections[2].web_cm must be between 8 and"),
        (concrete(ROW | {"web_cm": math.nan}), "web_cm must be between"),
        (concrete(ROW | {"web_cm": "40"}), "web_cm must be a number"),
        (concrete(ROW | {"web_cm": None}), "sections[1].web_cm is required"),
        (concrete(ROW | {"stirrup_cm2_m": 4}), "Is it stirrups_cm2_m?"),
        (concrete(ROW | {"side": ["left"]}), "side must be one of left, right"),
        (concrete(ROW | {"bottom_steel_cm2": 8000}), "bottom_steel_cm2 is more steel than the section can hold"),
        (concrete(ROW | {"bottom_depth_cm": 155}), "bottom_depth_cm must lie between"),
        (concrete(ROW | {"top_steel_cm2": 10}), "top_depth_cm is needed with top_steel_cm2"),
        (concrete(ROW | {"to_m": 9}), "to_m must be more than at_m"),
        (concrete(ROW | {"at_m": 21}), "sections[1].at_m is past the end of the deck, at 20 m"),
        (concrete(ROW | {"at_m": 11}, symmetric=True), "past the middle of a symmetric deck, at 10 m"),
        (concrete(ROW | {"side": "left"}), "side is only for a support"),
        ({"steel": STEEL}, "steel does not suit a bridge whose system is girder"),
        ({"steel": STEEL} | concrete(ROW), "steel cannot be on record together with concrete"),
        ({"steel": STEEL | {"segments": [SEGMENT, SEGMENT]}}, "steel.segments[2].from_m overlaps"),
        ({"steel": STEEL | {"segments": [SEGMENT | {"weld_mm": None}]}}, "weld_mm is needed for a welded girder"),
        ({"steel": STEEL | {"slab": {"width_cm": 200, "thickness_cm": 20, "fck_mpa": 30}}}, "either studs or channels"),
        (piers(3), "piers.supports needs one row for each of the 2 supports"),
        (piers(supports=[PIER | {"support": 1}] * 2), "supports[2].support repeats"),
        (piers(each={"rubber_cm": None}), "rubber_cm is needed with bearing"),
        (piers(each={"water_depth_m": 2}), "current_m_s is needed with water_depth_m"),
        (piers(each={"bearing": "sliding"}), "piers.supports leaves a deck free to slide"),
    ],
)
def test_bad_data_is_refused_by_name(details, message):
    with pytest.raises(InputError) as refusal:
        read_details(details, structure())
    assert message in str(refusal.value)


def test_a_mirror_needs_a_symmetric_beam():
    with pytest.raises(InputError, match="symmetric"):
        read_details(concrete(ROW, symmetric=True), structure(cantilevers_m=(0, 3)))


def test_what_is_written_reads_back_and_unknown_geometry_refuses_nothing():
    details = read_details(concrete(ROW, symmetric=True) | piers(5) | {"traffic_category": 2}, Structure())
    assert Details.read(details.as_dict()) == details
    assert details.as_dict()["concrete"]["sections"] == [ROW]


@pytest.mark.parametrize(
    "change", [{"live_factor": 0.5}, {"category_cycles": (1e6,)}, {"cracking_role": "ignore"}, {"default_category": 0}]
)
def test_impossible_factors_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        Factors(**change)
