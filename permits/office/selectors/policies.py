"""The policy's versions, and what differs between them."""

from typing import Any

import tomlkit
from django.utils.translation import gettext
from tomlkit.items import InlineTable

from permits.engine.policies import PRESETS, Policy, parse_policy
from permits.engine.policies.tables import leaves
from permits.models import PolicyVersion
from permits.selectors import policy_of

# A figure's key, its value before, and its value after.
FigureChange = tuple[str, Any, Any]


def source_of(version: PolicyVersion | None) -> str:
    """The TOML to start editing from: the version's own, or one that only extends the default preset."""
    if version is None:
        return f'extends = "{PRESETS[0]}"\n'
    in_force = dict(leaves(policy_of(version).model_dump(mode="json", exclude_none=True)))
    read_today = dict(leaves(parse_policy(version.source).model_dump(mode="json", exclude_none=True)))
    kept = {key: value for key, value in in_force.items() if read_today.get(key) != value}
    return _with_figures(version.source, kept) if kept else version.source


def _with_figures(source: str, figures: dict[str, Any]) -> str:
    """Where an upgrade changed the preset, the old value is written out: a later edit then changes nothing unseen."""
    document = tomlkit.parse(source)
    for key, figure in figures.items():
        *tables, name = key.split(".")
        table: Any = document
        for part in tables:
            table = table.setdefault(part, tomlkit.table())
        value = tomlkit.item(figure)
        if not isinstance(table, InlineTable):
            value.comment(gettext("kept from before the upgrade; delete this line to take the preset's value"))
        table[name] = value
    return tomlkit.dumps(document)


def changed_figures(before: Policy, after: Policy) -> list[FigureChange]:
    old = {figure.key: figure.value for figure in before.figures()}
    new = {figure.key: figure.value for figure in after.figures()}
    return [(key, old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)]


def changes_made_by(version: PolicyVersion) -> list[FigureChange]:
    """What it changed in the version before it, or in the default preset."""
    previous = PolicyVersion.objects.filter(number__lt=version.number).first()
    return changed_figures(policy_of(previous), policy_of(version))
