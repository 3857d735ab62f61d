"""From a track to legs. Wherever the track leaves the roads, or could mean other structures, the match says so."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from math import dist, inf

import numpy as np
import shapely

from analysis import InputError
from inventory.network.graph import Spot
from inventory.network.legs import Leg, joined
from inventory.network.records import ProblemKind, RouteProblem
from inventory.network.scan import passages, restricted_stretches
from inventory.network.search import arcs_of
from inventory.network.snapshot import Snapshot
from inventory.network.stretches import RoadSet
from inventory.network.tracks import NO_FIX
from inventory.network.trellis import Fix, Move, State, Trellis, slack_m

ON_ROAD_M = 150.0
_STRAY_FIX_M = 300.0  # one fix alone, no further out than this, is noise
_LEAST_NOISE_M = 8.0
_LEAST_STEP_M = 100.0
_MOST_FIXES = 10_000
_MOST_CANDIDATES = 6
# Another reading counts if it is at least e⁻⁵ times as likely as the best.
_PLAUSIBLE = 5.0
# A road this much longer than the line between two fixes is a guess: the vehicle may have left the network.
_GUESS_M = 3000.0
_END_SIGMAS = 4.0
_SPIKE_M = 2_000.0
_SPIKE_STEPS = 20


@dataclass(frozen=True)
class Match:
    legs: tuple[Leg, ...]
    problems: tuple[RouteProblem, ...]
    dropped_fixes: int = 0


def match_track(snapshot: Snapshot, lon_lat: np.ndarray) -> Match:
    good = _without_spikes(snapshot.network.roads, lon_lat[(lon_lat != NO_FIX).any(axis=1)])
    if len(good) < 2:
        raise InputError("The track has no line of two or more points.")
    return replace(_Matcher(snapshot, good).match(), dropped_fixes=len(lon_lat) - len(good))


def _without_spikes(roads: RoadSet, lon_lat: np.ndarray) -> np.ndarray:
    """A spike is a fix or two on no road, out of all proportion to the track's steps, after which it goes on as before.

    At either end of the track it cannot be told from a trip that starts far away, and is left to be flagged.
    """
    if len(lon_lat) < 4:
        return lon_lat
    xy = np.nan_to_num(roads.to_plane(lon_lat), nan=1e9, posinf=1e9, neginf=-1e9)
    steps_m = np.hypot(*np.diff(xy, axis=0).T)
    far_m = max(_SPIKE_M, _SPIKE_STEPS * float(np.median(steps_m)))
    kept = np.ones(len(xy), dtype=bool)
    for out, back in pairwise(np.flatnonzero(steps_m > far_m).tolist()):
        returns = back - out <= 2 and kept[out] and dist(xy[out], xy[back + 1]) < far_m / 4
        if returns and not roads.tree.query(shapely.points(xy[out + 1 : back + 1]), "dwithin", ON_ROAD_M).size:
            kept[out + 1 : back + 1] = False
    return lon_lat[kept]


class _Matcher:
    def __init__(self, snapshot: Snapshot, lon_lat: np.ndarray) -> None:
        self.snapshot, self.lon_lat = snapshot, lon_lat
        self.roads, self.graph = snapshot.network.roads, snapshot.network.graph
        self.trellis = Trellis(self.graph)
        self.xy = _thinned(np.nan_to_num(self.roads.to_plane(lon_lat), posinf=1e9, neginf=-1e9))
        self.points = shapely.points(self.xy)
        self.noise_m = _LEAST_NOISE_M
        self.problems: list[tuple[int, RouteProblem]] = []

    def match(self) -> Match:
        fixes = self._fixes()
        legs = [leg for chain in self._chains(fixes) for leg in self._legs(chain, fixes)] if fixes else []
        if not legs:
            swapped = shapely.points(
                np.nan_to_num(self.roads.to_plane(self.lon_lat[:: len(self.lon_lat) // 20 + 1, ::-1]))
            )
            if self.roads.tree.query(swapped, "dwithin", ON_ROAD_M).size:
                raise InputError("The track is on no road, but would be with latitude and longitude swapped.")
            raise InputError("The track does not run along any road on record.")
        self._flag_departures(fixes)
        problems = [problem for _, problem in sorted(self.problems, key=lambda entry: entry[0])]
        return Match(joined(legs), tuple(_without_repeats(problems)))

    def _fixes(self) -> dict[int, Fix]:
        """Those on a road, by their number in the thinned track."""
        which, onto = self.roads.tree.query(self.points, "dwithin", ON_ROAD_M)
        lines = self.roads.tree.geometries[onto]
        away_m = shapely.distance(self.points[which], lines)
        along_m = shapely.line_locate_point(lines, self.points[which])
        order = np.lexsort((away_m, which))
        if len(order):
            nearest_m = away_m[order][np.unique(which[order], return_index=True)[1]]
            # The median of a half-normal is 0.6745 σ. A short track says little about its own noise.
            self.noise_m = max(_LEAST_NOISE_M, float(np.median(nearest_m)) / 0.6745 * (1 + 2 / len(nearest_m) ** 0.5))
        fixes = {}
        for number, rows in groupby(order.tolist(), key=which.tolist().__getitem__):
            spots = []
            for row in rows:
                stretch = self.roads.stretches[onto[row]]
                km = stretch.km_at(along_m[row])
                sigmas = float(away_m[row]) / self.noise_m
                # Gaussian near the road, with a long tail for bad fixes and bad drawings.
                cost = sigmas**2 / 2 if sigmas < 3 else 3 * sigmas - 4.5
                spots += [(Spot(edge, km), cost) for edge in self.graph.edges_along(stretch, km, km)]
            spots = [entry for entry in spots if not self.graph.echo[entry[0].edge]][:_MOST_CANDIDATES] or spots
            states = [State(arc, spot.km, cost) for spot, cost in spots for arc in arcs_of(self.graph, spot)]
            fixes[number] = Fix(tuple(self.xy[number].tolist()), states)
        return fixes

    def _chains(self, fixes: dict[int, Fix]) -> Iterator[list[tuple[int, list[Move]]]]:
        """Runs of fixes that the network connects, each fix with the moves that lead to it."""
        chain: list[tuple[int, list[Move]]] = []
        for number, fix in fixes.items():
            before = fixes[chain[-1][0]] if chain else None
            moves = self.trellis.moves(before, fix) if before else []
            if before and not moves:
                if chain[-1][0] == number - 1:
                    self._flag("off_network", number - 1, before.states[0], dist(before.xy, fix.xy))
                yield chain
                chain = []
            fix.forward = [inf if moves else state.cost for state in fix.states]
            for move in moves if before else ():
                cost = fixes[chain[-1][0]].forward[move.i] + move.cost + fix.states[move.j].cost
                fix.forward[move.j] = min(fix.forward[move.j], cost)
            fix.backward = [0.0] * len(fix.states)
            chain.append((number, moves))
        yield chain

    def _legs(self, chain: list[tuple[int, list[Move]]], fixes: dict[int, Fix]) -> list[Leg]:
        last = fixes[chain[-1][0]]
        best = min(last.forward)
        state = last.forward.index(best)
        steps = []
        for (number, _), (following, moves) in reversed(list(pairwise(chain))):
            before, after = fixes[number], fixes[following]
            before.backward = [inf] * len(before.states)
            for move in moves:
                cost = move.cost + after.states[move.j].cost + after.backward[move.j]
                before.backward[move.i] = min(before.backward[move.i], cost)
            move = min((m for m in moves if m.j == state), key=lambda m: before.forward[m.i] + m.cost)
            steps.append(
                (number, before, after, moves, move, self.trellis.way(move, before.states[move.i], after.states[state]))
            )
            state = move.i
        steps.reverse()
        for index, (number, before, after, moves, move, way) in enumerate(steps):
            nearby = {arc // 2 for step in steps[max(index - 1, 0) : index + 2] for arc, _ in step[-1]}
            straight_m = dist(before.xy, after.xy)
            guessed = move.length_m - straight_m > max(_GUESS_M, straight_m / 4)
            turned = move.arc != before.states[move.i].arc and self._meets_any_near(before.states[move.i], straight_m)
            if guessed or turned or self._has_rival(before, after, moves, best, way, nearby):
                self._flag("track_ambiguous", number, before.states[move.i])
        if not steps:
            return []
        self._check_end(chain[0][0], steps[0][1], steps[0][1].states[steps[0][4].i])
        self._check_end(chain[-1][0], last, last.states[steps[-1][4].j])
        return self._trimmed(list(joined(_without_jitter([piece for step in steps for piece in step[-1]]))))

    def _has_rival(
        self, before: Fix, after: Fix, moves: list[Move], best: float, way: list[tuple[int, Leg]], nearby: set[int]
    ) -> bool:
        """Whether a plausible road for this step leaves the chosen one and meets other structures."""
        straight_m = dist(before.xy, after.xy)
        for move in moves:
            end = after.states[move.j]
            spare = best + _PLAUSIBLE - (before.forward[move.i] + move.cost + end.cost + after.backward[move.j])
            if spare >= 0:
                most_m = straight_m + abs(move.length_m - straight_m) + spare * slack_m(straight_m)
                others = self.trellis.ways(move, before.states[move.i], end, most_m)
                if others is None:
                    return True
                for other in others:
                    leaves = any(arc // 2 not in nearby and leg.length_km for arc, leg in other)
                    if leaves and self._met(other) != self._met(way):
                        return True
        return False

    def _meets_any_near(self, state: State, step_m: float) -> bool:
        """A vehicle that turned round did so somewhere between two fixes, perhaps past a structure or a junction."""
        edge = self.graph.leg(state.arc)
        reach_km = (2 * step_m + _END_SIGMAS * self.noise_m) / self.graph.m_per_km[state.arc // 2]
        around = Leg(edge.road, state.km - reach_km, state.km + reach_km)
        leaves_edge = around.low_km < edge.low_km or around.high_km > edge.high_km
        return leaves_edge or bool(self._met([(state.arc, around), (state.arc, around.reversed())]))

    def _met(self, way: list[tuple[int, Leg]]) -> set[object]:
        legs = [leg for _, leg in way if leg.length_km]
        met: set[object] = {passage.site for leg in legs for passage in passages(self.snapshot, leg)}
        return met | {stretch.restriction for leg in legs for stretch in restricted_stretches(self.snapshot, leg)}

    def _check_end(self, number: int, fix: Fix, chosen: State) -> None:
        """The trip's true end is only known to within the noise, which matters if a structure ends there too."""
        for state in fix.states:
            if state.cost <= chosen.cost + 2 * _PLAUSIBLE:
                road = self.graph.leg(state.arc).road
                margin_km = _END_SIGMAS * self.noise_m / self.graph.m_per_km[state.arc // 2]
                around = Leg(road, state.km - margin_km, state.km + margin_km)
                for passage in passages(self.snapshot, around) + passages(self.snapshot, around.reversed()):
                    if state.arc // 2 != chosen.arc // 2 or abs(passage.km_out - passage.km_in) < 1.99 * margin_km:
                        self._flag("track_ambiguous", number, chosen)
                        return

    def _trimmed(self, legs: list[Leg]) -> list[Leg]:
        """Without the few metres of a side road that noise puts at either end."""
        for end in (0, -1):
            if len(legs) > 1 and legs[end].length_km * 1000 < 2 * self.noise_m and not self._met([(0, legs[end])]):
                legs.pop(end)
        return legs

    def _flag_departures(self, fixes: dict[int, Fix]) -> None:
        for on_road, run in groupby(range(len(self.xy)), key=fixes.__contains__):
            numbers = list(run)
            first, last = numbers[0], numbers[-1]
            if on_road or (first == last and self.roads.near(self.points[first], _STRAY_FIX_M)):
                continue
            length_m = shapely.LineString(self.xy[max(first - 1, 0) : last + 2]).length
            self._flag("off_network", first, fixes[first - 1 if first else last + 1].states[0], length_m)

    def _flag(self, kind: ProblemKind, number: int, state: State, distance_m: float | None = None) -> None:
        longitude, latitude = self.roads.to_degrees(self.xy[number : number + 1])[0].tolist()
        problem = RouteProblem(
            kind, self.graph.leg(state.arc).road, state.km, state.km, latitude=latitude, longitude=longitude
        )
        self.problems.append((number, replace(problem, distance_m=distance_m and round(distance_m))))


def _thinned(xy: np.ndarray) -> np.ndarray:
    """Both ends, and between them fixes far enough apart for their order along the road to be sure."""
    step_m = max(_LEAST_STEP_M, np.hypot(*np.diff(xy, axis=0).T).sum() / _MOST_FIXES)
    first, *middle, last = xy.tolist()
    kept = [first]
    for point in middle:
        if dist(point, kept[-1]) >= step_m:
            kept.append(point)
    if len(kept) > 1 and dist(last, kept[-1]) < step_m:
        kept.pop()
    return np.array([*kept, last])


def _without_jitter(pieces: list[tuple[int, Leg]]) -> Iterator[Leg]:
    for arc, run in groupby(pieces, key=lambda piece: piece[0]):
        legs = [leg for _, leg in run]
        leg = replace(legs[0], km_to=legs[-1].km_to)
        if leg.increasing == (arc % 2 == 0):
            yield leg


def _without_repeats(problems: list[RouteProblem]) -> Iterator[RouteProblem]:
    last = None
    for problem in problems:
        doubt = last and last.kind == problem.kind == "track_ambiguous"
        if not (last and doubt and last.road == problem.road and abs(last.km_from - problem.km_from) < 2):
            yield problem
        last = problem
