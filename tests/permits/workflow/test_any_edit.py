"""After any edit, looking only where it was made leaves every permit as checking them all again would.

To the office's roads it adds each way in which a route reads more than its own km: a shared pavement (TS-005, on
TS-001 from km 12 to 18), a gap in the km (TS-004, from km 5 to 7), legs that stop short of their junction, a road
beneath a bridge (TS-006), and structures that have only a position. TS-009 frames the map.
"""

import os
from contextlib import suppress
from datetime import timedelta
from random import Random

import pytest
from django.core.exceptions import PermissionDenied
from shapely import LineString

from analysis import InputError
from inventory import models, services
from inventory.history import Author, editing
from inventory.importers.bridges import import_documents
from inventory.importers.roads import import_segments
from inventory.network.connections import delete_connection, save_connection
from jobs.models import Job
from jobs.running import run_due
from permits.models import Permit, PermitRequest, RulingRecord
from permits.models.issued import agency_today
from permits.office.selectors.trips import inputs_for
from permits.office.services import reviewing, rulings
from permits.office.services.surveys import enqueue_survey
from permits.validity.route import current_route_digest
from permits.validity.standing import Validity
from tests.permits.office import DECK, REFERRED, SYSTEM, _point, overriding, pdf

SEEDS = range(max(int(os.environ.get("TRAVESSIA_STORIES", "0")), 1))
LINES = {
    ("TS-004", 0, 5): [(40, 0), (45, 0)],
    ("TS-004", 7, 12): [(45, 0), (50, 0)],
    ("TS-005", 100, 106): [(12, 0), (18, 0)],
    ("TS-006", 0, 6): [(5, -3), (5, 3)],
    ("TS-009", 0, 120): [(-9, -20), (70, -20), (70, 20)],
}
ROUTES = (
    *("TS-001:0-3", "TS-001:8-4", "TS-001:11-14", "TS-001:14.5-19", "TS-001:0-18", "TS-002:1-13", "TS-003:14-0"),
    *("TS-005:100-106", "TS-005:104-102", "TS-006:1-5", "TS-004:2-5;TS-004:7-9", "TS-002:9-13.7;TS-001:10.4-11"),
)
# Few, so that edits often meet each other, and each at or beside one of the cases above.
PLACES = (
    *[("TS-001", km) for km in (2, 5, 10.2, 13, 15, 33)],
    *[("TS-002", 13.9), ("TS-003", 7), ("TS-004", 6), ("TS-005", 103), ("TS-006", 3)],
)
ENVELOPE = {"max_gross_t": 80, "max_axle_t": 12, "max_group_t": 30, "min_wheelbase_m": 10}
ENVELOPE |= {"max_length_m": 30, "max_width_m": 3, "max_height_m": 5, "reference": "Study 1"}


def segment(road, km_start, km_end, points, **more):
    line = LineString([_point(*point) for point in points])
    return {"road": road, "km_start": km_start, "km_end": km_end, "geometry": line, **more}


def fill(office):
    hosts = {"TS-005": {"host_road": "TS-001"}}
    import_segments([segment(*key, points, **hosts.get(key[0], {})) for key, points in LINES.items()], author=SYSTEM)
    for road in ("TS-004", "TS-006"):
        services.declare_survey(values={"road": road}, author=SYSTEM)
    beneath = {"road": "TS-006", "km": 3, "relation": "over", "clearance_m": 6}
    services.save_part(models.Bridge.objects.get(code="GOOD"), "crossings", None, changes=beneath, author=SYSTEM)
    for route in ROUTES:
        request = office.evaluated(route)
        if request.is_queued:
            reviewing.issue(by=office.engineer, request=request, **overriding(request))
    office.permit("", area={"roads": ["TS-001:0-9", "TS-004"]})
    office.permit("", area={"state": True})
    office.evaluated(REFERRED)
    assert Permit.objects.count() == len(ROUTES) + 2


