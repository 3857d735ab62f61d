import datetime

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from inventory.formfields import DateField, KmField, NumberField, NumberListField


@pytest.mark.parametrize("language", ["en", "pt-br"])
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12,5", 12.5),
        (" 12.5 ", 12.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("−3", -3),
        ("0.125", 0.125),
        ("", None),
    ],
)
def test_either_decimal_mark_is_read_in_either_language(language, text, value):
    with translation.override(language):
        assert NumberField(required=False).clean(text) == value


@pytest.mark.parametrize("text", ["nan", "inf", "1e3", "1,2,3", "1.234.5", "12 m", "1_0", "9" * 400])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValidationError):
        NumberField().clean(text)


@pytest.mark.parametrize(("language", "ambiguous", "plain"), [("pt-br", "1.200", "1,200"), ("en", "1,200", "1.200")])
def test_a_thousands_mark_is_never_guessed(language, ambiguous, plain):
    with translation.override(language):
        with pytest.raises(ValidationError, match="1200"):
            NumberField().clean(ambiguous)
        assert NumberField().clean(plain) == 1.2
        assert NumberField(max_value=90).clean(ambiguous) == 1.2


def test_a_km_may_be_written_as_on_its_post():
    assert KmField().clean("012+450") == 12.45
    with pytest.raises(ValidationError):
        KmField().clean("12+4500")


def test_values_are_shown_so_that_they_read_back():
    with translation.override("pt-br"):
        spans = NumberListField()
        assert spans.prepare_value([20.0, 1024.125]) == "20 + 1024,125"
        assert spans.clean("20 + 1024,125") == [20, 1024.125]
        assert NumberField().prepare_value(100.0) == "100"
        assert 'value="2024-02-29"' in DateField().widget.render("day", datetime.date(2024, 2, 29))
        assert DateField().clean("2024-02-29") == datetime.date(2024, 2, 29)
