"""Refusals of bad input."""

import math
from collections.abc import Collection
from numbers import Real


class InputError(ValueError):
    """Input that cannot be used. The template and its values stay apart, so that a caller can translate it."""

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(template.format(**values) if values else template)
        self.template = template
        self.values = values


class UnstableModelError(InputError):
    """A structure that is a mechanism."""


def number(field: str, value: object, low: float, high: float) -> float:
    """The value as a float, if it is a real number within the range. NaN is in no range."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError("{field} must be a number, not {value}.", field=field, value=repr(value)[:40])
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not low <= result <= high:
        raise InputError(
            "{field} must be between {low} and {high}, not {value}.",
            field=field,
            low=f"{low:g}",
            high=f"{high:g}",
            value=f"{result:g}",
        )
    return result


def whole_number(field: str, value: object, low: float, high: float) -> int:
    """The value as an int, if it is a whole number within the range."""
    result = number(field, value, low, high)
    if not result.is_integer():
        raise InputError("{field} must be a whole number, not {value}.", field=field, value=f"{result:g}")
    return int(result)


def one_of(field: str, value: object, choices: Collection[str]) -> str:
    """The value, if it is one of these words."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            "{field} must be one of {choices}, not {value}.",
            field=field,
            choices=", ".join(choices),
            value=repr(value)[:40],
        )
    return value


def numbers(field: str, values: object, low: float, high: float, *, most: int) -> tuple[float, ...]:
    """A list of at most `most` numbers, each within the range."""
    if isinstance(values, str | bytes | dict) or not hasattr(values, "__len__") or not hasattr(values, "__iter__"):
        raise InputError("{field} must be a list of numbers.", field=field)
    if len(values) > most:
        raise InputError("{field} has {count} values; the limit is {most}.", field=field, count=len(values), most=most)
    return tuple([number(field, value, low, high) for value in values])