class Editor:
    """Each public method makes one edit of its kind, at random."""

    def __init__(self, office, chance):
        self._office, self._chance, self._engineer = office, chance, Author(office.engineer)

    def _any(self, model, **where):
        if rows := list(model.objects.filter(**where).order_by("pk")):
            return self._chance.choice(rows)
        raise InputError("There is none.")

    def _address(self):
        return dict(zip(("road", "km"), self._chance.choice(PLACES), strict=True))

    def _stretch(self):
        road, km = self._chance.choice(PLACES)
        return {"road": road, "km_from": km - 0.1, "km_to": km + self._chance.choice([0.1, 2])}

    def _deck(self):
        return DECK | self._chance.choice([{"design_class": "TB-45"}, {}])

    def _changes(self):
        options = [{"condition": grade} for grade in (2, 3, 5)] + [{"design_class": None}, {"design_class": "TB-45"}]
        return self._chance.choice([*options, {"posted_limit_t": 50}])

    def add_bridge(self):
        services.create_bridge(values=self._deck() | self._address(), author=SYSTEM)

    def add_stray(self):
        longitude, latitude = _point(self._chance.choice([2.5, 12.5, 43]), 0.03)
        services.create_bridge(values=self._deck() | {"latitude": latitude, "longitude": longitude}, author=SYSTEM)

    def move_bridge(self):
        services.update_bridge(self._any(models.Bridge), changes=self._address(), author=SYSTEM)

    def edit_bridge(self):
        services.update_bridge(self._any(models.Bridge), changes=self._changes(), author=SYSTEM)

    def rename_bridge(self):
        name = f"N{self._chance.randrange(10**6)}"
        services.update_bridge(self._any(models.Bridge), changes={"name": name, "code": name}, author=SYSTEM)

    def edit_in_bulk(self):
        services.update_bridges([self._any(models.Bridge).pk for _ in range(2)], changes=self._changes(), author=SYSTEM)

    def delete_bridge(self):
        services.delete_bridge(self._any(models.Bridge), author=SYSTEM)

    def import_bridges(self):
        import_documents([self._deck() | self._address() for _ in range(2)], author=SYSTEM)

    def inspect(self):
        found = {"inspected_on": agency_today(), "grade": self._chance.randint(2, 5)}
        services.save_inspection(values=found | {"bridge": self._any(models.Bridge)}, author=SYSTEM)

    def restrict(self):
        where = self._chance.choice([self._stretch(), {"bridge": self._any(models.Bridge)}])
        days = self._chance.choice([{}, {"ends_on": agency_today() + timedelta(days=2)}])
        services.save_restriction(values={"closed": True, **where, **days}, author=SYSTEM)

    def move_restriction(self):
        row = self._any(models.Restriction)
        where = {"bridge": self._any(models.Bridge)} if row.bridge else self._stretch()
        services.save_restriction(row, values=where, author=SYSTEM)

    def lift_restriction(self):
        services.delete_restriction(self._any(models.Restriction), author=SYSTEM)

    def withdraw_survey(self):
        services.withdraw_survey(self._any(models.Survey), author=SYSTEM)

    def declare_survey(self):
        services.declare_survey(values=self._stretch(), author=SYSTEM)

    def assign(self):
        owner = services.save_owner(
            values={"name": f"Via {self._chance.randrange(10**6)}", "kind": "concessionaire"}, author=SYSTEM
        )
        services.assign_stretch(values=self._stretch() | {"owner": owner, "reason": "Contract"}, author=SYSTEM)

    def edit_owner(self):
        values = self._chance.choice([{"kind": "agency"}, {"outside": True}])
        services.save_owner(self._any(models.Owner), values=values, author=SYSTEM)

    def unassign(self):
        services.delete_assignment(self._any(models.Assignment), author=SYSTEM)

    def approve(self):
        services.sign_approval(values=ENVELOPE | self._chance.choice([self._stretch(), {}]), author=self._engineer)

    def revoke_approval(self):
        services.revoke_approval(self._any(models.Approval), author=self._engineer)

    def presume(self):
        where = self._chance.choice([self._stretch(), {"road": "TS-001"}, {"whole_network": True}])
        services.sign_presumption(values={"design_class": "TB-45", "reason": "Plans", **where}, author=self._engineer)

    def revoke_presumption(self):
        services.revoke_presumption(self._any(models.Presumption), author=self._engineer)

    def rule(self):
        self._office.rule(self._any(models.Bridge).code, document=pdf(text=self._chance.randbytes(4)))

    def withdraw_ruling(self):
        rulings.withdraw(by=self._office.engineer, ruling=self._any(RulingRecord), reason="An error")

    def import_road(self):
        """A guest that leaves or rejoins its host, a posted road, or a new one on another's pavement or on its own."""
        options = [
            segment("TS-005", 100, 106, [(12, north_km), (18, north_km)], host_road="TS-001") for north_km in (0, -2)
        ]
        options += [segment("TS-006", 0, 6, LINES["TS-006", 0, 6], max_weight_t=40)]
        options += [segment("TS-007", 0, 3, [(1, north_km), (4, north_km)]) for north_km in (0, -9)]
        import_segments([self._chance.choice(options)], author=SYSTEM)

    def forbid_turn(self):
        ends = {"from_road": "TS-002", "from_km": 14, "to_road": "TS-001", "to_km": 10}
        save_connection(values={"kind": "forbidden", "reason": "Works", **ends}, author=SYSTEM)

    def allow_turn(self):
        delete_connection(self._any(models.Connection), author=SYSTEM)

    def undo(self):
        services.undo(self._chance.choice(models.ChangeSet.objects.all()[:4]), author=self._engineer)

    def write_with_no_history(self):
        with editing(SYSTEM):
            models.Bridge.objects.filter(pk=self._any(models.Bridge).pk).update(condition=self._chance.randint(2, 5))


