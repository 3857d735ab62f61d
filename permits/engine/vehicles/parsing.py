"""From the keys of a vehicle file to a valid vehicle."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from analysis import InputError, Vehicle
from analysis.errors import number, numbers
from analysis.vehicle import MAX_AXLES, checked_wheel_offsets
from permits.engine.vehicles.groups import axle_groups
from permits.engine.vehicles.spec import CHOICES, FIELDS, TYRES, Tractor, VehicleSpec

OVERHANG_M = 1.2
MAX_AXLE_T = 200.0
_TYRE_M = 0.2
_SAME_GAUGE_M = 0.1
_RANGES = {
    "length_m": (0.5, 500),
    "width_m": (0.5, 20),
    "height_m": (0.5, 20),
    "front_overhang_m": (0, 30),
    "load_front_overhang_m": (0, 30),
    "load_rear_overhang_m": (0, 100),
    "gauge_m": (0.5, 10),
    "cmt_t": (0.5, 5000),
    "units": (1, 12),
}
_DEFAULTS: dict[str, Any] = {
    "name": "",
    "note": "",
    "width_m": 2.6,
    "height_m": 4.4,
    "gauge_m": 2.0,
    "cmt_t": None,
    "cargo": "general",
    "kind": "truck",
    "suspension": "mechanical",
    "fuel": "diesel",
    "trailer": False,
    "tandem": True,
    "registered_before_2006": False,
    "spacings_assumed": False,
}
# Three decimals are left out: "8.500" is eight and a half to some, and eight thousand five hundred to others.
_QUOTED_NUMBER = re.compile(r"\s*-?\d{1,9}(?:[.,]\d{1,2})?\s*")


def parse_vehicle(data: object) -> VehicleSpec:
    if not isinstance(data, Mapping):
        raise InputError("A vehicle must be an object with axle_loads_t and spacings_m.")
    _refuse_unknown_keys(data)
    given = {key: value for key, value in data.items() if value is not None and key in FIELDS}
    values = _DEFAULTS | _axles(given)
    for key in sorted(given.keys() & _SCALARS):
        values[key] = _value(key, given[key])

    spacings_m = values["spacings_m"]
    values |= _lengths(sum(spacings_m), values.get("length_m"), values.get("front_overhang_m"))
    values["tyres"] = _tyres(given.get("tyres"), spacings_m)
    if "empty_axle_loads_t" in given:
        values["empty_axle_loads_t"] = _empty_loads_t(given["empty_axle_loads_t"], len(spacings_m) + 1)
    if "tractors" in given:
        values["tractors"] = _tractors(given["tractors"], len(spacings_m) + 1, values["cmt_t"])
    if values["kind"] == "crane":
        values.setdefault("units", 1)
    values.setdefault("units", _likely_units(spacings_m, values["length_m"], values["trailer"]))
    if "wheel_offsets_m" in given:
        values |= _wheels(given["wheel_offsets_m"], values, declares_gauge="gauge_m" in given)
    if values["gauge_m"] > values["width_m"]:
        if "gauge_m" in given:
            raise InputError("gauge_m cannot be more than width_m.")
        values["gauge_m"] = values["width_m"]
    defaulted = tuple(key for key in FIELDS if key not in given and not key.startswith("axle_loads"))
    vehicle = VehicleSpec(**values, defaulted=defaulted)
    _check_load_overhangs(vehicle)
    return vehicle


_SCALARS = _DEFAULTS.keys() | _RANGES.keys()


def _refuse_unknown_keys(data: Mapping[Any, Any]) -> None:
    """A misspelt height would otherwise become the default height."""
    for key in map(str, data):
        if key not in FIELDS and not key.startswith(("_", "$")):
            choices = get_close_matches(key[:40].lower(), FIELDS, 1) or FIELDS
            raise InputError(
                "A vehicle has no field {key}. Did you mean {choices}?", key=repr(key[:40]), choices=", ".join(choices)
            )


def _unquoted(value: object) -> object:
    if isinstance(value, list | tuple):
        return [item if isinstance(item, list | tuple) else _unquoted(item) for item in value]
    return float(value.replace(",", ".")) if isinstance(value, str) and _QUOTED_NUMBER.fullmatch(value) else value


def _axles(given: dict[str, Any]) -> dict[str, Any]:
    keys = [key for key in ("axle_loads_t", "axle_loads_kn") if key in given]
    if len(keys) != 1:
        raise InputError("Give the axle loads once, as axle_loads_t or as axle_loads_kn.")
    scale = 1 if keys == ["axle_loads_t"] else 10
    loads = numbers(keys[0], _unquoted(given[keys[0]]), 0.001 * scale, MAX_AXLE_T * scale, most=MAX_AXLES)
    spacings_m = numbers("spacings_m", _unquoted(given.get("spacings_m", ())), 0.1, 100, most=MAX_AXLES)
    Vehicle(loads, spacings_m)
    return {"axle_loads_t": None, "axle_loads_kn": None, keys[0]: loads, "spacings_m": spacings_m}


def _value(key: str, value: object) -> Any:
    if key in _RANGES:
        result = number(key, _unquoted(value), *_RANGES[key])
        if key == "units" and not result.is_integer():
            raise InputError("{field} must be a whole number, not {value}.", field=key, value=f"{result:g}")
        return int(result) if key == "units" else result
    if key in CHOICES:
        if value not in tuple(CHOICES[key]):
            raise _not_a_choice(key, tuple(CHOICES[key]), value)
    elif isinstance(_DEFAULTS[key], bool):
        if not isinstance(value, bool):
            raise _not_a_choice(key, ("true", "false"), value)
    elif not isinstance(value, str) or len(value) > 500:
        raise InputError("{field} must be text of at most {most} characters.", field=key, most=500)
    else:
        return " ".join("".join(char if char.isprintable() else " " for char in value).split())
    return value


def _not_a_choice(key: str, choices: tuple[object, ...], value: object) -> InputError:
    return InputError(
        "{field} must be one of {choices}, not {value}.",
        field=key,
        choices=", ".join(map(str, choices)),
        value=repr(value)[:40],
    )


def _lengths(wheelbase_m: float, length_m: float | None, front_m: float | None) -> dict[str, float]:
    if length_m is None:
        front_m = OVERHANG_M if front_m is None else front_m
        length_m = number("length_m", round(front_m + wheelbase_m + OVERHANG_M, 6), *_RANGES["length_m"])
    if length_m < wheelbase_m + (front_m or 0) - 1e-6:
        raise InputError(
            "length_m is {length} m, but the spacings and the front overhang add up to {needed} m.",
            length=f"{length_m:g}",
            needed=f"{wheelbase_m + (front_m or 0):g}",
        )
    if front_m is None:
        front_m = max(0.0, min(OVERHANG_M, round((length_m - wheelbase_m) / 2, 6)))
    return {"length_m": length_m, "front_overhang_m": front_m}


def _tyres(given: object, spacings_m: tuple[float, ...]) -> tuple[int, ...]:
    """By default the front axle steers on two tyres, with its neighbour if they are a pair, and the rest have four."""
    axles = len(spacings_m) + 1
    if given is None:
        steering = 2 if len(axle_groups(spacings_m)[0]) == 2 and axles > 2 else 1
        return (2,) * steering + (4,) * (axles - steering)
    counts = numbers("tyres", _unquoted(given), 2, 16, most=MAX_AXLES)
    if len(counts) != axles:
        raise InputError("tyres needs a count for each of the {axles} axles.", axles=axles)
    for count in counts:
        if count not in TYRES:
            raise _not_a_choice("tyres", TYRES, count)
    return tuple(map(int, counts))


def _empty_loads_t(given: object, axles: int) -> tuple[float, ...]:
    loads_t = numbers("empty_axle_loads_t", _unquoted(given), 0.001, MAX_AXLE_T, most=MAX_AXLES)
    if len(loads_t) != axles:
        raise InputError("{field} needs a load for each of the {axles} axles.", field="empty_axle_loads_t", axles=axles)
    return loads_t


def _check_load_overhangs(vehicle: VehicleSpec) -> None:
    for field, load_m, overhang_m in (
        ("load_front_overhang_m", vehicle.load_front_overhang_m, vehicle.front_overhang_m),
        ("load_rear_overhang_m", vehicle.load_rear_overhang_m, vehicle.rear_overhang_m),
    ):
        if (load_m or 0) > overhang_m + 1e-6:
            raise InputError(
                "{field} is {value} m, but the whole overhang at that end is {overhang} m. Lengths include the load.",
                field=field,
                value=f"{load_m:g}",
                overhang=f"{overhang_m:g}",
            )


def _wheels(given: object, values: Mapping[str, Any], *, declares_gauge: bool) -> dict[str, Any]:
    """The places of the widest axle line's tyres, or of its twins, and the gauge that they amount to."""
    offsets_m = checked_wheel_offsets(_unquoted(given))
    tyres = max(values["tyres"])
    if tyres not in (len(offsets_m), 2 * len(offsets_m)):
        raise InputError("wheel_offsets_m needs a place for each of {tyres} tyres, or for each pair.", tyres=tyres)
    if 2 * offsets_m[-1] + _TYRE_M * tyres / len(offsets_m) > values["width_m"] + 1e-6:
        raise InputError("The tyres at wheel_offsets_m do not fit in width_m.")

    gauge_m = round(2 * sum(map(abs, offsets_m)) / len(offsets_m), 3)
    if declares_gauge and abs(values["gauge_m"] - gauge_m) > _SAME_GAUGE_M:
        raise InputError("wheel_offsets_m amount to a gauge of {gauge} m, which is not gauge_m.", gauge=f"{gauge_m:g}")
    if not declares_gauge:
        return {"wheel_offsets_m": offsets_m, "gauge_m": number("gauge_m", gauge_m, *_RANGES["gauge_m"])}
    return {"wheel_offsets_m": offsets_m}


