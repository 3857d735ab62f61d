"""Where the installation keeps its data, and where its templates and other assets are."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the checkout's top-level folders inside the package.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent


def home() -> Path:
    """The data folder, created on first use."""
    folder = Path(os.environ.get("TRAVESSIA_HOME") or user_data_path("travessia")).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret(folder: Path) -> str:
    """This installation's own secret key, the same for processes that start at once."""
    path = folder / "secret-key"
    if not path.exists():
        draft = folder / f"secret-key.{secrets.token_hex(8)}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return path.read_text().strip()
