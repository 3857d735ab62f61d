"""What outside programs may rely on, as one fact a line: the OpenAPI schema, the command line and `analysis`.

A fact may be gained and never lost. One that starts with "needs" is a demand on the caller, so it may be lost, and
gained only together with the thing that makes the demand.
"""

import inspect
from argparse import SUPPRESS
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import Enum, EnumType
from importlib import import_module
from typing import Any

from django.core.management import get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator

import analysis

_APPS = {"accounts", "inventory", "permits", "travessia"}
# Public Python is what these packages export in `__all__`, and the other names that the manual gives to programs.
PUBLIC_PACKAGES = (
    *("accounts.models", "inventory.models", "inventory.services", "permits.models"),
    *("analysis", "analysis.codes", "analysis.comparison", "analysis.deck", "analysis.grillage"),
    *("permits.engine", "permits.engine.policies", "permits.engine.vehicles"),
)
DOCUMENTED_NAMES = {
    "analysis.formula.equivalent_spans": ("screen",),
    "inventory.network.legs": ("parse_route",),
    "inventory.selectors": ("bridge_records",),
    "permits.engine.trips": ("PermitKind", "Terms", "Trip"),
    "permits.gathering": ("check_trip",),
}
_EVERY_COMMAND = {"help", "version", "verbosity", "settings", "pythonpath", "traceback", "no_color", "force_color"}


def facts() -> list[str]:
    return sorted({*api_facts(SchemaGenerator().get_schema(public=True)), *_command_facts(), *_python_facts()})


def losses(before: Iterable[str], after: Iterable[str]) -> list[str]:
    old, new = set(before), set(after)
    lost = [f"lost: {fact}" for fact in old - new if not fact.startswith("needs ")]
    demands = [fact for fact in new - old if fact.startswith("needs ")]
    return sorted(lost + [f"now {fact}" for fact in demands if fact.rpartition(" in ")[2] in old])


def api_facts(schema: dict[str, Any]) -> Iterator[str]:
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield (name := f"api {method.upper()} {path}")
            yield f"{name} is {operation['operationId']}"
            for parameter in operation.get("parameters", ()):
                yield from _shape(f"{name} {parameter['in']} {parameter['name']}", parameter["schema"], sent=True)
                if parameter.get("required"):
                    yield f"needs {parameter['name']} in {name}"
            for status, body in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
                if body and (status == "body" or status.startswith("2")):
                    yield f"{name} {status}"
                    for media, content in body.get("content", {}).items():
                        yield from _shape(f"{name} {status} {media}", content["schema"], sent=status == "body")
    for name, component in schema["components"]["schemas"].items():
        # What callers send has its own component, named …Request. So does the permit request that they receive.
        yield from _shape(f"schema {name}", component, sent=name.endswith("Request") and name != "Request")


def _shape(name: str, schema: dict[str, Any], *, sent: bool) -> Iterator[str]:
    yield name
    if kind := schema.get("$ref", "").rpartition("/")[2] or schema.get("type"):
        yield f"{name} is {kind}"
    yield from (f"{name} may be {value}" for value in schema.get("enum", ()))
    if sent and schema.get("nullable"):
        yield f"{name} may be None"
    for field in schema.get("required", ()):
        yield f"needs {field} in {name}" if sent else f"{name} always has {field}"
    for field, inner in schema.get("properties", {}).items():
        yield from _shape(f"{name}.{field}", inner, sent=sent)
    if "items" in schema:
        yield from _shape(f"{name}[]", schema["items"], sent=sent)
    for alternative in (*schema.get("allOf", ()), *schema.get("oneOf", ()), *schema.get("anyOf", ())):
        yield from _shape(name, alternative, sent=sent)


def _command_facts() -> Iterator[str]:
    for command, app in get_commands().items():
        if app in _APPS:
            parser = load_command_class(app, command).create_parser("travessia", command)
            yield from parser_facts(f"command {command.replace('_', '-')}", parser)


def parser_facts(name: str, parser: Any) -> Iterator[str]:
    yield name
    actions = [action for action in parser._actions if action.dest not in _EVERY_COMMAND and action.help != SUPPRESS]
    positions = [action for action in actions if not action.option_strings]
    for action in actions:
        for flag in action.option_strings or [f"argument {positions.index(action) + 1}"]:
            yield f"{name} {flag}{'' if action.nargs == 0 else ' VALUE'}"
            yield from (f"{name} {flag} may be {choice}" for choice in action.choices or ())
            if action.required and action.nargs != "*":
                yield f"needs {flag} in {name}"
        if isinstance(action.choices, dict):
            for word, inner in action.choices.items():
                yield from parser_facts(f"{name} {word}", inner) if hasattr(inner, "_actions") else ()


def python_pins() -> Iterator[str]:
    """A line `module:name(arguments) has members` for each public name."""
    exported = {package: import_module(package).__all__ for package in PUBLIC_PACKAGES}
    for module, names in sorted((exported | DOCUMENTED_NAMES).items()):
        for name in sorted(names):
            pin = f"{module}:{name}"
            # A model's fields are held by the stored office, and may change by migration.
            yield pin if module.endswith(".models") else pin + _pinned_shape(getattr(import_module(module), name))


def _pinned_shape(value: object) -> str:
    shape = ""
    if callable(value) and not isinstance(value, EnumType):
        with suppress(ValueError):  # a class that only inherits a built-in constructor
            shape += f"({', '.join(_pinned_arguments(inspect.signature(value)))})"
    if members := _pinned_members(value):
        shape += f" has {' '.join(members)}"
    return shape


def _pinned_arguments(signature: inspect.Signature) -> list[str]:
    """`*` stands before those that are given by name only, and `=` after an optional one."""
    arguments: list[str] = []
    for name, parameter in signature.parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in arguments:
            arguments.append("*")
        arguments.append(name if parameter.default is parameter.empty else f"{name}=")
    return arguments


def _pinned_members(value: object) -> list[str]:
    if isinstance(value, EnumType):
        return list(value.__members__)
    if not inspect.isclass(value):
        return []
    names = {*vars(value), *inspect.get_annotations(value)}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def _python_facts() -> Iterator[str]:
    for name in analysis.__all__:
        yield from object_facts(f"python analysis.{name}", getattr(analysis, name))


def object_facts(name: str, value: Any) -> Iterator[str]:
    yield name
    if inspect.isclass(value) and issubclass(value, Enum):
        yield from (f"{name}.{member.name} is {member.value}" for member in value)
        return
    if inspect.isclass(value):
        for base in (base for base in value.__mro__ if not base.__module__.startswith("builtins")):
            members = dict.fromkeys(inspect.get_annotations(base)) | dict(vars(base))
            for member in (member for member in members if not member.startswith("_")):
                found = getattr(value, member, None)
                yield from object_facts(f"{name}.{member}", found if inspect.isroutine(found) else None)
    if callable(value):
        yield from _signature_facts(name, value)


def _signature_facts(name: str, function: Any) -> Iterator[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # built in
        return
    for position, parameter in enumerate(parameters, 1):
        yield f"{name} takes {parameter.name}"
        if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {parameter.name} at position {position}"
        if parameter.default is parameter.empty and parameter.kind not in {
            parameter.VAR_POSITIONAL,
            parameter.VAR_KEYWORD,
        }:
            yield f"needs {parameter.name} in {name}"
