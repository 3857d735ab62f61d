"""A calculation as data, so that one template prints any sheet. Labels are English, for the caller to translate."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum

MAX_RATING_FACTOR = 99.0


class State(StrEnum):
    STRENGTH = "strength"
    FATIGUE = "fatigue"
    CRACKING = "cracking"
    DEFLECTION = "deflection"


@dataclass(frozen=True)
class Step:
    """One line of a sheet. Where there is a limit, the value must not exceed it, or, with `at_least`, fall below it."""

    label: str
    symbol: str
    value: float
    unit: str = ""
    rule: str = ""
    limit: float | None = None
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.limit is None or (self.value >= self.limit if self.at_least else self.value <= self.limit)


@dataclass(frozen=True)
class Verification:
    """`factor` multiplies the live load until the demand, `step.value`, reaches the resistance, `step.limit`."""

    check: str
    state: State
    factor: float
    step: Step
    cycles: float | None = None  # those that the existing steel allows


@dataclass
class Block:
    """The calculation at one section or one pier."""

    x_m: float
    support: int | None = None  # for a pier
    side: str | None = None  # left or right, for a section at a support
    steps: list[Step] = field(default_factory=list)
    verifications: list[Verification] = field(default_factory=list)
    unmet: list[Step] = field(default_factory=list)  # rules that the method relies on, and the member breaks

    def note(self, label: str, symbol: str, value: float, unit: str = "", rule: str = "") -> None:
        self.steps.append(Step(label, symbol, value, unit, rule))

    def require(self, step: Step) -> None:
        self.steps.append(step)
        if not step.met:
            self.unmet.append(step)

    def verify(
        self, check: str, factor: float, step: Step, state: State = State.STRENGTH, cycles: float | None = None
    ) -> None:
        # A NaN is never a pass.
        self.verifications.append(
            Verification(check, state, min(factor, MAX_RATING_FACTOR) if factor > 0 else 0.0, step, cycles)
        )

    def verify_linear(self, check: str, dead: float, step: Step, state: State = State.STRENGTH) -> None:
        """For a demand that is `dead` and a part in proportion to the live load."""
        self.verify_worst(check, [(dead, step)], state)

    def verify_worst(self, check: str, cases: list[tuple[float, Step]], state: State = State.STRENGTH) -> None:
        """The lowest of several linear cases, such as the two senses of a shear."""
        rated = [(rating_factor(step.limit or 0.0, dead, step.value - dead), step) for dead, step in cases]
        self.verify(check, *min(rated, key=lambda pair: (pair[0], -pair[1].value)), state)


def rating_factor(resistance: float, dead: float, live: float) -> float:
    if math.isnan(live) or not resistance >= dead:
        return 0.0
    return min((resistance - dead) / live, MAX_RATING_FACTOR) if live > 1e-12 else MAX_RATING_FACTOR


def solved_factor(usage: Callable[[float], float]) -> float:
    """The factor on the live load at which `usage` first passes 1, from the safe side, within 0.01 %."""
    low, high = 0.0, 1.0
    if not usage(low) <= 1:
        return 0.0
    while usage(high) <= 1:
        if high >= MAX_RATING_FACTOR:
            return MAX_RATING_FACTOR
        low, high = high, min(2 * high, MAX_RATING_FACTOR)
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if usage(middle) <= 1 else (low, middle)
    return low


@dataclass(frozen=True)
class Effects:
    """Characteristic effects on one girder at one section, signed, with sagging positive. Live loads have impact."""

    dead_moment_knm: float = 0.0
    max_moment_knm: float = 0.0
    min_moment_knm: float = 0.0
    dead_shear_kn: float = 0.0
    max_shear_kn: float = 0.0
    min_shear_kn: float = 0.0

    def shears(self) -> tuple[tuple[float, float], ...]:
        """Dead and live shear in each sense, with the live part positive."""
        return (self.dead_shear_kn, max(self.max_shear_kn, 0)), (-self.dead_shear_kn, max(-self.min_shear_kn, 0))

    def with_dead_scaled(self, factor: float) -> "Effects":
        return replace(self, dead_moment_knm=factor * self.dead_moment_knm, dead_shear_kn=factor * self.dead_shear_kn)
