"""The policy's versions, and what differs between them."""

from typing import Any

from permits.engine.policies import PRESETS, Policy
from permits.models import PolicyVersion
from permits.selectors import policy_of

# A figure's key, its value before, and its value after.
FigureChange = tuple[str, Any, Any]


def source_of(version: PolicyVersion | None) -> str:
    """The TOML to start editing from: the version's own, or one that only extends the default preset."""
    return version.source if version else f'extends = "{PRESETS[0]}"\n'


def changed_figures(before: Policy, after: Policy) -> list[FigureChange]:
    old = {figure.key: figure.value for figure in before.figures()}
    new = {figure.key: figure.value for figure in after.figures()}
    return [(key, old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)]


def changes_made_by(version: PolicyVersion) -> list[FigureChange]:
    """What it changed in the version before it, or in the default preset."""
    previous = PolicyVersion.objects.filter(number__lt=version.number).first()
    return changed_figures(policy_of(previous), policy_of(version))
