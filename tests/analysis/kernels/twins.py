"""Finds the project's compiled kernels and their twins, and keeps the list of those that a test compares."""

import ast
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
PACKAGES = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["root_packages"]
COMPARED = set()


def modules():
    """The dotted name and the source of every module of the product."""
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            yield ".".join(path.relative_to(ROOT).with_suffix("").parts), path.read_text("utf-8")


def kernels_in(module, source):
    """The dotted names of the functions that are decorated with `kernel`."""
    if "kernel" not in source:
        return []
    functions = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    return [
        f"{module}.{function.name}"
        for function in functions
        if any(ast.unparse(decorator).split(".")[-1] == "kernel" for decorator in function.decorator_list)
    ]


def compiled(name):
    module, function = name.rsplit(".", 1)
    return getattr(import_module(module), function)


def plain(name):
    """The twin of `package.module.function` is `package.plain.module.function`."""
    package, module, function = name.rsplit(".", 2)
    return getattr(import_module(f"{package}.plain.{module}"), function)


def compares(name):
    """Marks a test of a kernel against its twin, and gives it both."""
    COMPARED.add(name)
    return pytest.mark.parametrize(("kernel", "twin"), [(compiled(name), plain(name))], ids=[name.split(".")[-1]])
