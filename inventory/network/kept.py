"""The road network on disk, with its junctions and its graph, so that a new process need not work them out.

It is one file, and only a copy: if it is missing, old or damaged, the network is built again. It is signed with the
installation's secret key, so nothing is unpickled that was torn, altered or written by anyone else.
"""

import hashlib
import io
import logging
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import scipy
import shapely
from django.conf import settings
from django.utils.crypto import constant_time_compare, salted_hmac

from inventory.revision import network_revision

logger = logging.getLogger(__name__)


def read(revision: int) -> dict[str, Any] | None:
    """The parts of the network that were kept for this revision, by name."""
    try:
        with _path().open("rb") as file:
            if file.readline() != _label(revision):
                return None
            signature = file.readline()
            content = file.read()
    except FileNotFoundError:
        return None
    except OSError as error:
        logger.warning("The copy of the road network cannot be read, so it is built again: %s", error)
        return None
    if not constant_time_compare(signature, _signature(revision, content)):
        logger.warning("The copy of the road network is not as this installation wrote it, so it is built again.")
        return None
    return _unpickled(content)


def write(revision: int, parts: dict[str, Any]) -> None:
    """Nothing is kept if the roads have changed since `revision`, as the parts may then be of both."""
    if network_revision() != revision:
        return
    content = _pickled(parts)
    try:
        _path().parent.mkdir(mode=0o700, exist_ok=True)
        with _path().open("wb") as file:
            file.writelines([_label(revision), _signature(revision, content), content])
    except OSError as error:
        logger.warning("The road network cannot be kept on disk: %s", error)
        with suppress(OSError):
            _path().unlink()


def _pickled(parts: dict[str, Any]) -> bytes:
    """The geometries go first, all together. Shapely takes five times as long to read them one by one."""
    numbers: dict[int, int] = {}
    geometries: list[shapely.Geometry] = []

    class WithoutGeometries(pickle.Pickler):
        def persistent_id(self, value: Any) -> int | None:
            if not isinstance(value, shapely.Geometry):
                return None
            if id(value) not in numbers:
                numbers[id(value)] = len(geometries)
                geometries.append(value)
            return numbers[id(value)]

    rest = io.BytesIO()
    WithoutGeometries(rest).dump(parts)
    return pickle.dumps(shapely.to_wkb(geometries)) + rest.getvalue()


def _unpickled(content: bytes) -> dict[str, Any]:
    stream = io.BytesIO(content)
    geometries = shapely.from_wkb(pickle.load(stream))

    class WithGeometries(pickle.Unpickler):
        def persistent_load(self, number: int) -> shapely.Geometry:
            return geometries[number]

    return WithGeometries(stream).load()


def _path() -> Path:
    return Path(settings.TRAVESSIA_HOME) / "cache" / "network"


def _label(revision: int) -> bytes:
    """Revisions follow the clock, so no two states of the roads share one, even after a restore."""
    return f"{revision} {_CODE_DIGEST}\n".encode()


def _signature(revision: int, content: bytes) -> bytes:
    signer = salted_hmac(__name__, _label(revision), algorithm="sha256")
    signer.update(content)
    return f"{signer.hexdigest()}\n".encode()


def _code_digest() -> str:
    """Of the code that builds the network, and of the migrations, which may change roads within one revision."""
    app = Path(__file__).parent.parent
    patterns = ("network/*.py", "migrations/*.py", "addresses.py", "choices.py", "text.py")
    sources = [source for pattern in patterns for source in sorted(app.glob(pattern))]
    versions = [sys.version, *(library.__version__ for library in (np, pyproj, scipy, shapely))]
    digest = hashlib.sha256(" ".join(versions).encode())
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()


# Read with the code itself, so that a process that outlives an upgrade does not claim the new files.
_CODE_DIGEST = _code_digest()
