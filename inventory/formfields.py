"""Form fields that take numbers and dates as people type them, in either language."""

import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from analysis import InputError
from inventory.addresses import MAX_KM, parse_km, road_name
from inventory.errors import explain

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}((?P=mark)\d{3})*(?!(?P=mark))([.,]\d+)?", re.ASCII)


def read_number(text: str, most: float | None = None) -> float:
    """Either mark may be the decimal one. "1.200" is refused where it could as well mean 1200."""
    text = text.strip().replace("−", "-")
    grouped = _GROUPED.fullmatch(text)
    # Hundreds of digits would be read as infinity.
    if len(text) > 100 or not (grouped or _PLAIN.fullmatch(text)):
        raise ValidationError(_("Enter a number, such as 12.5."), "invalid")
    if grouped and not _PLAIN.fullmatch(text):
        return float(text.replace(grouped["mark"], "").replace(",", "."))
    value = float(text.replace(",", "."))
    if grouped and grouped["mark"] != get_format("DECIMAL_SEPARATOR") and (most is None or abs(value) * 1000 <= most):
        readings = {"decimal": show_number(value), "whole": show_number(value * 1000)}
        raise ValidationError(_("This could mean %(decimal)s or %(whole)s. Type one of those."), "ambiguous", readings)
    return value


def show_number(value: float) -> str:
    """Without thousands marks or trailing zeros, so that it reads back as the same number."""
    return f"{value:.9f}".rstrip("0").rstrip(".").replace(".", get_format("DECIMAL_SEPARATOR"))


class NumberField(forms.FloatField):
    def __init__(self, **kwargs: Any) -> None:
        # A phone's decimal keypad has no minus sign.
        signed = (kwargs.get("min_value") or 0) < 0
        kwargs.setdefault("widget", forms.TextInput({} if signed else {"inputmode": "decimal"}))
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = read_number(value, self.max_value) if value.strip() else None  # type: ignore[arg-type]
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return show_number(value) if isinstance(value, int | float) else value


class KmField(NumberField):
    """Also takes a km as posts write it: 12+450."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": MAX_KM, "widget": forms.TextInput, **kwargs})

    def to_python(self, value: Any) -> Any:
        try:
            return None if value is None or not str(value).strip() else parse_km(value)
        except InputError as error:
            raise ValidationError(explain(error), "invalid") from None


class RoadField(forms.CharField):
    """Gives the road's one spelling, with its state if it has one: BR-116/SP."""

    def to_python(self, value: Any) -> str | None:
        text = super().to_python(value)
        try:
            return text and road_name(text)
        except InputError as error:
            raise ValidationError(explain(error), "invalid") from None


class NumberListField(forms.Field):
    """Numbers joined by + or semicolons: 20 + 24,5 + 20. An empty field gives None."""

    def to_python(self, value: Any) -> list[float] | None:
        if not isinstance(value, str):
            return None if value is None else list(value)
        return [read_number(part) for part in re.split(r"[+;]", value)] if value.strip() else None

    def prepare_value(self, value: Any) -> Any:
        return " + ".join(map(show_number, value)) if isinstance(value, list | tuple) else value


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateField(forms.DateField):
    widget = DateInput


def tie_to_choice(form: forms.BaseForm, choice: str, names: Sequence[str]) -> None:
    """What is typed in the fields `names` holds only for the `choice` that it was typed for.

    A page's script empties them when the choice changes. Without a script, a hidden field tells what the page showed,
    and whatever was left as it was is dropped here.
    """
    shown_name = f"shown_{choice}"
    form.fields[shown_name] = forms.CharField(required=False, widget=forms.HiddenInput)
    form.fields[choice].widget.attrs["data-empties"] = " ".join([*names, shown_name])
    if not form.is_bound:
        return
    data = dict(form.data.items())
    shown = dict(parse_qsl(str(data.get(shown_name, "")), keep_blank_values=True))
    if shown and _differs(data.get(choice, ""), shown.get(choice, "")):
        data = {
            name: value for name, value in data.items() if name not in names or _differs(value, shown.get(name, ""))
        }
    data[shown_name] = urlencode({name: data.get(name, "") for name in (choice, *names)})
    form.data = data


def _differs(typed: str, shown: str) -> bool:
    """A page shows numbers in its own language, however its address wrote them."""
    try:
        return NumberListField().to_python(typed) != NumberListField().to_python(shown)
    except ValidationError:
        return typed != shown
