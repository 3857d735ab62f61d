"""The small text files that commands take: a vehicle, a bridge, a policy."""

import json
from typing import Any

from analysis import InputError

MAX_BYTES = 1_000_000


def read_text(path: str) -> str:
    """The file's text, in whichever encoding an editor on Windows or elsewhere saved it."""
    try:
        with open(path, "rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError("{path} cannot be read: {cause}.", path=path[:200], cause=cause) from None
    if len(raw) > MAX_BYTES:
        raise InputError("{path} is larger than the limit of 1 MB.", path=path)
    for encoding in (json.detect_encoding(raw), "cp1252"):
        try:
            text = raw.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("{path} is not a text file.", path=path)


def read_json(path: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key, value in pairs:
            if key in result:
                raise InputError("{path} gives {key} twice.", path=path, key=repr(key[:40]))
            result[key] = value
        return result

    text = read_text(path)
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError("{path} is not valid JSON: {cause}.", path=path, cause=str(error)[:200]) from None
