import pytest
from django.http import QueryDict

from analysis import InputError
from inventory import services
from inventory.filters import filtered_bridges
from inventory.gaps import gap_counts, survey_coverage
from inventory.maps.search import search
from inventory.network.legs import Leg
from tests.inventory.web.sample import COMMAND


def codes(query):
    return [bridge.code for bridge in filtered_bridges(QueryDict(query))]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("q=ACAI", "whole"),
        ("q=irmas viaduto", "flyover"),
        ("q=sao bras", "whole"),
        ("q=sp901 km 58,5", "bare twin"),
        ("q=SP 901:79%2B500", "flyover"),
        ("q=br 900", "flyover"),
        ("q=%25", ""),
        ("road=sp-901&km_from=90&km_to=55", "bare flyover twin"),
        ("road=BR-900&km_from=70", ""),
        ("road=BR-900/SP", ""),
        ("design_class=unknown", "bare lost"),
        ("design_class=TB-45&kind=viaduct", "flyover"),
        ("condition=0", "bare"),
        ("condition=unknown", "flyover lost twin"),
        ("restriction=closed", "flyover"),
        ("restriction=limited", "twin"),
        ("restriction=none", "bare lost whole"),
        ("completeness=complete", "whole"),
        ("bbox=-47.45,-22.1,-47.3,-21.9", "bare twin"),
        ("gap=no_class", "bare"),
        ("gap=no_length", "flyover twin"),
        ("gap=no_clearance", "flyover lost"),
        ("gap=unplaced", "lost"),
        ("gap=duplicated", "bare twin"),
        ("gap=overdue", "whole"),
    ],
)
def test_a_filter_picks_the_right_bridges(cadastre, query, expected):
    assert sorted(codes(query)) == expected.split()


def test_unknown_values_sort_last_either_way(cadastre):
    assert codes("ordering=length_m")[:3] == ["bare", "whole", "lost"]
    assert codes("ordering=-length_m")[:3] == ["lost", "whole", "bare"]
    assert codes("ordering=design_class")[0] == "whole"
    assert codes("ordering=-design_class")[2] == "whole"


@pytest.mark.parametrize("query", ["condition=9", "km_from=x", "bbox=1,2,3", "bbox=nan,0,1,1", "ordering=id", "q=%00"])
def test_a_bad_filter_is_refused_rather_than_dropped(cadastre, query):
    with pytest.raises(InputError, match=query.split("=")[0]):
        codes(query)


def test_a_closure_with_no_state_reaches_a_federal_road_in_any(cadastre):
    services.delete_restriction(cadastre.closure, author=COMMAND)
    assert codes("restriction=closed") == []
    services.save_restriction(values={"road": "BR-900", "km_from": 0, "km_to": 20, "closed": True}, author=COMMAND)
    assert codes("restriction=closed") == ["flyover"]


def test_twin_decks_with_their_directions_are_not_duplicates(cadastre):
    services.update_bridge(cadastre.bare, changes={"direction": "increasing"}, author=COMMAND)
    assert gap_counts()["duplicated"] == 1
    services.update_bridge(cadastre.twin, changes={"direction": "decreasing"}, author=COMMAND)
    assert gap_counts()["duplicated"] == 0


def test_survey_coverage_names_the_longest_holes_first(cadastre):
    assert survey_coverage() == (140, 70, [Leg("BR-900/MG", 0, 40), Leg("SP-901", 70, 100)])


def test_search_finds_a_km_a_road_a_town_and_a_bridge(cadastre):
    place, nearest = search("sp 901 km 12+500")
    assert (place.label, place.detail, nearest.bridge) == ("SP-901 km 12.5", "São Brás", cadastre.whole.pk)
    assert place.bbox == pytest.approx((-47.875, -22, -47.875, -22))
    assert search("SP901")[0].bbox == pytest.approx((-48, -22, -47, -22))
    assert [(hit.kind, hit.label) for hit in search("SAO BRAS")] == [("town", "São Brás"), ("bridge", "Ponte do Açaí")]
    assert search("lost")[0].bbox is None
    assert search("SP-901 km 900") == []
