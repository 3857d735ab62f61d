"""A file that a command is to write."""

from collections.abc import Collection
from pathlib import Path

from analysis import InputError


class Target:
    """Refused before the work starts, where that can be told."""

    def __init__(self, name: str, kinds: Collection[str]) -> None:
        self.path = Path(name)
        self.kind = self.path.suffix.lower().lstrip(".")
        if self.kind not in kinds:
            raise InputError("{path} must end in one of: {endings}.", path=name[:200], endings=", ".join(kinds))
        if not self.path.parent.is_dir():
            raise InputError("The folder of {path} does not exist.", path=name[:200])

    def write(self, content: bytes) -> None:
        try:
            self.path.write_bytes(content)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError("{path} cannot be written: {cause}.", path=str(self.path)[:200], cause=cause) from None
