"""Digests of JSON values that stay the same through any database. It needs no Django, so the engine can use it."""

import hashlib
import json
from typing import Any


def plain_json(value: Any, encoder: type[json.JSONEncoder] = json.JSONEncoder) -> Any:
    """The value as any database gives it back from a JSON column, where 2.0 may return as 2 and -0.0 as 0."""
    text = json.dumps(value, cls=encoder, allow_nan=False)
    return json.loads(text, parse_float=_plain_number, parse_int=_plain_number)


def _plain_number(text: str) -> float:
    if len(text) < 16 and text.lstrip("-").isdigit():
        return int(text)
    number = float(text)
    return int(number) if number.is_integer() else number


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def digest_of_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def digest_of_json(value: Any) -> str:
    return digest_of_text(canonical(plain_json(value)))
