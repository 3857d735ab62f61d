"""A calculation as data, so that one template prints any sheet. Labels are English, for the caller to translate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from analysis.capacity.live_effects import LiveEffect

MAX_RATING_FACTOR = 99.0
_BISECTIONS = 14
_ROUNDING = 1e-9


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
        if self.limit is None:
            return True
        # A member that is built to a limit exactly must not miss it by the rounding of a product.
        slack = _ROUNDING * abs(self.limit)
        return self.value >= self.limit - slack if self.at_least else self.value <= self.limit + slack


@dataclass(frozen=True)
class Verification:
    """`factor` multiplies the live load until the demand, `step.value`, reaches the resistance, `step.limit`."""

    check: str
    state: State
    factor: float
    step: Step
    cycles: float | None = None  # those that the existing steel allows


class Demand(NamedTuple):
    """A force or a stress, as its part from the dead load and its part in proportion to the live load."""

    dead: float
    live: float

    @property
    def total(self) -> float:
        return self.dead + self.live

    def times(self, factor: float) -> "Demand":
        return Demand(self.dead * factor, self.live * factor)

    def over(self, divisor: float) -> "Demand":
        return Demand(self.dead / divisor, self.live / divisor)


class LinearCase(NamedTuple):
    """A step whose value is `dead` plus a part in proportion to the live load."""

    dead: float
    step: Step

    @classmethod
    def of(cls, label: str, symbol: str, demand: Demand, unit: str, rule: str, limit: float) -> "LinearCase":
        return cls(demand.dead, Step(label, symbol, demand.total, unit, rule, limit))

    @property
    def factor(self) -> float:
        return rating_factor(self.step.limit or 0.0, self.dead, self.step.value - self.dead)


@dataclass
class Block:
    """The calculation at one section or one pier."""

    x_m: float
    support: int | None = None  # for a pier
    side: str | None = None  # left or right, for a section at a support
    live_effects: Callable[[], tuple[LiveEffect, ...]] = tuple  # worked out only for a sheet
    steps: list[Step] = field(default_factory=list)
    verifications: list[Verification] = field(default_factory=list)
    unmet: list[Step] = field(default_factory=list)  # rules that the method relies on, and the member breaks

    def note(self, label: str, symbol: str, value: float, unit: str = "", rule: str = "") -> None:
        """Print an intermediate figure."""
        self.steps.append(Step(label, symbol, value, unit, rule))

    def require(self, step: Step) -> None:
        """Print a detailing rule. A member that breaks one clears nothing."""
        self.steps.append(step)
        if not step.met:
            self.unmet.append(step)

    def verify(
        self, check: str, factor: float, step: Step, state: State = State.STRENGTH, cycles: float | None = None
    ) -> None:
        """Record a check with its rating factor. A NaN becomes 0, so it is never a pass."""
        factor = min(factor, MAX_RATING_FACTOR) if factor > 0 else 0.0
        self.verifications.append(Verification(check, state, factor, step, cycles))

    def verify_linear(self, check: str, case: LinearCase, state: State = State.STRENGTH) -> None:
        self.verify(check, case.factor, case.step, state)

    def verify_worst(self, check: str, cases: Sequence[LinearCase]) -> None:
        """Record the case with the lowest factor, such as the worse sense of a shear. Of equals, the higher demand."""
        self.verify_linear(check, min(cases, key=lambda case: (case.factor, -case.step.value)))


def rating_factor(resistance: float, dead: float, live: float) -> float:
    """RF = (R − D) / L. It is 0 where the dead load alone is too much, or where any figure is NaN."""
    if math.isnan(live) or not resistance >= dead:
        return 0.0
    if live <= 1e-12:
        return MAX_RATING_FACTOR
    return min((resistance - dead) / live, MAX_RATING_FACTOR)


def solved_factor(usage: Callable[[float], float]) -> float:
    """The factor on the live load at which `usage` first passes 1, from the safe side, within 0.01 %."""
    if not usage(0.0) <= 1:
        return 0.0
    passing = 0.0
    failing = 1.0
    while usage(failing) <= 1:
        if failing >= MAX_RATING_FACTOR:
            return MAX_RATING_FACTOR
        passing = failing
        failing = min(2 * failing, MAX_RATING_FACTOR)
    for _ in range(_BISECTIONS):
        middle = (passing + failing) / 2
        if usage(middle) <= 1:
            passing = middle
        else:
            failing = middle
    return passing


@dataclass(frozen=True)
class Effects:
    """Characteristic effects on one girder at one section, signed, with sagging positive. Live loads have impact."""

    dead_moment_knm: float = 0.0
    max_moment_knm: float = 0.0
    min_moment_knm: float = 0.0
    dead_shear_kn: float = 0.0
    max_shear_kn: float = 0.0
    min_shear_kn: float = 0.0

    @property
    def highest_moment_knm(self) -> float:
        return self.dead_moment_knm + self.max_moment_knm

    def shears_kn(self) -> tuple[Demand, Demand]:
        """The shear in each sense, signed so that its live part is positive."""
        upward = Demand(self.dead_shear_kn, max(self.max_shear_kn, 0))
        downward = Demand(-self.dead_shear_kn, max(-self.min_shear_kn, 0))
        return upward, downward

    def with_dead_scaled(self, factor: float) -> "Effects":
        return replace(self, dead_moment_knm=factor * self.dead_moment_knm, dead_shear_kn=factor * self.dead_shear_kn)