def behind_the_records():
    """By a scan of every route, with no index."""
    late = []
    for permit in Permit.objects.filter(state__in=Permit.LIVE):
        digest = ""
        with suppress(InputError):
            digest = current_route_digest(permit)
        if digest != permit.route_digest:
            late.append(permit.request.extent)
    for request in PermitRequest.objects.filter(status__in=PermitRequest.QUEUED):
        if request.evaluation and request.evaluation.fingerprint != inputs_for(request).fingerprint:
            late.append(request.extent)
    return late


def states():
    return [
        (
            *(permit.state, permit.closed_days, permit.in_doubt, Validity.of(permit).standing().answer),
            permit.request.area and permit.last_check.network_map["open"],
        )
        for permit in Permit.objects.all()
    ]


def test_a_new_bridge_reaches_each_route_that_meets_it_beyond_its_own_km(office):
    fill(office)
    for road, km in (("TS-001", 15.5), ("TS-005", 101), ("TS-004", 6), ("TS-001", 10.2), ("TS-002", 13.9)):
        services.create_bridge(values={"road": road, "km": km, "design_class": "TB-45", **DECK}, author=SYSTEM)
        run_due()
        assert behind_the_records() == [], (road, km)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_index_leaves_the_same_states_as_rechecking_everything(office, seed):
    fill(office)
    chance = Random(seed)
    editor = Editor(office, chance)
    kinds = [name for name in vars(Editor) if not name.startswith("_")]
    made, seen = set(), set()
    # First in order, so that each finds something to edit.
    for kind in (*kinds, *chance.sample(kinds, 6)):
        with suppress(InputError, PermissionDenied):
            getattr(editor, kind)()
            made.add(kind)
        # Sometimes the worker is late, and follows a change after the next has been made.
        if chance.random() < 0.8:
            run_due()
            assert behind_the_records() == [], kind
            seen |= set(Permit.objects.values_list("state", flat=True))
    run_due()
    assert len(made) >= len(kinds) - 5 and seen >= {"valid", "suspended"}

    by_the_index = states()
    Permit.objects.update(engine="")
    enqueue_survey()
    run_due()
    assert states() == by_the_index
    assert not Job.objects.exists()
