"""The demo's synthetic office, taken further through the product's services until it has every kind of record."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

import pyotp
from django.apps import apps
from django.conf import settings
from django.core.files.base import ContentFile
from django.utils.module_loading import import_string

from accounts import invitations
from accounts.models import Role, User
from accounts.second_factor.services import enrol
from accounts.services import create_token
from inventory import services as cadastre
from inventory.history import Author
from inventory.models import Bridge, ChangeSet, ImportJob
from inventory.network.connections import save_connection
from inventory.services.mappings import save_mapping
from inventory.services.undoing.running import undo
from inventory.transfers.services import apply_import, start_import
from jobs.running import run_due
from permits.consultations.services import answering
from permits.engine.vehicles import catalogue
from permits.fees.services import payments, slips
from permits.fleets.services import batches
from permits.letterheads import services as letterheads
from permits.models import FleetVehicle, ImportedPermit, Permit, PermitRequest, Stage, Status
from permits.models.issued import agency_today
from permits.moving_in.services import import_upload
from permits.office.services import correspondence, drafts, files, policy_versions, reviewing, spares
from permits.office.services.objections import objections_to
from permits.selectors import permit_of
from permits.setup.services.measuring import measure
from travessia.demo import office
from travessia.demo.region import load_region

# The project's own models that may be empty, each with its reason.
LEFT_EMPTY = {
    "accounts.User_groups": "Django's own: the product has roles instead",
    "accounts.User_user_permissions": "likewise",
    "accounts.SentForm": "lasts only as long as a session",
    "jobs.Errand": "lives only while a call waits for it",
    "jobs.Heartbeat": "written anew by any worker",
    "permits.IdempotencyKey": "lasts a week",
}
_OWN_APPS = ("accounts", "inventory", "jobs", "permits")
_POLICY = 'extends = "brazil"\nweight_tolerance = 0.06\n'
_TARIFF = """
[fees]
pix_key = "taxas@example.com"
receiver = "Synthetic"
city = "Synthetic"

[[fees.tariffs]]
permit = 91.48
spare_share = 0.02
"""


def models_without_rows() -> list[str]:
    """Those that a later migration could damage with no test the wiser."""
    models = [model for app in _OWN_APPS for model in apps.get_app_config(app).get_models(include_auto_created=True)]
    return sorted({model._meta.label for model in models if not model._base_manager.exists()} - set(LEFT_EMPTY))


def write_records() -> None:
    load_region()
    for loader in settings.DEMO_LOADERS:
        import_string(loader)()
    _add_to_the_accounts()
    _edit_the_cadastre()
    policy_versions.publish(by=_user(Role.ADMINISTRATOR), source=_POLICY, note="Synthetic")
    letterhead = letterheads.draft(name="Órgão sintético", conditions="Condição sintética.")
    letterheads.publish(by=_user(Role.ADMINISTRATOR), letterhead=letterhead)
    _review_requests()
    _consult_the_owner()
    _move_a_fleet_in()
    policy_versions.publish(by=_user(Role.ADMINISTRATOR), source=_POLICY + _TARIFF, note="Synthetic")
    _charge_fees()
    _presume_a_class()
    _leave_work_waiting()


def _user(role: Role) -> User:
    return User.objects.get(username=role.value)


def _pdf() -> ContentFile:
    return ContentFile(b"%PDF-1.4\n% Synthetic\n", "synthetic.pdf")


def _rodotrem() -> FleetVehicle:
    return FleetVehicle.objects.get(name=catalogue()[office.CLEAR.vehicle].name)


def _submitted(route: str) -> PermitRequest:
    carrier = _user(Role.CARRIER)
    draft = drafts.save_draft(by=carrier, vehicle=_rodotrem().pk, route=route, cargo="Carga sintética")
    files.attach(by=carrier, request=draft, upload=_pdf())
    return drafts.submit(by=carrier, request=draft)


def _after_the_jobs(request: PermitRequest, expected: Status) -> PermitRequest:
    run_due()
    request = PermitRequest.objects.get(pk=request.pk)
    assert request.status == expected, f"{request.route} is {request.status}, not {expected}"
    return request


def _evaluated(route: str, expected: Status) -> PermitRequest:
    return _after_the_jobs(_submitted(route), expected)


def _override(request: PermitRequest, **terms: Any) -> None:
    evaluation = request.evaluations.latest("pk")
    overrides = {objection.key: "Synthetic" for objection in objections_to(evaluation)}
    reviewing.issue(by=_user(Role.ENGINEER), request=request, evaluation=evaluation.pk, overrides=overrides, **terms)


def _add_to_the_accounts() -> None:
    create_token(user=_user(Role.CARRIER), name="Synthetic")
    invitations.invite(by=_user(Role.ADMINISTRATOR), email="invited@example.org", role=Role.ANALYST)
    secret = pyotp.random_base32()
    enrol(user=_user(Role.INSPECTOR), secret=secret, code=pyotp.TOTP(secret).now())


def _edit_the_cadastre() -> None:
    analyst = _user(Role.ANALYST)
    author = Author(_user(Role.ENGINEER))
    bridge = Bridge.objects.get(code="CARRAPATO")
    cadastre.add_attachment(bridge, file=_pdf(), kind="drawing", author=author)
    inspection = {"bridge": bridge, "inspected_on": agency_today() - timedelta(days=1), "grade": 4}
    cadastre.save_inspection(values=inspection, author=author)
    rating = {"vehicle": "TB-45", "factor": 1.2, "level": "operating", "source": "Synthetic"}
    cadastre.replace_rating(bridge, old=None, new=rating, author=author)
    cadastre.update_bridge(bridge, changes={"name": "Mistyped"}, author=author)
    undo(ChangeSet.objects.latest("pk"), author=author)

    town = cadastre.save_owner(values={"name": "Município sintético", "kind": "municipality"}, author=Author.command())
    stretch = {"road": "EX-215", "km_from": 36, "km_to": 44, "owner": town, "reason": "Synthetic"}
    cadastre.assign_stretch(values=stretch, author=Author.command())
    ends = {"from_road": "EX-215", "from_km": 105.1, "to_road": "EX-210", "to_km": 41.9}
    save_connection(values=ends | {"kind": "forbidden", "reason": "Synthetic"}, author=author)

    save_mapping("bridges", "Synthetic", {"code": "obra"}, author=author)
    sheet = ContentFile(b"code,road,km\nIMPORTED,EX-215,40\n", "synthetic.csv")
    upload = start_import(file=sheet, contents="bridges", user=analyst)
    run_due()
    apply_import(ImportJob.objects.get(pk=upload.pk), user=analyst)
    run_due()


def _review_requests() -> None:
    _override(_evaluated(office.INCOMPLETE.route, Status.IN_REVIEW), conditions=[{"text": "Condição sintética."}])
    denied = _evaluated(office.WEAK.route, Status.DENIED)
    appealed = correspondence.appeal(by=_user(Role.CARRIER), request=denied, text="Synthetic")
    run_due()
    reviewing.deny(by=_user(Role.ANALYST), request=appealed, reason="Synthetic")


def _consult_the_owner() -> None:
    """The demo's consultations are still waiting."""
    answers: list[tuple[str, dict[str, Any], Status]] = [
        ("EX-205:2-10", {"answer": Stage.CONSENTED, "conditions": ["Condição sintética."]}, Status.ISSUED),
        ("EX-205:30-40", {"answer": Stage.REFUSED, "reason": "Synthetic"}, Status.DENIED),
    ]
    for route, answer, expected in answers:
        request = _evaluated(route, Status.IN_REVIEW)
        answering.answer(by=_user(Role.OWNER_ENGINEER), consultation=request.consultations.get(), **answer)
        _after_the_jobs(request, expected)


