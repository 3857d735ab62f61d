"""Keeps the import paths of earlier releases working after their code has moved.

Each package lists its moves in a table of its own, `moved.py`. The project's code imports the new paths only.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from typing import Any

# For each old module, the modules that now hold its names. The first that has a name gives it.
Moves = Mapping[str, tuple[str, ...]]


def lookup(old_module: str, moves: Moves) -> Callable[[str], Any]:
    """A module's `__getattr__`, which finds a name where it lives now. Nothing is imported until one is asked for."""

    def find(name: str) -> Any:
        if name == "__all__":
            return _public_names(moves[old_module])
        if not name.startswith("_"):
            for new_module in moves[old_module]:
                module = import_module(new_module)
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module {old_module!r} has no attribute {name!r}")

    return find


def forward(moves: Moves) -> None:
    """Make each old module importable. A package comes before its modules in the table."""
    for old_module in moves:
        is_package = any(other.startswith(f"{old_module}.") for other in moves)
        stand_in = module_from_spec(ModuleSpec(old_module, loader=None, is_package=is_package))
        vars(stand_in)["__getattr__"] = lookup(old_module, moves)
        sys.modules[old_module] = stand_in

        # A function that has the old module's name keeps it, as `analysis.girder_envelopes` does.
        parent, _, child = old_module.rpartition(".")
        vars(import_module(parent)).setdefault(child, stand_in)


def _public_names(modules: tuple[str, ...]) -> list[str]:
    names = {name for module in modules for name in vars(import_module(module))}
    return sorted(name for name in names if not name.startswith("_"))
