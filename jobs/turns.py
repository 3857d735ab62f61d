"""How one worker shares its time, so that no flood of jobs keeps the others waiting.

Time passes in rounds. In each, the urgencies that have work take one turn, the most urgent first.
"""

import math

from jobs.kinds import Urgency

TURN_S = {
    Urgency.FIRST: 0.2,
    Urgency.HIGH: 0.5,
    Urgency.NORMAL: 0.5,
    Urgency.LOW: 0.2,
    Urgency.ROUTINE: 0.2,
    Urgency.LAST: 0.1,
}


class Turns:
    """The turns that each urgency has used, counted from the start of the present round."""

    def __init__(self) -> None:
        self.start_afresh()

    def start_afresh(self) -> None:
        self._used = dict.fromkeys(Urgency, 0.0)

    def order(self) -> list[Urgency]:
        """In which to look for the next job."""
        return sorted(Urgency, key=lambda urgency: (math.floor(self._used[urgency]), urgency))

    def count(self, urgency: Urgency, seconds: float) -> None:
        """Count a job that has just run. If its turn was already used, nothing else had work, and a round has ended."""
        rounds_ended = math.floor(self._used[urgency])
        used = {other: max(turns - rounds_ended, 0) for other, turns in self._used.items()}
        used[urgency] += seconds / TURN_S[urgency]
        # A long study, or a mail server's time-out, is paid for by sitting out rounds. No decision pays for another.
        if urgency <= Urgency.NORMAL:
            used[urgency] = min(used[urgency], 1)
        self._used = used
