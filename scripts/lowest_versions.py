"""Print each dependency of the product at the lowest version that pyproject.toml allows, as requirements for pip."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    for requirement in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        print(re.sub(r">=([\w.]+)(,<[\w.]+)?", r"==\1", requirement))


if __name__ == "__main__":
    main()
