"""One form for any kind of second-level data. Each input is named by its path: `concrete.sections[3].web_cm`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext

from analysis import InputError
from analysis.capacity.schema import MAX_ROWS, Spec
from inventory.details import KINDS, choices_of, label_of, parts
from inventory.errors import explain
from inventory.formfields import NumberField, NumberListField, show_number

Flat = dict[str, Any]
_PLACE_FIELDS = ("at_m", "from_m", "to_m", "side", "support")


def flattened(path: str, value: Any) -> Flat:
    """Each leaf of nested data, by the path that names its input."""
    if isinstance(value, Mapping):
        children = {f"{path}.{key}": part for key, part in value.items()}
    elif isinstance(value, list) and all(isinstance(row, Mapping) for row in value):
        children = {f"{path}[{number}]": row for number, row in enumerate(value, 1)}
    else:
        return {path: value}
    leaves: Flat = {}
    for child_path, child in children.items():
        leaves |= flattened(child_path, child)
    return leaves


def _tables(kind: str) -> dict[str, Spec]:
    return {f"{kind}.{name}": spec for name, spec in parts(KINDS[kind]).items() if spec.kind == "rows"}


def _rows(values: Mapping[str, Any], path: str, spec: Spec) -> list[Flat]:
    """The rows of one table that have an input among the values, even an empty one."""
    rows = []
    for number in range(1, MAX_ROWS + 1):
        row = {name: values.get(f"{path}[{number}].{name}") for name in parts(spec)}
        if any(value is not None for value in row.values()):
            rows.append(row)
    return rows


def _filled(value: Any) -> bool:
    return value is not None and value is not False and str(value).strip() != ""


def rearranged(kind: str, posted: Mapping[str, Any]) -> Flat:
    """What was typed, after the row that a button adds or removes. Saving drops rows that were left empty."""
    values = {name: posted[name] for name in posted if "[" not in name}
    saving = "add" not in posted and "remove" not in posted
    for path, spec in _tables(kind).items():
        numbered = enumerate(_rows(posted, path, spec), 1)
        rows = [row for number, row in numbered if posted.get("remove") != f"{path}[{number}]"]
        if saving:
            rows = [row for row in rows if any(map(_filled, row.values()))]
        elif posted.get("add") == path and len(rows) < MAX_ROWS:
            # Neighbouring rows differ in little, so a new one starts as a copy, short of its place.
            copy = rows[-1] if rows else dict.fromkeys(parts(spec))
            rows.append({name: "" if name in _PLACE_FIELDS else value for name, value in copy.items()})
        values |= flattened(path, rows)
    return values


@dataclass(frozen=True)
class Table:
    """Shown with a column for each row of the data, as drawings list their sections."""

    path: str
    legend: str
    hint: str
    numbers: range
    lines: list[tuple[str, bool, list[forms.BoundField]]]  # label, whether it is required, and its inputs

    @property
    def is_full(self) -> bool:
        return len(self.numbers) >= MAX_ROWS


class DetailsForm(forms.Form):
    """It reads numbers and notices empty fields. Whether the data can be true is for the service to say."""

    use_required_attribute = False

    def __init__(self, kind: str, values: Flat, *, bound: bool) -> None:
        super().__init__(values if bound else None, initial=values, label_suffix="")
        self.kind = kind
        self.spec = KINDS[kind]
        self.row_counts: dict[str, int] = {}  # by the table's path
        if not parts(self.spec):
            self._add(kind, kind, self.spec, needed=False)
        for name, spec in parts(self.spec).items():
            path = f"{kind}.{name}"
            if spec.kind == "rows":
                self.row_counts[path] = max(len(_rows(values, path, spec)), spec.required)
                for number in range(1, self.row_counts[path] + 1):
                    for key, part in parts(spec).items():
                        field = self._add(f"{path}[{number}].{key}", key, part, needed=True)
                        field.widget.attrs["aria-label"] = f"{gettext(spec.label)} {number}: {field.label}"
            elif spec.kind == "group":
                begun = any(_filled(values.get(f"{path}.{key}")) for key in parts(spec))
                for key, part in parts(spec).items():
                    self._add(f"{path}.{key}", key, part, needed=begun)
            else:
                self._add(path, name, spec, needed=True)

    def _add(self, path: str, name: str, spec: Spec, *, needed: bool) -> forms.Field:
        options: dict[str, Any] = {"label": label_of(name, spec), "required": needed and spec.required}
        options["help_text"] = spec.hint and gettext(spec.hint)
        field: forms.Field
        if choices := choices_of(name, spec):
            coerce = int if spec.kind == "whole" else str
            field = forms.TypedChoiceField(choices=[("", "—"), *choices.items()], coerce=coerce, **options)
        elif spec.kind == "flag":
            field = forms.BooleanField(**options)
        elif spec.kind == "numbers":
            options["help_text"] = gettext("One for each girder, with semicolons between.")
            field = NumberListField(**options)
        else:
            field = NumberField(min_value=spec.low, max_value=spec.high, **options)
            if isinstance(spec.default, int | float):
                field.widget.attrs["placeholder"] = show_number(spec.default)
        self.fields[path] = field
        return field

    def groups(self) -> Iterator[tuple[str, str, list[forms.BoundField]]]:
        own = [name for name in self.fields if name.count(".") <= 1]
        yield "", "", [self[name] for name in own]
        for name, spec in parts(self.spec).items():
            if spec.kind == "group":
                inputs = [self[f"{self.kind}.{name}.{key}"] for key in parts(spec)]
                yield gettext(spec.label), spec.hint and gettext(spec.hint), inputs

    def tables(self) -> Iterator[Table]:
        for path, spec in _tables(self.kind).items():
            numbers = range(1, self.row_counts[path] + 1)
            lines = [
                (label_of(key, part), part.required, [self[f"{path}[{number}].{key}"] for number in numbers])
                for key, part in parts(spec).items()
            ]
            yield Table(path, gettext(spec.label), gettext(spec.hint), numbers, lines)

    def focus_on_last_row(self, path: str) -> None:
        if self.row_counts.get(path):
            first = next(iter(parts(_tables(self.kind)[path])))
            self.fields[f"{path}[{self.row_counts[path]}].{first}"].widget.attrs["autofocus"] = True

    def value(self) -> Any:
        """As the bridge file holds it, or None where nothing was entered."""
        return self._gathered(self.kind, self.spec)

    def _gathered(self, path: str, spec: Spec) -> Any:
        if spec.kind == "rows":
            return [self._fields(f"{path}[{n}]", spec) for n in range(1, self.row_counts[path] + 1)] or None
        if spec.kind == "group":
            return self._fields(path, spec) or None
        value = self.cleaned_data.get(path)
        if not _filled(value):
            return None
        return int(value) if isinstance(value, float) and value.is_integer() else value

    def _fields(self, path: str, spec: Spec) -> Flat:
        found = {name: self._gathered(f"{path}.{name}", part) for name, part in parts(spec).items()}
        return {name: value for name, value in found.items() if value is not None}

    def refuse(self, error: InputError) -> None:
        """Beside the input that the refusal names, with labels in place of field names."""
        named = str(error.values.get("field"))
        path = next((name for name in (named, f"{self.kind}.{named}") if name in self.fields), None)
        labels = {kind: gettext(spec.label) for kind, spec in KINDS.items()}
        labels |= {name: label_of(name, spec) for name, spec in parts(self.spec).items()}
        # Where inputs share a name, the label of the refused row wins.
        row = (path or "").rpartition(".")[0]
        nearest_last = sorted(self.fields.items(), key=lambda pair: pair[0].startswith(f"{row}."))
        labels |= {name.rpartition(".")[2]: str(field.label) for name, field in nearest_last}

        def quoted(name: str) -> str:
            last = name.rpartition(".")[2]
            return f"“{labels[last]}”" if last in labels else name

        values = {key: quoted(str(v)) if key in ("field", "other") else v for key, v in error.values.items()}
        text = explain(InputError(error.template, **values))
        self.add_error(path, re.sub(r"\b[a-z]+(_[a-z0-9]+)+\b", lambda name: quoted(name[0]), text))
