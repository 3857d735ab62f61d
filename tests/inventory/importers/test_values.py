from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import InputError
from inventory.addresses import parse_km, road_name, same_road
from inventory.importers import values, vocabulary
from inventory.importers.coordinates import coordinate
from inventory.text import defused, repaired, undefused


@pytest.mark.parametrize(
    ("name", "spellings"),
    {
        "SP-008": ["SP 008", "sp8", "SP-8", " sp–008 ", "SP_08"],
        "SPA-291/055": ["SPA 291/055", "spa291/55", "SPA-291-055"],
        "01-SPA-568/300": ["01 SPA 568/300"],
        "BR-116/MG": ["BR-116/MG", "br 116 mg", "BR116MG"],
        "SP-310": ["SP-310/SP"],
        "I-80": ["I 080"],
        "AVENIDA JOAO PESSOA": ["Avenida  João Pessoa"],
    }.items(),
)
def test_a_road_has_one_name(name, spellings):
    assert {road_name(spelling) for spelling in [name, *spellings]} == {name}


def test_a_federal_road_with_no_state_may_be_in_any():
    assert same_road("BR-116", "BR-116/MG") and same_road("BR-116/MG", "BR-116")
    assert not same_road("BR-116/SP", "BR-116/MG")


@pytest.mark.parametrize("text", ["12.45", "12,450", "12+450", "012+450", "km 12 + 450 m", "12,45 km", 12.45])
def test_km(text):
    assert parse_km(text) == 12.45


@pytest.mark.parametrize("text", ["", "-1", "nan", "1e3", "12+4500", "1,2,3", "99999", float("nan"), True, None])
def test_bad_km(text):
    with pytest.raises(InputError):
        parse_km(text)


@pytest.mark.parametrize(
    ("cell", "marks", "expected"),
    [
        ("1.234,5", "", 1234.5),
        ("1,234.5", "", 1234.5),
        ("1 234,5", "", 1234.5),
        ("1\u00a0234", "", 1234),
        ("12,5 m", "", 12.5),
        ("1.234", ",", 1234),
        ("1.234", ".", 1.234),
        ("0,750", "", 0.75),
        ("75,000", "", 75),  # 75 km is no bridge's length
        ("−3", "", -3),
    ],
)
def test_numbers(cell, marks, expected):
    assert values.number(cell, set(marks), "m", (0.5, 60_000)) == expected


@pytest.mark.parametrize("marks", ["", ".,"])
def test_a_number_with_two_readings_is_named(marks):
    with pytest.raises(InputError, match=r"could be 1\.234 or 1234"):
        values.number("1.234", set(marks), "m", (0.5, 60_000))


@pytest.mark.parametrize(
    "cell",
    [
        "04/03/2021",
        "4-3-21",
        "04.03.2021",
        "2021-03-04",
        "2021-03-04T10:00:00",
        "4 de março de 2021",
        "04-Mar-21",
        44259,
    ],
)
def test_dates_are_day_first(cell):
    assert values.day(cell) == values.day(datetime(2021, 3, 4)) == date(2021, 3, 4)


def test_a_month_first_column_makes_its_other_dates_doubtful():
    assert values.has_month_first(["03/25/2021", "03/04/2021"])
    assert values.day("03/25/2021", month_first_seen=True) == date(2021, 3, 25)
    with pytest.raises(InputError, match="day or its month"):
        values.day("03/04/2021", month_first_seen=True)
    with pytest.raises(InputError, match="not a date"):
        values.day("30/02/2021")


@pytest.mark.parametrize("cell", ["-23,5125", "23°30'45\"S", "23º 30' 45'' S", "S 23 30.75", "-23:30:45", "23.5125 s"])
def test_degrees_and_minutes(cell):
    assert coordinate(cell, "latitude") == pytest.approx(-23.5125)


def test_hemispheres():
    assert coordinate("46°30'O", "longitude") == coordinate("46º30'W", "longitude") == -46.5
    assert coordinate("46,5º", "longitude") == 46.5
    assert coordinate("-0°30'", "latitude") == -0.5
    for cell in ("46°30'W", "23°75'S"):
        with pytest.raises(InputError):
            coordinate(cell, "latitude")


def test_agencies_words():
    assert {vocabulary.design_class(cell) for cell in ("Classe 45", "TB45", "tb-45", 45.0)} == {"TB-45"}
    assert vocabulary.design_class("Classe 0") is None
    assert [vocabulary.condition(cell) for cell in ("B2", "a5", "3 - Regular", 4.0, "Crítica")] == [2, 5, 3, 4, 1]
    systems = {
        "Viga de concreto protendido": "girder",
        "Viga Caixão Concreto Armado": "box",
        "Laje de concreto armado": "slab",
        "Mista (viga metal e laje concreto)": "composite_girder",
        "Viga e laje metálicas": "steel_girder",
        "Arco inferior de concreto armado": "arch",
        "Treliça metálica": "truss",
        "Madeira": "timber",
        "Estaiada com vigamento metálico": "cable",
        "Pênsil": "cable",
        "voided_slab": "voided_slab",
    }
    assert {cell: vocabulary.word("system", cell) for cell in systems} == systems


def test_double_encoded_text_is_repaired_and_good_text_is_not():
    assert repaired("Túnel São João".encode().decode("cp1252")) == "Túnel São João"
    assert repaired("SÃO JOÃO, Ângulo") == "SÃO JOÃO, Ângulo"


@given(st.text("'=+-@ a", max_size=5))
def test_defusing_a_formula_can_be_undone(text):
    assert not defused(text).lstrip().startswith(tuple("=+-@"))
    assert undefused(defused(text)) == text


@given(st.text("0123456789.,+-/ :°'\"SWekm²x", max_size=14) | st.floats() | st.integers())
def test_no_cell_crashes_a_parser(cell):
    parsers = (
        lambda: values.number(cell, set()),
        lambda: values.kilometre(cell, {","}),
        lambda: values.numbers(cell, set(), (0, 100)),
        lambda: values.day(cell),
        lambda: coordinate(cell, "latitude"),
        lambda: road_name(str(cell)),
    )
    for parser in parsers:
        try:
            assert parser() is not None
        except InputError as error:
            assert str(error)
