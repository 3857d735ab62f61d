"""Short ways to write the trips and bridges of these tests."""

import json
from dataclasses import replace
from datetime import date

from django.conf import settings

from inventory.bridge_file import record_from_file
from inventory.network.legs import Leg
from inventory.network.records import RouteCrossing, RouteScan
from permits.engine import Inputs
from permits.engine.policies import load_policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue, parse_vehicle

DAY = date(2028, 2, 29)
ESCORTED = {"permit": "single_trip", "escorted": True}
ONE_ESCORT = "escorts=[{gross_over_t = 1, vehicles = 1}]"
GIRDERS = {
    **{"design_class": "TB-45", "system": "girder", "scheme": "simple", "spans_m": [20], "cantilevers_m": [0, 0]},
    **{"deck_width_m": 10, "roadway_width_m": 8.2, "girders": 2, "girder_spacing_m": 5.2},
    **{"relation": "carries", "condition": 4},
}


def vehicle(name="rt-74-25", /, **changes):
    return parse_vehicle(catalogue()[name].as_dict() | changes)


def trip(spec="rt-74-25", *sets, policy="brazil", start=DAY, **terms):
    spec = vehicle(spec) if isinstance(spec, str) else parse_vehicle(spec) if isinstance(spec, dict) else spec
    return Trip(spec, Terms(start, **terms), load_policy(policy, sets))


def bridge(*restrictions, **changes):
    record = record_from_file(GIRDERS | changes)
    return replace(record, restrictions=(*record.restrictions, *restrictions))


def documented(name, folder="bridges", /, **changes):
    return record_from_file(json.loads((settings.FIXTURES_DIR / folder / f"{name}.json").read_text("utf-8")) | changes)


def inputs(for_trip, *bridges, problems=(), stretches=(), rulings=()):
    crossings = tuple(
        RouteCrossing(record, record.crossings[0].relation, 0, "TS-001", km, True, km, record.crossings[0])
        for km, record in enumerate(bridges, 1)
    )
    return Inputs(for_trip, RouteScan((Leg("TS-001", 0, 100),), crossings, stretches, problems), rulings)


def of(result, check):
    """The outcomes and codes of one check's findings."""
    return [(finding.outcome, finding.code) for finding in result.findings if finding.check == check]


def finding(result, check):
    return next(finding for finding in result.findings if finding.check == check)
