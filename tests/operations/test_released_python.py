"""The Python names of every release, at their old paths. A line is `module:name(arguments) has members`."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

from scripts import record_release
from scripts.public_interface import python_pins

PINS = sorted((Path(__file__).parent / "releases").glob("python-*.txt"))
LINES = [line for pins in PINS for line in pins.read_text("utf-8").splitlines()]
LINE = re.compile(r"(?P<module>[\w.]+):(?P<name>\w+)(?:\((?P<arguments>.*)\))?(?: has (?P<members>.+))?")


def breaks(line):
    """How a program that relies on this line would fail today."""
    pinned = LINE.fullmatch(line)
    try:
        value = getattr(import_module(pinned["module"]), pinned["name"])
    except (ImportError, AttributeError) as error:
        return [str(error)]
    found = [f"no member {member}" for member in (pinned["members"] or "").split() if not has(value, member)]
    if pinned["arguments"] is not None:
        found += argument_breaks(inspect.signature(value), re.findall(r"[\w=*]+", pinned["arguments"]))
    return found


def has(kind, member):
    return hasattr(kind, member) or any(member in inspect.get_annotations(base) for base in kind.__mro__)


def argument_breaks(signature, arguments):
    names = [argument.rstrip("=") for argument in arguments]
    positional = names[: names.index("*")] if "*" in names else names
    needed = [argument for argument in arguments if argument != "*" and not argument.endswith("=")]
    now = signature.parameters
    found = [f"no argument {name}" for name in names if name != "*" and name not in now]
    in_order = [name for name, parameter in now.items() if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD]
    if in_order[: len(positional)] != positional:
        found.append("the order of arguments has changed")
    for name, parameter in now.items():
        collects = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if parameter.default is parameter.empty and not collects and name not in needed:
            found.append(f"now needs {name}")
    return found


def test_the_next_release_s_pins_can_be_read_back():
    pins = list(python_pins())
    assert "permits.engine:decide(inputs, progress=)" in pins
    assert {pin: found for pin in pins if (found := breaks(pin))} == {}


def test_a_release_on_record_is_never_recorded_again(monkeypatch):
    monkeypatch.setattr(record_release, "RELEASE", "0.1.0")
    monkeypatch.setattr("sys.argv", ["record_release"])
    with pytest.raises(SystemExit, match="never rewritten"):
        record_release.main()


def test_no_released_name_has_been_lost():
    assert len(LINES) > 250
    assert {line: found for line in LINES if (found := breaks(line))} == {}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("permits.trips:Journey", "has no attribute"),
        ("permits.journeys:Trip", "No module"),
        ("permits.trips:Trip(terms, vehicle, policy)", "order"),
        ("permits.trips:Trip(vehicle, terms, policy=)", "now needs policy"),
        ("permits.trips:Trip(vehicle, terms, policy, *, driver=)", "no argument driver"),
        ("permits.trips:Trip has driver", "no member driver"),
    ],
)
def test_a_lost_name_would_be_noticed(line, expected):
    assert expected in " ".join(breaks(line))


def test_an_old_path_gives_the_very_same_object_however_it_is_imported():
    import analysis.girder_envelopes
    import permits.decision.gathering
    from permits.decision import gathering
    from permits.trips import Trip

    from permits.engine.trips import Trip as NewTrip
    from permits.gathering import check_trip

    assert Trip is NewTrip
    assert permits.decision.gathering.check_trip is gathering.check_trip is check_trip
    assert inspect.isfunction(analysis.girder_envelopes)
    exec("from permits.vehicles import *", everything := {})
    assert "catalogue" in everything
