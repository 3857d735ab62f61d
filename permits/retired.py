"""Released names that the product itself no longer uses. `moved.py` forwards their old paths here."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any


class Deferred(Mapping[str, Any]):
    """Values that are gathered when first read."""

    __slots__ = ("_arguments", "_gather", "_values")

    def __init__(self, gather: Callable[..., dict[str, Any]], *arguments: Any) -> None:
        self._gather, self._arguments = gather, arguments
        self._values: dict[str, Any] | None = None

    def gathered(self) -> dict[str, Any]:
        if self._values is None:
            self._values = self._gather(*self._arguments)
        return self._values

    def __getitem__(self, key: str) -> Any:
        return self.gathered()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.gathered())

    def __len__(self) -> int:
        return len(self.gathered())

    def __repr__(self) -> str:
        return repr(self.gathered())
