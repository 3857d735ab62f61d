"""The engine's version: two builds that could decide differently differ in it."""

import hashlib
from pathlib import Path

# The package takes its version from here. Installed metadata would go stale in a checkout.
RELEASE = "0.2.0"

ROOT = Path(__file__).parents[2]
# All that `permits.engine` imports from the project. A test compares this list with the import graph.
_FOLDERS = ("analysis", "permits/engine")
_MODULES = (
    "accounts/digests.py",
    "inventory/addresses.py",
    "inventory/network/legs.py",
    "inventory/network/ranges.py",
    "inventory/network/records.py",
    "inventory/records.py",
    "inventory/text.py",
)
# Code, the presets and the formula's coefficients.
_SUFFIXES = (".py", ".toml", ".json")


def deciding_files(root: Path = ROOT) -> list[str]:
    """Their paths from `root`, in one order on every system."""
    paths = [path for folder in _FOLDERS for path in (root / folder).rglob("*") if path.suffix in _SUFFIXES]
    return sorted([*(path.relative_to(root).as_posix() for path in paths), *_MODULES])


def digest_of_engine(root: Path = ROOT) -> str:
    digest = hashlib.sha256()
    for name in deciding_files(root):
        content = (root / name).read_bytes().replace(b"\r\n", b"\n")
        digest.update(name.encode() + b"\0" + content + b"\0")
    return digest.hexdigest()[:10]


# Read with the code itself, so that a process that outlives an upgrade does not claim the new files.
_VERSION = f"{RELEASE}+{digest_of_engine()}"


def engine_version() -> str:
    """The release, and a digest of the code that decides."""
    return _VERSION
