"""A fixed piece of work, timed beside a benchmark, since a shared machine's speed changes from minute to minute."""

import time

_STEPS = 100_000


def step_ns() -> float:
    """The CPU time of one turn of a plain Python loop."""
    started = time.thread_time_ns()
    sum(step * step for step in range(_STEPS))
    return (time.thread_time_ns() - started) / _STEPS
