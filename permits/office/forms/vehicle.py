"""The vehicle editor's form, with a row of fields for each axle and each unit."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import IdentifierField
from analysis.vehicle import MAX_AXLES
from inventory.formfields import NumberField
from permits.engine.vehicles import VehicleSpec
from permits.engine.vehicles.parsing import MAX_AXLE_T
from permits.engine.vehicles.spec import TYRES
from permits.office.services.fleet import MAX_UNITS, Units

CARGOES = {"general": _("General cargo"), "sugar_cane": _("Sugar cane"), "indivisible": _("Indivisible load")}
SIZE = ("length_m", "width_m", "height_m", "front_overhang_m")
OTHER = ("cmt_t", "gauge_m", "cargo", "trailer", "tandem", "registered_before_2006")
AXLE, UNIT = ("load", "tyres", "spacing"), ("plate", "renavam", "tare")


class VehicleForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("How you know it in your fleet."))
    length_m = NumberField(label=_("Length (m)"), min_value=0.5, max_value=500)
    width_m = NumberField(label=_("Width (m)"), min_value=0.5, max_value=20)
    height_m = NumberField(label=_("Height (m)"), min_value=0.5, max_value=20)
    front_overhang_m = NumberField(label=_("Front overhang (m)"), min_value=0, max_value=30, required=False)
    cmt_t = NumberField(label=_("Traction capacity, CMT (t)"), min_value=0.5, max_value=5000, required=False)
    gauge_m = NumberField(label=_("Wheel gauge (m)"), min_value=0.5, max_value=10, required=False)
    cargo = forms.ChoiceField(label=_("Kind of cargo"), choices=CARGOES.items())
    trailer = forms.BooleanField(label=_("Truck with a full trailer"), required=False)
    tandem = forms.BooleanField(label=_("Pairs of axles are in tandem"), required=False)
    registered_before_2006 = forms.BooleanField(label=_("Registered by 3 February 2006"), required=False)

    def __init__(self, data: Mapping[str, Any] | None = None, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        values = data if data is not None else self.initial
        self.axles, self.units = _rows(values, "load", MAX_AXLES), _rows(values, "plate", MAX_UNITS)
        for n in range(1, self.axles + 1):
            self._add(f"load_{n}", n, NumberField(label=_("Load (t)"), min_value=0.1, max_value=MAX_AXLE_T))
            self._add(
                f"tyres_{n}", n, forms.TypedChoiceField(label=_("Tyres"), choices=[(t, t) for t in TYRES], coerce=int)
            )
            if n > 1:
                self._add(
                    f"spacing_{n}", n, NumberField(label=_("From the axle before (m)"), min_value=0.1, max_value=100)
                )
        for n in range(1, self.units + 1):
            self._add(f"plate_{n}", n, IdentifierField("plate", label=_("Plate")))
            self._add(f"renavam_{n}", n, IdentifierField("renavam", label="RENAVAM", required=False))
            self._add(f"tare_{n}", n, NumberField(label=_("Tare (t)"), min_value=0.1, max_value=999, required=False))

    def _add(self, name: str, row: int, field: forms.Field) -> None:
        field.widget.attrs["aria-label"] = f"{field.label} {row}"
        self.fields[name] = field

    def _table(self, columns: tuple[str, ...], rows: int) -> list[list[forms.BoundField | None]]:
        names = ([f"{column}_{n}" for column in columns] for n in range(1, rows + 1))
        return [[self[name] if name in self.fields else None for name in row] for row in names]

    def axle_rows(self) -> list[list[forms.BoundField | None]]:
        return self._table(AXLE, self.axles)

    def unit_rows(self) -> list[list[forms.BoundField | None]]:
        return self._table(UNIT, self.units)

    def size_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in SIZE]

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in OTHER]

    def shape_errors(self) -> list[str]:
        """Those that keep the vehicle from being drawn: a missing name or plate does not."""
        fields = [self[name] for name in self.errors if name != "name" and not name.startswith(UNIT)]
        return [f"{f.field.widget.attrs.get('aria-label', f.label)}: {f.errors[0]}" for f in fields]

    def spec(self) -> dict[str, Any]:
        values, axles = self.cleaned_data, range(1, self.axles + 1)
        return {
            **{name: values[name] for name in (*SIZE, *OTHER)},
            "axle_loads_t": [values[f"load_{n}"] for n in axles],
            "tyres": [values[f"tyres_{n}"] for n in axles],
            "spacings_m": [values[f"spacing_{n}"] for n in axles[1:]],
            "units": self.units,
        }

    def unit_list(self) -> Units:
        values = self.cleaned_data
        return [
            {"plate": values[f"plate_{n}"], "renavam": values[f"renavam_{n}"], "tare_t": values[f"tare_{n}"]}
            for n in range(1, self.units + 1)
        ]


def _rows(values: Mapping[str, Any], column: str, most: int) -> int:
    return next(n for n in count(1) if n == most or f"{column}_{n + 1}" not in values)


def initial_of(spec: VehicleSpec, name: str, units: Units | None = None) -> dict[str, Any]:
    values = {field: getattr(spec, field) for field in (*SIZE, *OTHER)} | {"name": name}
    for n, axle in enumerate(zip(spec.loads_t(), spec.tyres, (None, *spec.spacings_m), strict=True), 1):
        values |= {f"{column}_{n}": value for column, value in zip(AXLE, axle, strict=True)}
    for n, unit in enumerate(units or [{}] * spec.units, 1):
        values |= {
            f"plate_{n}": unit.get("plate"),
            f"renavam_{n}": unit.get("renavam"),
            f"tare_{n}": unit.get("tare_t"),
        }
    return values


def reshaped(typed: dict[str, Any], change: str) -> dict[str, Any]:
    """What was typed, after "add-axle", "remove-axle-3", "add-unit" or "remove-unit-2"."""
    verb, _dash, rest = change.partition("-")
    part, _dash, row = rest.partition("-")
    columns, most = (AXLE, MAX_AXLES) if part == "axle" else (UNIT, MAX_UNITS)
    numbers = range(1, _rows(typed, columns[0], most) + 1)
    rows = [[typed.get(f"{column}_{n}", "") for column in columns] for n in numbers]
    if verb == "add" and len(rows) < most:
        rows.append([*rows[-1][:2], 1.3] if part == "axle" else ["", "", ""])
    elif verb == "remove" and len(rows) > 1:
        rows = [values for n, values in zip(numbers, rows, strict=True) if str(n) != row]
    kept = {name: value for name, value in typed.items() if name.partition("_")[0] not in columns}
    return kept | {f"{c}_{n}": v for n, values in enumerate(rows, 1) for c, v in zip(columns, values, strict=True)}
