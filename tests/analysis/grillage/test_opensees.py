from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Beam
from analysis.grillage.model import deck_mesh
from analysis.grillage.surfaces import Surfaces
from benchmarks.grillage import DECKS, SQUARE, race, tenth_points
from benchmarks.validation.santos_bridges import CURVED

pytest.importorskip("openseespy.opensees", reason="OpenSees is in the bench extra")
from benchmarks.opensees import Peer

BEAM = Beam((24, 30))


def test_a_crossing_agrees_with_opensees():
    assert race(replace(SQUARE, spans_m=(20,), skew_deg=45), step_m=0.1).difference < 0.02


@pytest.mark.parametrize("deck", [*DECKS.values(), replace(CURVED, skew_deg=30)], ids=[*DECKS, "box"])
def test_every_surface_agrees_with_opensees_under_a_wheel_on_a_girder(deck):
    surfaces = Surfaces(deck_mesh(deck, BEAM), tenth_points(BEAM))
    peer, ordinates = Peer(surfaces.mesh, surfaces.probes), surfaces.along(surfaces.mesh.section.lines_m[1])
    for station in range(40, len(surfaces.s_m) - 60, 37):
        theirs = peer.effects([(*peer.place(1, surfaces.s_m[station]), 1.0)])
        assert ordinates[station] == approx(theirs, abs=1e-3)


def test_a_wheel_between_girders_loads_the_slab_as_in_opensees():
    beam = Beam((24,))
    # Stations at 0.5, 1.5, 2.5 m…, and cuts across the slab every 1.5 m.
    mesh = deck_mesh(replace(SQUARE, deck=replace(SQUARE.deck, cross_beams=0)), beam)
    surfaces = Surfaces(mesh, tenth_points(beam), step_m=1.0)
    (member,) = np.flatnonzero((abs(mesh.xy_m[mesh.ends] - [[10.5, 1], [10.5, 3]]) < 1e-9).all(axis=(1, 2)))
    theirs = Peer(mesh, surfaces.probes).effects([(int(member), 0.3, 1.0)])
    assert surfaces.along(1.6)[10] == approx(theirs, abs=1e-3)
