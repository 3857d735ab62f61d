"""An account for each role, a fleet, and requests in every state. Everything here is synthetic."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta
from itertools import count
from typing import Any
from unittest.mock import patch

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from reportlab.pdfgen.canvas import Canvas

from accounts.models import OWNER_ROLES, Carrier, Role, User
from inventory.choices import OwnerKind
from inventory.history import EXAMPLE_NOTE, Author
from inventory.models import Bridge, Owner
from inventory.services import save_restriction, sign_approval
from jobs.running import run_due
from permits.approvals.selectors import trip_today
from permits.engine.vehicles import catalogue
from permits.engine.vouching import envelope_of
from permits.models import FleetVehicle, PermitRequest
from permits.models.issued import agency_today
from permits.office.services import correspondence, drafts, fleet, policy_versions, reviewing, rulings
from permits.office.services.surveys import enqueue_survey
from permits.selectors import permit_of
from travessia.demo.people import DOMAIN, NAMES
from travessia.demo.trips import EXAMPLES

# The Federal Revenue's own example of an alphanumeric CNPJ.
CNPJ = "12ABC34501DE35"
CLEAR, CONDITIONAL, INCOMPLETE, UNSURVEYED, WEAK, ORDINARY = EXAMPLES
CLOSED_ROUTE = "EX-010:120-60"
# Over a bridge with its reinforcement on record, so that the ledger has fatigue to count.
FATIGUE_ROUTE = "EX-210:13.5-14.5"
POLICY = """\
# A tabela de escoltas é sintética: não é a de nenhum órgão.
name = "demonstração"
escorts = [
    { width_over_m = 3.2, gross_over_t = 80.0, vehicles = 1 },
    { width_over_m = 4.0, length_over_m = 30.0, carriageway = "single", vehicles = 2, police = true, speed_km_h = 40 },
]
"""


def password() -> str:
    """Different in every installation, and the same at every start."""
    return "demo-" + salted_hmac("demo password", "").hexdigest()[:8]


def load() -> list[str]:
    if not Carrier.objects.filter(tax_id=CNPJ).exists():
        with transaction.atomic():
            _work(_accounts())
    lines = [gettext("Sign in with any of these names and the password {password}").format(password=password())]
    return [*lines, *(f"    {role.value:<16}{role.label}" for role in NAMES)]


def _accounts() -> dict[Role, User]:
    carrier = Carrier.objects.create(name="Transportadora de Exemplo (sintética)", tax_id=CNPJ)
    concessionaire = Owner.objects.get(kind=OwnerKind.CONCESSIONAIRE)
    shared = {"password": make_password(password()), "language": settings.LANGUAGE_CODE}
    return {
        role: User.objects.create(
            username=role.value,
            email=f"{role.value}@{DOMAIN}",
            first_name=name,
            role=role.value,
            carrier=carrier if role == Role.CARRIER else None,
            owner=concessionaire if role in OWNER_ROLES else None,
            **shared,
        )
        for role, name in NAMES.items()
    }


def _fleet(by: User) -> dict[str, FleetVehicle]:
    serials, vehicles = count(1), {}
    for key in dict.fromkeys(example.vehicle for example in EXAMPLES):
        spec = catalogue()[key]
        units = [{"plate": f"EXE0A{next(serials):02}"} for _ in range(spec.units)]
        vehicles[key] = fleet.save_vehicle(by=by, name=spec.name, spec=spec.as_dict(), units=units)
    return vehicles


@contextmanager
def _days_ago(days: int) -> Iterator[None]:
    """The only way to a permit that has expired."""
    with patch.object(timezone, "localdate", return_value=agency_today() - timedelta(days=days)):
        yield


def _study() -> ContentFile:
    pdf = Canvas(content := io.BytesIO())
    pdf.drawString(72, 750, "Documento de exemplo (sintético). Não é um estudo estrutural.")
    pdf.save()
    return ContentFile(content.getvalue(), "exemplo.pdf")


def _work(users: dict[Role, User]) -> None:
    carrier, analyst, engineer = users[Role.CARRIER], users[Role.ANALYST], users[Role.ENGINEER]
    vehicles = _fleet(carrier)
    policy_versions.publish(by=users[Role.ADMINISTRATOR], source=POLICY, note="Tabela de escoltas sintética.")

    def draft(example: Any, cargo: str, **terms: Any) -> PermitRequest:
        kind = "single_trip" if example.escorted else "period"
        terms = {"route": example.route, "kind": kind, "escorted": example.escorted, **terms}
        return drafts.save_draft(by=carrier, vehicle=vehicles[example.vehicle].pk, cargo=cargo, **terms)

    def decided(example: Any, cargo: str, **terms: Any) -> PermitRequest:
        request = drafts.submit(by=carrier, request=draft(example, cargo, **terms))
        run_due()
        return PermitRequest.objects.get(pk=request.pk)

    def permit(cargo: str, **terms: Any) -> Any:
        return permit_of(decided(CLEAR, cargo, **terms))

    with _days_ago(10):
        permit("Milho", ends_on=agency_today() + timedelta(days=5))
    reviewing.revoke(by=analyst, permit=permit("Calcário"), reason="Veículo vendido, segundo o transportador.")
    amended, condition = permit("Celulose"), {"text": "Não circular em feriados nacionais."}
    reviewing.amend(
        by=analyst,
        permit=amended,
        evaluation=amended.last_check_id,
        conditions=[condition],
        reason="Operação de feriados.",
    )
    permit("Soja, próxima safra", starts_on=agency_today() + timedelta(days=30))
    _close_a_bridge(decided(CLEAR, "Açúcar", route=CLOSED_ROUTE))
    decided(ORDINARY, "Cimento")
    correspondence.withdraw(by=carrier, request=decided(INCOMPLETE, "Areia"))
    decided(WEAK, "Minério")
    correspondence.ask(
        by=analyst, request=decided(UNSURVEYED, "Toras"), text="Anexe o CRLV de cada unidade, por favor."
    )
    _rule_on_a_bridge(decided(INCOMPLETE, "Fertilizante"), engineer)
    decided(CONDITIONAL, "Transformador")
    permit("Soja")
    permit("Cana-de-açúcar", route=FATIGUE_ROUTE)
    _approve_the_concession(users[Role.OWNER_ENGINEER])
    decided(UNSURVEYED, "Etanol")
    decided(CLEAR, "Cana-de-açúcar, toda a rede", route="", area={"state": True})
    enqueue_survey()
    run_due()
    draft(WEAK, "Laranja")
    # Left for the worker.
    drafts.submit(by=carrier, request=draft(CLEAR, "Trigo"))


def _approve_the_concession(engineer: User) -> None:
    """For the 30 m rodotrem. The example trip's is shorter, and so still needs consent."""
    values = asdict(envelope_of(trip_today("rt-74-30"))) | {
        "reference": "Estudo de exemplo (sintético)",
        "conditions": "Avisar o centro de controle com 24 h de antecedência.",
    }
    sign_approval(values=values, author=Author(engineer, note=EXAMPLE_NOTE))


def _close_a_bridge(request: PermitRequest) -> None:
    bridge = Bridge.objects.get(code=request.evaluations.get().result["bridges"][1]["code"])
    closure = {"bridge": bridge, "closed": True, "direction": "decreasing", "reason": "Troca de aparelhos de apoio"}
    save_restriction(values=closure, author=Author.command(EXAMPLE_NOTE))


def _rule_on_a_bridge(request: PermitRequest, engineer: User) -> None:
    referred = next(b for b in request.evaluations.get().result["bridges"] if b["verdict"] == "review")
    rulings.record(
        by=engineer,
        bridge=Bridge.objects.get(code=referred["code"]),
        kind="study",
        reference="EXEMPLO-1",
        spec=request.spec,
        permit_kind=request.kind,
        checks=["comparison", "local"],
        document=_study(),
    )
