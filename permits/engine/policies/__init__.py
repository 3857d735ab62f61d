"""A policy holds the numbers of a decision that an agency may choose, each with where it comes from."""

from permits.engine.policies.loading import (
    PRESETS,
    load_policy,
    parse_policy,
    policy_from_dict,
    preset,
    preset_text,
    with_overrides,
)
from permits.engine.policies.schema import Policy

__all__ = [
    "PRESETS",
    "Policy",
    "load_policy",
    "parse_policy",
    "policy_from_dict",
    "preset",
    "preset_text",
    "with_overrides",
]
