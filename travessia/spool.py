"""Kombu's filesystem transport, made safe against a writer that is slow or killed."""

import os
import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    # With one queue there is no routing table to keep in files.
    supports_fanout = False

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        # The stock channel writes in place, and a worker that reads half a message stops.
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}"
        draft.write_text(dumps(payload))
        os.replace(draft, f"{draft}.{queue}.msg")

    def get_table(self, exchange: str) -> Any:
        return self.state.exchanges[exchange]["table"]


class Transport(filesystem.Transport):
    Channel = Channel
