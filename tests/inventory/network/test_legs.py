import pytest

from analysis import InputError
from inventory.network.legs import Leg, parse_route, reverse_route, route_text

ROUTE = (Leg("SP-461", 0, 120.5), Leg("SP-008", 520, 480))


@pytest.mark.parametrize(
    "text",
    [
        "SP-461:0-120.5;SP-8:520-480",
        " sp461 : 0 – 120,5 ;\r\n SP 008:520-480; ",
        "SP 461 km 0+000 a km 120+500\nSP-008, do km 520 ao km 480",
    ],
)
def test_a_route_reads_the_same_however_it_is_typed(text):
    assert parse_route(text) == ROUTE


def test_text_and_reversal_round_trip():
    assert route_text(ROUTE) == "SP-461:0-120.5;SP-008:520-480"
    assert route_text(reverse_route(ROUTE)) == "SP-008:480-520;SP-461:120.5-0"
    assert parse_route("br 116/mg:1-2;SPA 092/270:0-1") == (Leg("BR-116/MG", 1, 2), Leg("SPA-092/270", 0, 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ; ", "empty"),
        ("SP-461", "not a leg"),
        ("SP-461:-5-10", "not a leg"),
        ("SP-461:nan-10", "not a leg"),
        ("SP-461:1-2-3", "not a leg"),
        ("SP-461:1..5-9", "not a km"),
        ("SP-461:0-99999", "between 0 and"),
        ("SP-461:7-7", "same km"),
        ("A:1-2;" * 2001, "limit is 2000"),
        (" " * 100_001, "longer than"),
    ],
    ids=lambda value: value[:16],
)
def test_bad_routes_are_refused_by_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_route(text)
