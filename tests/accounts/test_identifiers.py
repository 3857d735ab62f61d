import pytest
from django.core.exceptions import ValidationError

from accounts.identifiers import CLEANERS, format_tax_id, mercosur_plate


@pytest.mark.parametrize(
    ("kind", "typed", "stored"),
    [
        ("tax_id", "11.222.333/0001-81", "11222333000181"),
        # The Federal Revenue's example of an alphanumeric CNPJ.
        ("tax_id", " 12.abc.345/01de–35\u00a0", "12ABC34501DE35"),
        ("tax_id", "111.444.777-35", "11144477735"),
        ("rntrc", "ETC 12345678", "012345678"),
        ("rntrc", "012.345.678", "012345678"),
        ("plate", "abc-1234", "ABC1234"),
        ("plate", "ＡＢＣ 1d23", "ABC1D23"),
        # 0·3 + 0·2 + 6·9 + 3·8 + 9·7 + 8·6 + 8·5 + 4·4 + 9·3 + 6·2 = 284, and 2840 mod 11 = 2.
        ("renavam", "0063988496-2", "00639884962"),
        ("renavam", "639884962", "00639884962"),
    ],
)
def test_numbers_are_read_as_people_type_them(kind, typed, stored):
    assert CLEANERS[kind](typed) == stored


@pytest.mark.parametrize(
    ("kind", "typed", "cause"),
    [
        ("tax_id", "11.222.333/0001-82", "check digits"),
        ("tax_id", "12.ABD.345/01DE-35", "check digits"),
        ("tax_id", "111.111.111-11", "check digits"),
        ("tax_id", "00000000000000", "check digits"),
        ("tax_id", "١١١٤٤٤٧٧٧٣٥", "14 characters"),
        ("rntrc", "00000000", "8 or 9"),
        ("plate", "AB12345", "looks like"),
        ("plate", "ABC1D23\0", "looks like"),
        ("renavam", "00639884963", "check digits"),
        ("renavam", "00000000000", "11 digits"),
    ],
)
def test_a_wrong_number_is_refused_with_its_cause(kind, typed, cause):
    with pytest.raises(ValidationError, match=cause):
        CLEANERS[kind](typed)


def test_formats():
    assert format_tax_id("12ABC34501DE35") == "12.ABC.345/01DE-35"
    assert format_tax_id("11144477735") == "111.444.777-35"
    assert mercosur_plate("ABC1234") == mercosur_plate("ABC1C34") == "ABC1C34"
