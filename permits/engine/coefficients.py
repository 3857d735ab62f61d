"""Calibrations as text: the one that is shipped, and those that a policy carries."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from analysis import InputError
from analysis.formula.curves import Calibration

SHIPPED = Path(__file__).with_name("brazilian_formula.json")
_SHIPPED_TEXT = SHIPPED.read_text(encoding="utf-8")
_ADAPTER = TypeAdapter(Calibration)


def shipped() -> Calibration:
    return parse(_SHIPPED_TEXT)


# Each bridge asks for the calibration and its fingerprint (`benchmarks.assessment`).
@lru_cache(maxsize=16)
def parse(text: str) -> Calibration:
    try:
        return _ADAPTER.validate_json(text)
    except ValidationError as error:
        problem = error.errors()[0]
        cause = f"{'.'.join(map(str, problem['loc']))} {problem['msg']}".strip()[:200]
        raise InputError("This is not a calibration of the Bridge Formula: {cause}.", cause=cause) from None


def in_force(text: str) -> Calibration:
    """`text` is a policy's `bridge_formula.calibration`."""
    return parse(text) if text else shipped()


def as_dict(calibration: Calibration) -> dict[str, Any]:
    return _ADAPTER.dump_python(calibration, mode="json")


def as_text(calibration: Calibration) -> str:
    """JSON with a line for each curve, so that a change of coefficients reads well as a diff."""

    def block(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {json.dumps(row)}" for row in value) + "\n  ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f'  "{key}": {block(value)}' for key, value in as_dict(calibration).items()) + "\n}\n"


@lru_cache(maxsize=16)
def fingerprint(calibration: Calibration) -> str:
    return hashlib.sha256(as_text(calibration).encode()).hexdigest()[:10]


def checked(text: str) -> str:
    if text:
        parse(text)
    return text
