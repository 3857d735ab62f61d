"""Zip files, which are measured before anything is unpacked."""

import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings

from analysis import InputError

MAX_MEMBERS = 2000


@contextmanager
def opened_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            # zipfile never yields more than a member declares, if it is stored or deflated.
            if sum(member.file_size for member in members) > settings.IMPORT_MAX_UNPACKED_MB * 2**20:
                raise InputError(
                    "The file unpacks to more than the limit of {most} MB.", most=settings.IMPORT_MAX_UNPACKED_MB
                )
            if len(members) > MAX_MEMBERS:
                raise InputError("The archive holds more than the limit of {most} files.", most=MAX_MEMBERS)
            if any(
                m.flag_bits & 1 or m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
            ):
                raise InputError("The archive has a password or an unusual compression. Save it as a plain zip file.")
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise InputError("The file is damaged, or is not of a kind that can be imported.") from None


def unpack(archive: zipfile.ZipFile, name: str, target: Path) -> Path:
    """To a path of our own: the names in an archive are never used as paths."""
    with archive.open(name) as source, target.open("wb") as copy:
        shutil.copyfileobj(source, copy)
    return target
