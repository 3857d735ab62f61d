"""Policies from presets, TOML text and single overrides."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from analysis import InputError
from permits.engine.policies.schema import Policy
from permits.engine.policies.tables import leaves, merged, nested
from permits.engine.policies.upgrading import is_added, upgraded
from permits.engine.textfiles import MAX_BYTES, read_text

DEFAULT = "brazil"
PRESETS = (DEFAULT, "der-sp-2002", "us-federal")


def _as_listed(name: str) -> str:
    """A preset's name in any letter case, and any other as it is."""
    return name.strip().lower() if name.strip().lower() in PRESETS else name


def preset_text(name: str) -> str:
    name = _as_listed(name)
    if name not in PRESETS:
        raise InputError(
            "There is no policy {name}. Use one of {choices}.", name=repr(name)[:80], choices=", ".join(PRESETS)
        )
    return Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8")


# An office that has published no policy asks for this one on every request (`benchmarks.operations`).
@cache
def preset(name: str = DEFAULT) -> Policy:
    text = preset_text(name)
    return _validated(tomllib.loads(text)) if _as_listed(name) == DEFAULT else parse_policy(text)


def parse_policy(text: str) -> Policy:
    """What the text leaves out comes from the preset that it `extends`, by default `brazil`."""
    if len(text) > MAX_BYTES:
        raise InputError("The policy is larger than the limit of 1 MB.")
    try:
        table = tomllib.loads(text.lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise InputError("The policy is not valid TOML: {cause}.", cause=str(error)[:200]) from None
    if not table:
        raise InputError("The policy is empty.")
    base = preset(str(table.pop("extends", DEFAULT)))
    return _changed(base, {"name": f"{base.name} (local)", **table})


def policy_from_dict(data: Mapping[str, Any]) -> Policy:
    """A stored policy. Keys that were added to the product since then take their values from `earlier.toml`."""
    return _validated(upgraded(data))


def load_policy(name_or_path: str = DEFAULT, sets: Iterable[str] = ()) -> Policy:
    """Opens files, so it is not for names that come from a page."""
    policy = parse_policy(read_text(name_or_path)) if _is_a_file(name_or_path) else preset(name_or_path)
    return with_overrides(policy, sets)


def policy_text(name_or_path: str) -> str:
    """A preset's own TOML, or a file's once it is found valid. Like `load_policy`, it opens files."""
    if not _is_a_file(name_or_path):
        return preset_text(name_or_path)
    text = read_text(name_or_path)
    parse_policy(text)
    return text


def _is_a_file(name_or_path: str) -> bool:
    return name_or_path not in PRESETS and os.path.exists(name_or_path)


def with_overrides(policy: Policy, sets: Iterable[str]) -> Policy:
    """Each is KEY=VALUE, where the key is dotted, or is the end of exactly one dotted key."""
    changes: dict[str, Any] = {}
    printed = list(policy.overrides)
    for text in sets:
        name, equals, typed = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError("--set needs KEY=VALUE, not {text}.", text=repr(text[:80]))
        key = _full_key(policy, name)
        changes = merged(changes, nested(key, _typed_value(typed)))
        printed.append(f"{key}={typed}"[:500])
    return _changed(policy, changes | {"overrides": printed}) if changes else policy


def _full_key(policy: Policy, name: str) -> str:
    keys = [key for key, _ in leaves(policy.as_dict())]
    typed = name.lower()
    matches = [key for key in keys if key.lower() == typed]
    matches = matches or [key for key in keys if key.lower().endswith(f".{typed}")]
    if len(matches) > 1:
        # An ending that named one key in the first release still names that key.
        matches = [key for key in matches if not is_added(key)] or matches
    if len(matches) == 1:
        return matches[0]
    raise _unknown_key(name, matches or keys)


def _unknown_key(name: str, keys: list[str]) -> InputError:
    choices = keys if len(keys) < 8 else get_close_matches(name[:80], keys, 3, cutoff=0.3) or keys[:3]
    return InputError(
        "The policy has no key {key}. Did you mean {choices}?", key=repr(name[:80]), choices=", ".join(choices)
    )


def _typed_value(text: str) -> Any:
    if re.fullmatch(r"-?\d*[.,]\d+", text):
        return float(text.replace(",", "."))
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text


def _changed(base: Policy, changes: Mapping[str, Any]) -> Policy:
    """A figure that differs from its preset's loses the preset's citation, unless it brings one of its own."""
    before = {figure.key: figure for figure in base.figures()}
    for key, value in leaves(changes):
        # pydantic reads true as 1.0 in the library's own dataclasses.
        if isinstance(value, bool) and key in before and type(before[key].value) in (int, float):
            raise InputError("{field} must be a number, not {value}.", field=key, value=str(value).lower())
    policy = _validated(merged(base.as_dict(), changes))
    local = {
        figure.key: {"citation": "", "status": "local"}
        for figure in policy.figures()
        if (old := before.get(figure.key)) and figure.value != old.value and figure.citation == old.citation
    }
    return _validated(merged(policy.as_dict(), {"sources": local})) if local else policy


def _validated(table: Mapping[str, Any]) -> Policy:
    try:
        return Policy.model_validate(table)
    except ValidationError as error:
        raise _refusal(error.errors()[0]) from None


def _refusal(problem: Mapping[str, Any]) -> InputError:
    key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in problem["loc"])
    context = problem.get("ctx", {})
    value = repr(problem["input"])[:40]
    if isinstance(context.get("error"), InputError):
        return context["error"]
    if problem["type"] in {"extra_forbidden", "unexpected_keyword_argument"}:
        return _unknown_key(key, [figure.key for figure in preset().figures()])
    if problem["type"] == "missing":
        return InputError("The policy lacks {key}.", key=key)
    if "expected" in context:
        choices = context["expected"].replace("'", "").replace(" or ", ", ")
        return InputError("{field} must be one of {choices}, not {value}.", field=key, choices=choices, value=value)
    for bound, sign in (("gt", ">"), ("ge", "≥"), ("le", "≤")):
        if bound in context:
            limit = f"{sign} {context[bound]:g}"
            return InputError("{field} must be {limit}, not {value}.", field=key, limit=limit, value=value)
    if problem["type"].startswith(("float", "finite")):
        return InputError("{field} must be a number, not {value}.", field=key, value=value)
    return InputError("{field} cannot be {value}: {cause}.", field=key, value=value, cause=problem["msg"])
