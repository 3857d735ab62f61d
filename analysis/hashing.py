"""Frozen records are the keys of many caches, and hashing a nested one each time is slow."""

from typing import Any, TypeVar

_Record = TypeVar("_Record", bound=type)


def hashed_once(record: _Record) -> _Record:
    """Keep a frozen dataclass's hash in the instance. It stays out of pickles, since each process hashes text anew."""
    by_fields = record.__hash__

    def stored_hash(self: Any) -> int:
        try:
            return self.__dict__["_hash"]
        except KeyError:
            return self.__dict__.setdefault("_hash", by_fields(self))  # type: ignore[call-arg]

    def fields_only(self: Any) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_hash"}

    record.__hash__, record.__getstate__ = stored_hash, fields_only  # type: ignore[assignment, method-assign]
    return record
