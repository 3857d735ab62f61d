"""Uploaded files: on the disk before any row names them, and refused clearly when the disk will not take them."""

import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from django.core.files.storage import FileSystemStorage

from analysis import InputError

logger = logging.getLogger(__name__)


def make_durable(path: Path) -> None:
    """Flush a file, and its name in its folder."""
    with path.open("rb+") as written:
        os.fsync(written.fileno())
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


class DurableStorage(FileSystemStorage):
    def save(self, name: str | None, content: IO[Any], max_length: int | None = None) -> str:
        name = self.get_available_name(name or content.name, max_length)
        try:
            name = super().save(name, content, max_length)
            make_durable(Path(self.path(name)))
        except OSError as error:
            logger.error("A file cannot be stored: %s", error)
            # A full disk leaves a part of it.
            with suppress(OSError):
                self.delete(name)
            raise InputError("The file could not be stored, so nothing was saved. Try again later.") from error
        return name