def _move_a_fleet_in() -> None:
    carrier, vehicle, today = _user(Role.CARRIER), _rodotrem(), agency_today()
    plates = "+".join(unit["plate"] for unit in vehicle.units)
    days = f"{today - timedelta(days=300)},{today + timedelta(days=20)}"
    lines = (
        "number,carrier,tax_id,plates,route,valid_from,valid_until,conditions",
        f"77/A,Synthetic,{office.CNPJ},{plates},{office.CLEAR.route},{days},Condição sintética.",
    )
    import_upload(by=_user(Role.ANALYST), file=ContentFile("\n".join(lines).encode(), "synthetic.csv"))
    batches.renew_imported(by=carrier, permits=ImportedPermit.objects.all())
    batches.renew_many(by=carrier, permits=Permit.objects.filter(request__cargo="Soja"))
    spares.add_spare(by=carrier, permit=Permit.objects.get(request__cargo="Soja"), position=2, plate="EXE0B01")
    run_due()


def _charge_fees() -> None:
    """One is overpaid and partly refunded, and two wait on one slip, of which one holds an engineer's approval."""
    analyst, today = _user(Role.ANALYST), agency_today()
    paid = _evaluated(office.CLEAR.route, Status.AWAITING_PAYMENT)
    payment, _ = payments.confirm(by=analyst, slip=paid.charges.get().slip, amount=Decimal(100), paid_on=today)
    assert permit_of(_after_the_jobs(paid, Status.ISSUED))
    administrator = _user(Role.ADMINISTRATOR)
    payments.refund(by=administrator, payment=payment, amount=Decimal(5), refunded_on=today, reason="Synthetic")
    payments.import_statement(by=analyst, content=f"data;historico;valor\n{today};Sem guia;12,34\n".encode())

    held = _evaluated(office.INCOMPLETE.route, Status.IN_REVIEW)
    _override(held)
    unpaid = _evaluated(office.FATIGUE_ROUTE, Status.AWAITING_PAYMENT)
    slips.put_on_one_slip(by=_user(Role.CARRIER), requests=[held, unpaid])


def _presume_a_class() -> None:
    presumption = {"road": "EX-030", "design_class": "TB-36", "reason": "Synthetic"}
    cadastre.sign_presumption(values=presumption, author=Author(_user(Role.ENGINEER)))
    _submitted("EX-030:0-120")
    run_due()


def _leave_work_waiting() -> None:
    """For the release that opens this database."""
    sample = {"vehicle": office.CLEAR.vehicle, "design_class": "TB-45", "trips": 2, "seed": 1, "supposed": []}
    measure(by=_user(Role.ADMINISTRATOR), asked=sample)
    sheet = ContentFile(b"code,road,km\nWAITING,EX-215,41\n", "synthetic.csv")
    start_import(file=sheet, contents="bridges", user=_user(Role.ANALYST))
    assert _submitted(office.CLEAR.route).status == Status.EVALUATING
