"""Frozen records that declare their fields' labels and ranges once, for files, forms and sheets alike."""

import difflib
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, Literal, Self

from analysis.errors import InputError, number, one_of, whole_number

MAX_ROWS = 200
REQUIRED: Any = ...


def N_(text: str) -> str:
    """Marks a label for translation by whoever shows it."""
    return text


@dataclass(frozen=True)
class Spec:
    """How one field is labelled, and what it may hold."""

    kind: Literal["number", "numbers", "whole", "flag", "choice", "group", "rows"]
    label: str
    hint: str = ""
    low: float = 0.0
    high: float = 0.0
    choices: Mapping[str, str] = field(default_factory=dict)  # value: label
    record: "type[Record] | None" = None
    default: Any = REQUIRED

    @property
    def required(self) -> bool:
        return self.default is REQUIRED


def _declared(spec: Spec) -> Any:
    return field(default=MISSING if spec.required else spec.default, metadata={"spec": spec})


def quantity(label: str, low: float, high: float, default: Any = REQUIRED, hint: str = "") -> Any:
    return _declared(Spec("number", label, hint, low, high, default=default))


def whole(label: str, low: int, high: int, default: Any = REQUIRED, hint: str = "") -> Any:
    return _declared(Spec("whole", label, hint, low, high, default=default))


def flag(label: str, hint: str = "") -> Any:
    return _declared(Spec("flag", label, hint, default=False))


def choice(label: str, choices: Mapping[str, str], default: Any = REQUIRED, hint: str = "") -> Any:
    return _declared(Spec("choice", label, hint, choices=choices, default=default))


def group(label: str, record: "type[Record]", hint: str = "") -> Any:
    return _declared(Spec("group", label, hint, record=record, default=None))


def rows(label: str, record: "type[Record]", default: Any = REQUIRED, hint: str = "") -> Any:
    return _declared(Spec("rows", label, hint, record=record, default=default))


@dataclass(frozen=True, kw_only=True)
class Record:
    """Every refusal has a `field`, which is a path such as `concrete.sections[3].web_cm`. Rows count from 1."""

    def __post_init__(self) -> None:
        for name, spec in specs(type(self)).items():
            value = getattr(self, name)
            if value is not None or spec.default is not None:
                object.__setattr__(self, name, _checked(name, spec, value))
        self.check()

    def check(self) -> None:
        """Refuse values that cannot be true together."""

    def check_together(self, first: str, second: str) -> None:
        """Refuse one of two fields without the other."""
        for name, other in ((first, second), (second, first)):
            if getattr(self, name) is None and getattr(self, other) is not None:
                raise InputError("{field} is needed with {other}.", field=name, other=other)

    @classmethod
    def read(cls, values: object, path: str = "") -> Self:
        """The record that a file's object describes. `path` is where that object stands, for refusals."""
        if isinstance(values, cls):
            return values
        if not isinstance(values, Mapping):
            raise InputError("{field} must be an object with named fields.", field=path)
        try:
            return cls(**_arguments(specs(cls), values))
        except InputError as error:
            raise within(path, error) from None

    def as_dict(self) -> dict[str, Any]:
        """What `read` takes back. Absent values are left out."""
        result: dict[str, Any] = {}
        for name, spec in specs(type(self)).items():
            value = getattr(self, name)
            if value is None or value is False or value == ():
                continue
            if spec.kind == "rows":
                value = [row.as_dict() for row in value]
            elif spec.kind == "group":
                value = value.as_dict()
            result[name] = value
        return result


def specs(record: type[Record]) -> dict[str, Spec]:
    return {item.name: item.metadata["spec"] for item in fields(record)}


def within(path: str, error: InputError) -> InputError:
    """The same refusal, with its field named from further out."""
    inner = str(error.values["field"])
    return InputError(error.template, **{**error.values, "field": f"{path}.{inner}" if path else inner})


def refuse_unknown(values: Mapping[str, Any], names: list[str]) -> None:
    for name in sorted(str(key)[:40] for key in values.keys() - set(names)):
        if close := difflib.get_close_matches(name.lower(), names, 1):
            raise InputError("{field} is not a known field. Is it {close}?", field=name, close=close[0])
        raise InputError("{field} is not a known field.", field=name)


def _arguments(known: dict[str, Spec], values: Mapping[str, Any]) -> dict[str, Any]:
    refuse_unknown(values, list(known))
    given = {name: value for name, value in values.items() if value is not None}
    for name, spec in known.items():
        if spec.required and name not in given:
            raise InputError("{field} is required.", field=name)
    return given


def _checked(name: str, spec: Spec, value: Any) -> Any:
    """The value in its declared type. Raises InputError if it cannot be."""
    if spec.record is not None:
        if spec.kind == "group":
            return spec.record.read(value, name)
        return _rows(name, spec.record, spec.required, value)
    if spec.kind == "flag":
        if not isinstance(value, bool):
            raise InputError("{field} must be true or false.", field=name)
        return value
    if spec.kind == "choice":
        return one_of(name, value, spec.choices)
    if spec.kind == "whole":
        return whole_number(name, value, spec.low, spec.high)
    return number(name, value, spec.low, spec.high)


def _rows(name: str, record: type[Record], required: bool, values: Any) -> tuple[Record, ...]:
    if not isinstance(values, list | tuple) or len(values) > MAX_ROWS:
        raise InputError("{field} must be a list of at most {most} objects.", field=name, most=MAX_ROWS)
    if required and not values:
        raise InputError("{field} needs at least one row.", field=name)
    return tuple(record.read(row, f"{name}[{index}]") for index, row in enumerate(values, 1))