def _tractors(given: object, axles: int, cmt_t: float | None) -> tuple[Tractor, ...]:
    """Each is an object with `first_axle`, `last_axle` and perhaps `cmt_t`. They stand in order, and share no axle."""
    if not isinstance(given, list | tuple) or not given:
        raise InputError("tractors must be a list of objects with first_axle, last_axle and cmt_t.")
    tractors = []
    free_from = 1
    for item in given:
        if not isinstance(item, Mapping) or not {"first_axle", "last_axle"} <= item.keys() <= set(Tractor._fields):
            raise InputError("tractors must be a list of objects with first_axle, last_axle and cmt_t.")
        first = number("first_axle", _unquoted(item["first_axle"]), 1, axles)
        last = number("last_axle", _unquoted(item["last_axle"]), 1, axles)
        if not (first.is_integer() and last.is_integer() and free_from <= first < last):
            raise InputError("Each of the tractors needs two or more whole axles of its own, in order from the front.")
        own_cmt_t = None if item.get("cmt_t") is None else _value("cmt_t", item["cmt_t"])
        tractors.append(Tractor(int(first), int(last), own_cmt_t))
        free_from = int(last) + 1
    if cmt_t is not None and any(tractor.cmt_t is not None for tractor in tractors):
        raise InputError("Give cmt_t once: for the whole set, or for each of the tractors.")
    return tuple(tractors)


def _likely_units(spacings_m: tuple[float, ...], length_m: float, trailer: bool) -> int:
    groups = axle_groups(spacings_m)
    if trailer:
        return 2
    if len(groups) <= 2:
        return 1
    # A semitrailer may have spread single axles, but only one close group.
    close_groups = sum(len(group) > 1 for group in groups[2:])
    one_semitrailer = len(groups) == 3 or (close_groups <= 1 and length_m <= 19.3)
    return 2 if one_semitrailer else 3
