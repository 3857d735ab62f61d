"""The road network on disk, with its junctions and its graph, so that a new process need not work them out.

It is only a copy: a file that is missing, old or damaged costs the time of building the network again.
"""

import hashlib
import logging
import os
import pickle
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
import shapely
from django.conf import settings

from inventory.revision import network_revision

logger = logging.getLogger(__name__)


def read(revision: int) -> dict[str, Any] | None:
    """The parts of the network that were kept for this revision, by name."""
    try:
        with _path().open("rb") as file:
            if file.readline() != _label(revision):
                return None
            # Only this installation writes the file, and no upload can reach its folder.
            return pickle.load(file)
    except FileNotFoundError:
        return None
    except Exception as error:
        logger.warning("The copy of the road network cannot be read, so it is built again: %s", error)
        return None


def write(revision: int, parts: dict[str, Any]) -> None:
    """Nothing is kept if the roads have changed since `revision`, as the parts may then be of both."""
    if network_revision() != revision:
        return
    draft = None
    try:
        _path().parent.mkdir(mode=0o700, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=_path().parent, delete=False) as file:
            draft = file.name
            file.write(_label(revision))
            pickle.dump(parts, file, pickle.HIGHEST_PROTOCOL)
        os.replace(draft, _path())
    except OSError as error:
        logger.warning("The road network cannot be kept on disk: %s", error)
        with suppress(OSError):
            os.unlink(draft or "")


def _path() -> Path:
    return Path(settings.TRAVESSIA_HOME) / "cache" / "network"


def _label(revision: int) -> bytes:
    """Revisions follow the clock, so no two states of the roads share one, even after a restore."""
    return f"{revision} {_code_digest()}\n".encode()


@cache
def _code_digest() -> str:
    """Of the code that builds the network, and of the migrations, which may change roads within one revision."""
    app = Path(__file__).parent.parent
    patterns = ("network/*.py", "migrations/*.py", "addresses.py", "choices.py", "text.py")
    sources = [source for pattern in patterns for source in sorted(app.glob(pattern))]
    digest = hashlib.sha256(f"{np.__version__} {scipy.__version__} {shapely.__version__}".encode())
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()
