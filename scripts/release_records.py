"""The demo's synthetic office, taken further through the product's services until it has every kind of record."""

from datetime import timedelta

from django.conf import settings
from django.core.files.base import ContentFile
from django.utils.module_loading import import_string

from accounts.models import User
from accounts.services import create_token
from inventory.history import Author
from inventory.models import Bridge
from inventory.services import add_attachment, save_inspection, sign_presumption
from jobs.running import run_due
from permits.engine.vehicles import catalogue
from permits.models import FleetVehicle, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.services import correspondence, drafts, files, policy_versions, reviewing
from permits.office.services.objections import objections_to
from travessia.demo import office
from travessia.demo.region import load_region


def _pdf() -> ContentFile:
    return ContentFile(b"%PDF-1.4\n% Synthetic\n", "synthetic.pdf")


def write_records() -> None:
    load_region()
    for loader in settings.DEMO_LOADERS:
        import_string(loader)()
    carrier, analyst, engineer, administrator = (
        User.objects.get(username=name) for name in ("carrier", "analyst", "engineer", "administrator")
    )
    vehicle = FleetVehicle.objects.get(name=catalogue()[office.CLEAR.vehicle].name)

    def submitted(route: str) -> PermitRequest:
        draft = drafts.save_draft(by=carrier, vehicle=vehicle.pk, route=route, cargo="Carga sintética")
        files.attach(by=carrier, request=draft, upload=_pdf())
        return drafts.submit(by=carrier, request=draft)

    def evaluated(route: str) -> PermitRequest:
        pk = submitted(route).pk
        run_due()
        return PermitRequest.objects.get(pk=pk)

    bridge, author = Bridge.objects.get(code="CARRAPATO"), Author(engineer)
    add_attachment(bridge, file=_pdf(), kind="drawing", author=author)
    inspection = {"bridge": bridge, "inspected_on": agency_today() - timedelta(days=1), "grade": 4}
    save_inspection(values=inspection, author=author)
    create_token(user=carrier, name="Synthetic")
    policy = 'extends = "brazil"\nweight_tolerance = 0.06\n'
    policy_versions.publish(by=administrator, source=policy, note="Synthetic")

    referred = evaluated(office.INCOMPLETE.route)
    overrides = {objection.key: "Synthetic" for objection in objections_to(referred.evaluations.get())}
    reviewing.issue(by=engineer, request=referred, evaluation=referred.evaluations.get().pk, overrides=overrides)
    appealed = correspondence.appeal(by=carrier, request=evaluated(office.WEAK.route), text="Synthetic")
    run_due()
    reviewing.deny(by=analyst, request=appealed, reason="Synthetic")
    sign_presumption(values={"road": "EX-030", "design_class": "TB-36", "reason": "Synthetic"}, author=author)
    evaluated("EX-030:0-120")
    # Left for the release that opens this database.
    assert submitted(office.CLEAR.route).status == Status.EVALUATING
