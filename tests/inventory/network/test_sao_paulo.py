"""Short runs of the benchmarks under benchmarks/routes, on DER-SP's own files."""

import io
from itertools import islice

import numpy as np
from django.core.management import call_command

from benchmarks.routes.seeded import PlainScan, awkward_trips, noisy_track, random_trips
from inventory.network.matching import match_track
from inventory.network.report import network_report
from inventory.network.scan import scan
from inventory.network.snapshot import current
from tests.inventory.network.toy import bridge, codes, way


def found(legs):
    return {crossing.bridge.code for crossing in scan(legs).crossings}


def test_the_state_network(real_data, db):
    """One test, because the import takes longer than all that follows."""
    for name, file in (("import_roads", "der-sp-roads.zip"), ("import_bridges", "der-sp-bridges.csv")):
        call_command(name, real_data / file, stdout=io.StringIO())

    report = network_report(current())
    assert report.connected_percent >= 95
    assert abs(report.connected_km + sum(island.length_km for island in report.islands) - report.drivable_km) < 2
    assert all(island.gap for island in report.islands)

    plain = PlainScan()
    for kind, legs in islice(awkward_trips(1), 60):
        assert found(legs) == plain.codes(legs), (kind, legs)
    # By the file's own table, SP 079 km 82.87 to 92.88 is SP 270 km 92.04 to 102.05.
    bridge("ON-THE-HOST", "SP-270", 95)
    assert codes("SP-079:83-92.8") == ["ON-THE-HOST"]
    assert way("Araçatuba", "Presidente Prudente").count("SP-425") == 1

    rng = np.random.default_rng(1)
    matches = [(legs, match_track(current(), noisy_track(rng, legs, 1000, 20))) for legs in islice(random_trips(1), 20)]
    wrong = [match for legs, match in matches if found(match.legs) != found(legs)]
    assert len(wrong) <= 1
    assert all(match.problems for match in wrong)
