"""Slabs and cross-beams feel one axle or a close group, so those are set against the design vehicle's."""

from dataclasses import dataclass

from analysis.axle_runs import SLACK, LimitedRun, Run, axle_runs
from analysis.codes import DesignLoad
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class LocalLoads:
    """A vehicle's heaviest axle and heaviest close run, each with the design vehicle's as its limit."""

    axle: LimitedRun
    run: LimitedRun

    @property
    def governing(self) -> LimitedRun:
        return self.run if self.run.ratio > self.axle.ratio else self.axle


def heaviest_run(vehicle: Vehicle, within_m: float) -> Run:
    """The heaviest consecutive axles that fit within a length; with 0, the heaviest axle."""
    runs = (run for run in axle_runs(vehicle) if run.length_m <= within_m + SLACK)
    return max(runs, key=lambda run: round(run.load_kn, 9))


def local_loads(vehicle: Vehicle, design: DesignLoad, within_m: float = 3.0) -> LocalLoads:
    """Impact is left out, since both sides take the same. The caller applies the axle tolerance."""

    def limited(length_m: float) -> LimitedRun:
        run = heaviest_run(vehicle, length_m)
        limit_kn = max(heaviest_run(model, length_m).load_kn for model in design.vehicles)
        return LimitedRun(run.first, run.last, run.length_m, run.load_kn, limit_kn)

    return LocalLoads(limited(0.0), limited(within_m))
