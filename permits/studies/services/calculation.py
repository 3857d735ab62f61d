"""A calculation that can be split among workers."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from inventory.records import BridgeRecord

Json = dict[str, Any]
Row = dict[str, Any]  # one line of a result's table
Progress = Callable[[int, int], None]  # done and total, of one part
_Item = TypeVar("_Item")


def ignore_progress(done: int, total: int) -> None:
    """For a calculation that nobody watches."""


class Calculation:
    """Params, tasks and results are plain JSON. A part may be run twice, and so may the merge."""

    name: str
    title: Any
    public = False  # open to whoever may read the cadastre; otherwise for the agency's staff
    reads_requests = True  # so that any act of the office makes its result stale
    quick_parts = 2  # up to so many, it is answered while the caller waits

    def split(self, params: Json) -> list[Any]:
        """The task of each part."""
        return [None]

    def run(self, params: Json, task: Any, progress: Progress) -> Any:
        """The result of one part."""
        return task

    def merge(self, params: Json, results: list[Any]) -> Json:
        """The study's result, from those of its parts in the order of `split`."""
        return results[0]

    def with_details(self, params: Json, result: Json) -> Json:
        """The result with whatever is left out of it for being bulky."""
        return result

    def result_url(self, study_id: Any) -> str | None:
        """For a calculation that shows its result on a page of its own."""
        return None

    def at_once(self, params: Json, tasks: Iterable[Any] | None = None) -> Json:
        """The whole of it, in this process."""
        if tasks is None:
            tasks = self.split(params)
        results = [self.run(params, task, ignore_progress) for task in tasks]
        return self.merge(params, results)


def chunks(items: Sequence[_Item], size: int) -> list[Sequence[_Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def bridge_row(bridge: BridgeRecord) -> Row:
    """What names and places a bridge in any result."""
    return {
        "id": bridge.id,
        "code": bridge.code,
        "name": bridge.name,
        "road": bridge.road,
        "km": bridge.km,
        "longitude": bridge.longitude,
        "latitude": bridge.latitude,
    }
