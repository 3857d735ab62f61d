"""Forms of the cadastre. They only read what was typed: the services decide whether it can be true."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.functional import Promise
from django.utils.text import capfirst
from django.utils.translation import gettext

from analysis import InputError
from analysis.codes import DESIGN_CLASSES
from analysis.structure import RANGES
from inventory.bridge_file import LIMITS
from inventory.errors import explain
from inventory.formfields import DateField, KmField, NumberField, NumberListField, RoadField, read_number, show_number
from inventory.labels import HINTS, field_of
from inventory.records import WEEKDAYS


class Section(NamedTuple):
    legend: Promise | str
    model: type[models.Model]
    names: tuple[str, ...]


class _StiffnessField(forms.Field):
    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return [[read_number(part) for part in pair.split(":")] for pair in value.split(";")] if value.strip() else None

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(": ".join(map(show_number, pair)) for pair in value) if isinstance(value, list) else value


class _WeekdaysField(forms.MultipleChoiceField):
    """Tick boxes for a text such as "sat,sun"."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(choices=[(name, WEEKDAYS_ABBR[number]) for number, name in enumerate(WEEKDAYS)], **options)

    def prepare_value(self, value: Any) -> Any:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    def clean(self, value: Any) -> str:
        return ",".join(super().clean(value))


def _form_field(column: Any) -> forms.Field:
    """The field that suits a model's column."""
    name = column.name
    options: dict[str, Any] = {"help_text": HINTS.get(name, "")}
    common = {"label": capfirst(column.verbose_name), "required": not column.blank, **options}
    if name == "design_class":
        return forms.ChoiceField(choices=[("", "—"), *zip(DESIGN_CLASSES, DESIGN_CLASSES, strict=True)], **common)
    if column.choices:
        blank = [] if column.has_default() else [("", "—")]
        return column.formfield(choices=[*blank, *column.choices], **options)
    if name == "weekdays":
        return _WeekdaysField(**common)
    if isinstance(column, models.TimeField):
        return forms.TimeField(widget=forms.TimeInput({"type": "time"}, "%H:%M"), **common)
    if name == "road":
        return RoadField(**common)
    if name.split("_")[0] == "km":
        return KmField(**common)
    if isinstance(column, models.FloatField):
        low, high = (
            LIMITS.get(name) or RANGES.get(name) or (0, 2000 if name in ("max_gross_t", "max_axle_group_t") else 500)
        )
        return NumberField(min_value=low, max_value=high, **common)
    if isinstance(column, models.JSONField):
        return (_StiffnessField if name == "stiffness" else NumberListField)(**common)
    return DateField(**common) if isinstance(column, models.DateField) else column.formfield(**options)


class RecordForm(forms.Form):
    """Sections of a model's fields. It remembers what it showed, so that saving overwrites nobody else's edit."""

    def __init__(self, *sections: Section, data: Any = None, files: Any = None, initial: Any = None) -> None:
        super().__init__(data, files, initial=initial, label_suffix="")
        self.sections = sections
        for section in sections:
            for name in section.names:
                self.fields[name] = _form_field(section.model._meta.get_field(name))
                self.fields[name].show_hidden_initial = initial is not None

    def groups(self) -> Iterator[tuple[Promise | str, list[forms.BoundField]]]:
        return ((section.legend, [self[name] for name in section.names]) for section in self.sections)

    @property
    def values(self) -> dict[str, Any]:
        """Every field, with None for an empty one."""
        return {name: None if value == "" else value for name, value in self.cleaned_data.items()}

    @property
    def changes(self) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name in self.changed_data}

    def refuse(self, error: InputError | ValidationError) -> None:
        """Show a service's refusal beside the field that it names, in the form's own words."""
        if isinstance(error, ValidationError):
            named = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
            for name, messages in named.items():
                self.add_error(name if name in self.fields else None, " ".join(messages))
            return
        name = str(error.values.get("field"))
        self.add_error(
            name if name in self.fields else None, re.sub(r"\b[a-z]+(_[a-z]+)+\b", self._label, explain(error))
        )

    def _label(self, name: re.Match[str]) -> str:
        if name[0] in self.fields:
            return f"“{self.fields[name[0]].label}”"
        column = field_of(name[0])
        return f"“{capfirst(column.verbose_name)}”" if column else name[0]


class BulkForm(RecordForm):
    """An empty field stays as it is. Making one unknown has to be asked for."""

    def __init__(self, *sections: Section, data: Any = None) -> None:
        super().__init__(*sections, data=data)
        for field in self.fields.values():
            field.required, field.initial = False, None
            if not isinstance(field, NumberListField):
                field.help_text = ""
            if isinstance(field, forms.ChoiceField):
                choices: Any = field.choices
                field.choices = list(({"": "—"} | dict(choices)).items())
        labels = [(name, str(field.label)) for name, field in self.fields.items()]
        self.fields["clear"] = forms.MultipleChoiceField(
            label=gettext("Make unknown"), choices=labels, required=False, widget=forms.CheckboxSelectMultiple
        )

    @property
    def changes(self) -> dict[str, Any]:
        given = {name: value for name, value in self.values.items() if value is not None and name != "clear"}
        return given | dict.fromkeys(self.cleaned_data.get("clear", ()))

    def clean(self) -> None:
        for name in self.cleaned_data.get("clear", ()):
            if self.values.get(name) is not None:
                self.add_error(name, gettext("Give it a value or make it unknown, not both."))
        if not self.errors and not self.changes:
            self.add_error(None, gettext("Fill in at least one field."))
