"""A small synthetic agency for the office's tests, and the steps that most of them start with.

    TS-001  km 0 ─── GOOD (5) ─── km 10 ─── NEXT (15) ─── km 20 ─── WEAK (25) ─── km 30 ─── UNKNOWN (35) ─── km 40
    TS-002  leaves TS-001 at km 0 and rejoins it at km 10          TS-003  leaves at km 20 and rejoins at km 30

GOOD and NEXT are of class 45, WEAK is posted at 60 t, and nobody knows UNKNOWN's class.
"""

from dataclasses import dataclass

from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from shapely import LineString

from accounts.models import Carrier, User
from inventory.history import Author
from inventory.importers.roads import import_segments
from inventory.models import Bridge
from inventory.services import create_bridge, declare_survey, save_restriction
from jobs.running import run_due
from permits.engine.vehicles import catalogue
from permits.models import FleetVehicle, PermitRequest
from permits.office.services import drafts, fleet, rulings
from permits.office.services.objections import objections_to

CLEAR, DENIED, REFERRED = "TS-001:0-18", "TS-001:18-32", "TS-001:31-40"
PLATES = ("TST1D23", "TST4G56", "TST7J89", "JKL1234")
DECK = {"system": "girder", "scheme": "simple", "spans_m": [20], "deck_width_m": 13, "roadway_width_m": 12}
DECK |= {"cantilevers_m": [0, 0], "girders": 2, "girder_spacing_m": 7, "condition": 4, "relation": "carries"}
SYSTEM = Author.command()


def pdf(name="study.pdf", text=b""):
    return SimpleUploadedFile(name, b"%PDF-1.4\n" + text)


def _point(east_km, north_km=0):
    return -49 + east_km / 103.2, -22 + north_km / 110.7


def lay_roads():
    segments = [("TS-001", km, km + 10, [_point(km), _point(km + 10)]) for km in (0, 10, 20, 30)]
    segments += [
        (road, 0, 14, [_point(km), _point(km + 5, 5), _point(km + 10)]) for road, km in (("TS-002", 0), ("TS-003", 20))
    ]
    rows = [{"road": road, "km_start": a, "km_end": b, "geometry": LineString(line)} for road, a, b, line in segments]
    import_segments(rows, author=SYSTEM)
    for road, km in (("TS-001", 40), ("TS-002", 14), ("TS-003", 14)):
        declare_survey(values={"road": road, "km_from": 0, "km_to": km}, author=SYSTEM)
    strong = {"design_class": "TB-45"}
    for code, km, more in (
        ("GOOD", 5, strong),
        ("NEXT", 15, strong),
        ("WEAK", 25, strong | {"posted_limit_t": 60}),
        ("UNKNOWN", 35, {}),
    ):
        create_bridge(values={"code": code, "road": "TS-001", "km": km, **DECK, **more}, author=SYSTEM)


@dataclass
class Office:
    carrier: User
    rival: User
    analyst: User
    engineer: User
    administrator: User
    inspector: User
    vehicle: FleetVehicle

    def draft(self, route=CLEAR, **terms):
        vehicle = {} if "spec" in terms else {"vehicle": self.vehicle.pk}
        return drafts.save_draft(by=self.carrier, **{"route": route, "cargo": "Soja", **vehicle, **terms})

    def submitted(self, route=CLEAR, **terms):
        return drafts.submit(by=self.carrier, request=self.draft(route, **terms))

    def evaluated(self, route=CLEAR, **terms):
        return settled(self.submitted(route, **terms))

    def permit(self, route=CLEAR, **terms):
        return self.evaluated(route, **terms).permits.get()

    def rule(self, code="UNKNOWN", **terms):
        usual = {"kind": "study", "reference": "EVE 1", "spec": self.vehicle.spec, "permit_kind": "period"}
        usual |= {"checks": ["comparison", "local"], "document": pdf()}
        return rulings.record(by=self.engineer, bridge=bridge(code), **usual | terms)


def bridge(code):
    return Bridge.objects.get(code=code)


def close(code, **terms):
    return save_restriction(values={"bridge": bridge(code), "closed": True, "reason": "Works", **terms}, author=SYSTEM)


def settled(record):
    """The request or permit once a worker has done all that is due."""
    run_due()
    return type(record).objects.get(pk=record.pk)


def overriding(request: PermitRequest, reason="Checked against the drawings"):
    """The arguments that issue a request over all its objections."""
    overrides = {objection.key: reason for objection in objections_to(request.evaluation)}
    return {"evaluation": request.evaluation_id, "overrides": overrides}


def open_office():
    def user(name, role, tax_id=None):
        carrier = tax_id and Carrier.objects.create(name=f"{name.title()} Ltda", tax_id=tax_id)
        return User.objects.create(
            username=name, email=f"{name}@example.com", role=role, carrier=carrier, language="en"
        )

    cache.clear()
    lay_roads()
    carrier, rival = user("carrier", "carrier", "12ABC34501DE35"), user("rival", "carrier", "11222333000181")
    spec, units = catalogue()["rt-74-25"].as_dict(), [{"plate": plate} for plate in PLATES]
    vehicle = fleet.save_vehicle(by=carrier, name="Rodotrem", spec=spec, units=units)
    run_due()
    return Office(
        carrier, rival, *(user(role, role) for role in ("analyst", "engineer", "administrator", "inspector")), vehicle
    )
