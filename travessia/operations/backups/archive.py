"""A backup is a ZIP file: manifest.json, tables/NAME.jsonl with a row a line, files/…, and the secret key."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ValidationError

from analysis import InputError

MANIFEST = "manifest.json"
SECRET_KEY = "secret-key"
Migration = tuple[str, str]


def _inside(name: str) -> str:
    if PurePosixPath(name).is_absolute() or {"", ".", ".."} & set(name.split("/")) or {"\\", ":", "\0"} & set(name):
        raise ValueError("not a path inside the folder of files")
    return name


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int = 0  # the highest ever given out, whether or not its row remains


class Manifest(BaseModel):
    format: Literal["travessia-backup-1"]
    release: str
    created_at: datetime
    migrations: list[Migration]
    tables: dict[str, Table]
    files: list[Annotated[str, AfterValidator(_inside)]]
    missing_files: list[str]  # named by a row, and not on the disk when the backup was made
    secret_mark: str  # tells whether two installations have the same secret key

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Each member's checksum is tested as it is read, so damage surfaces within the block."""
    try:
        archive = zipfile.ZipFile(path)
    except OSError as error:
        raise InputError("The backup {path} cannot be read: {cause}", path=path, cause=error.strerror) from None
    except zipfile.BadZipFile:
        raise InputError("{path} is not a Travessia backup, or has been cut short.", path=path) from None
    with archive:
        if MANIFEST not in archive.namelist():
            raise InputError("{path} is not a Travessia backup, or has been cut short.", path=path)
        try:
            manifest = _manifest(archive)
            if absent := {*map(table_member, manifest.tables), *map(file_member, manifest.files)}.difference(
                archive.namelist()
            ):
                raise damaged(min(absent))
            yield archive, manifest
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise damaged(error) from None


def _manifest(archive: zipfile.ZipFile) -> Manifest:
    try:
        return Manifest.model_validate_json(archive.read(MANIFEST))
    except RuntimeError as error:  # encrypted, or packed again by a method that Python lacks
        raise damaged(error) from None
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"] == ("format",) and first["type"] != "missing":
            raise InputError("The backup comes from a newer release. Install that release first.") from None
        raise damaged(f"{MANIFEST}, {'.'.join(map(str, first['loc']))}: {first['msg']}") from None


def damaged(where: object) -> InputError:
    return InputError("The backup is damaged, so nothing was restored: {where}", where=where)
