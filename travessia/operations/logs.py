"""Logs as one JSON object a line."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str] = ContextVar("request_id", default="")


class JsonFormatter(logging.Formatter):
    """A caller adds its own keys with `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        request = getattr(record, "request", None)
        # Django reports a failed response after the middleware has ended, and by its path.
        if known := request_id.get() or getattr(request, "request_id", ""):
            line["request_id"] = known
        if request is not None and (match := getattr(request, "resolver_match", None)):
            line["message"] = line["message"].replace(request.path, f"/{match.route}")
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)
