"""Rewrite constraints.txt with the installed version of everything that the project and its extras depend on."""

import tomllib
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = (project["dependencies"], *project["optional-dependencies"].values())
    wanted, seen, pins = [Requirement(line) for group in groups for line in group], set(), set()
    wanted = [need for need in wanted if not need.marker or need.marker.evaluate()]
    while wanted:
        requirement = wanted.pop()
        name = canonicalize_name(requirement.name)
        for extra in {"", *requirement.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                installed = distribution(name)
                pins.add(f"{name}=={installed.version}\n")
                needs = map(Requirement, installed.requires or ())
                wanted += [need for need in needs if not need.marker or need.marker.evaluate({"extra": extra})]
    heading = "# The versions that CI tests. Regenerate with `python scripts/pin_versions.py`.\n"
    (ROOT / "constraints.txt").write_text(heading + "".join(sorted(pins)))


if __name__ == "__main__":
    main()
