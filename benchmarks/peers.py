"""The same beams in PyCBA and pybtls, as outside checks. They need the `bench` extra."""

import contextlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from analysis import Beam, Vehicle
from analysis.influence import moment_line, reaction_line, shear_line


@dataclass(frozen=True)
class Peaks:
    max_moment_knm: float
    min_moment_knm: float
    max_shear_kn: float
    max_reactions_kn: tuple[float, ...]


def pycba_beam(beam: Beam, stiffness: Any = None) -> Any:
    """A member between every two ends, supports and hinges. `stiffness` gives each member's EI."""
    import pycba

    nodes_m = sorted({round(x_m, 9) for x_m in (0.0, *beam.supports_m, *beam.hinges_m, beam.length_m)})
    supports_m, hinges_m = ({round(x_m, 9) for x_m in places} for places in (beam.supports_m, beam.hinges_m))
    restraints = [held for x_m in nodes_m for held in (-(x_m in supports_m), 0)]
    fixed_or_pinned_ends = [2 if x_m in hinges_m else 1 for x_m in nodes_m[1:]]
    return pycba.BeamAnalysis(np.diff(nodes_m), stiffness or 1e6, restraints, [], fixed_or_pinned_ends)


def pycba_peaks(beam: Beam, vehicle: Vehicle, step_m: float = 0.1) -> Peaks:
    import pycba

    found = []
    for way in (1, -1):
        truck = pycba.Vehicle(np.array(vehicle.spacings_m[::way]), np.array(vehicle.axle_loads_kn[::way]))
        found.append(pycba.BridgeAnalysis(pycba_beam(beam), truck).run_vehicle(step_m))
    return Peaks(
        max(run.Mmax.max() for run in found),
        min(run.Mmin.min() for run in found),
        max(max(run.Vmax.max(), -run.Vmin.min()) for run in found),
        tuple(np.max([run.Rmaxval for run in found], axis=0)),
    )


def pybtls_bridge(beam: Beam) -> tuple[Any, tuple[int, int]]:
    """pybtls solves no beam, so it is handed our influence lines: moments at tenth points, end shears, reactions.

    Also returns where the shears and the reactions start among its load effects.
    """
    import pybtls

    supports_m = beam.supports_m
    sections_m = np.interp(np.arange(1, 10 * len(beam.spans_m)) / 10, range(len(supports_m)), supports_m).tolist()
    shears = [shear_line(beam, x_m, "after") for x_m in supports_m[:-1]]
    shears += [shear_line(beam, x_m, "before") for x_m in supports_m[1:]]
    reactions = [reaction_line(beam, support) for support in range(len(supports_m))]
    knots_m = np.array([*sections_m, *supports_m])
    x_m = np.unique(np.clip(np.concatenate([knots_m - 1e-4, knots_m + 1e-4]), 1e-6, beam.length_m - 1e-6))
    bridge = pybtls.Bridge(beam.length_m, 1)
    for line in (*(moment_line(beam, at_m) for at_m in sections_m), *shears, *reactions):
        discrete = pybtls.InfluenceLine("discrete")
        discrete.set_IL(position=[0.0, *x_m[1:-1], beam.length_m], ordinate=line(x_m).tolist())
        bridge.add_load_effect(discrete)
    return bridge, (len(sections_m), len(sections_m) + len(shears))


def pybtls_cross(bridge: Any, vehicle: Vehicle, *, record: bool, step_m: float = 0.1) -> list[np.ndarray]:
    """Drive its C++ core directly, at 1 m/s: its own single-vehicle run takes ten times as many steps."""
    import pybtls

    config, histories = pybtls.OutputConfig(), []
    config.set_event_output(write_time_history=record)
    config._setRoad(1, 1, 1, 0)
    for way in (1, -1):
        truck = pybtls.Vehicle(len(vehicle.axle_loads_kn))
        truck.set_axle_weights(list(vehicle.axle_loads_kn[::way]))
        truck.set_axle_spacings([*vehicle.spacings_m[::way], 0.0])
        truck.set_axle_widths([vehicle.gauge_m] * len(vehicle.axle_loads_kn))
        truck.set_velocity(1.0)
        truck.set_time(0.0)
        truck.set_direction(1)
        truck.set_local_from_global_lane(1, 1)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            core = bridge._get_bridge(config)
            core.initializeDataMgr(0.0)
            core.setCalcTimeStep(step_m)
            core.addVehicle(truck)
            core.update(bridge.length + vehicle.wheelbase_m + 1, 0.0)
            core.finish()
            del core
            histories += [np.loadtxt(file, skiprows=1)[:, 2:] for file in Path(folder).glob("TH_*")]
    return histories


def pybtls_peaks(beam: Beam, vehicle: Vehicle) -> Peaks:
    bridge, cuts = pybtls_bridge(beam)
    moments, shears, reactions = np.split(np.vstack(pybtls_cross(bridge, vehicle, record=True)), cuts, axis=1)
    return Peaks(moments.max(), moments.min(), np.abs(shears).max(), tuple(reactions.max(axis=0)))
