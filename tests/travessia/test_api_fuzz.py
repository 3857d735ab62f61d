"""Schemathesis, from the OpenAPI schema, against the application in this process.

For a longer run, set TRAVESSIA_FUZZ_EXAMPLES (for each operation) and TRAVESSIA_FUZZ_PATHS (a regular expression).
"""

import os
import re

import pytest
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings

from accounts.services import create_token
from permits.office.services import files
from tests.permits.fees.tariff import pay, set_tariff
from tests.permits.office import DENIED, REFERRED, bridge, pdf
from travessia.wsgi import application

schemathesis = pytest.importorskip("schemathesis")
EXAMPLES = int(os.environ.get("TRAVESSIA_FUZZ_EXAMPLES", "3"))


@pytest.fixture
def kept_connection():
    """As Django's own client does: the test's transaction must outlive each request."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def real_records(office):
    """For the first of these that a path holds: who calls it, and the record that lets a call get past the look-up."""
    permit, draft, queued, denied = (
        office.permit(),
        office.draft(),
        office.evaluated(REFERRED),
        office.evaluated(DENIED),
    )
    by_staff = dict.fromkeys(("/assign/", "/ask/", "/evaluate/", "/issue/", "/deny/"), ("engineer", queued.pk))
    set_tariff(office)
    charge = office.evaluated().charges.get()
    return by_staff | {
        "/slips/": ("carrier", charge.slip.reference),
        "/charges/": ("administrator", charge.pk),
        "/payments/": ("administrator", pay(office, charge.slip, "1.00").pk),
        "/batches/": ("carrier", None),
        "/letterheads/": ("administrator", 1),
        "/rulings/": ("engineer", office.rule().pk),
        **dict.fromkeys(("/appeal/", "/remedy/", "/copy/"), ("carrier", denied.pk)),
        "/requests/": ("carrier", draft.pk),
        "/request-attachments/": ("carrier", files.attach(by=office.carrier, request=draft, upload=pdf()).pk),
        "/vehicles/": ("carrier", office.vehicle.pk),
        "/permits/": ("engineer", permit.number),
        "/evaluations/": ("engineer", queued.evaluation_id),
        "/carriers/": ("carrier", office.carrier.carrier_id),
        **dict.fromkeys(("/users/", "/invitations/", "/policies/"), ("administrator", office.analyst.pk)),
        "/bridges/": ("engineer", bridge("GOOD").pk),
        "/": ("engineer", None),
    }


def test_no_call_ends_in_a_server_error_or_another_error_shape(office, kept_connection, client, settings):
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, "1000000/second")
    settings.ALLOWED_HOSTS = ["localhost", "testserver"]
    records = real_records(office)
    tokens = {role: create_token(user=getattr(office, role), name="Fuzz")[1] for role, _ in records.values()}
    schema = schemathesis.openapi.from_wsgi("/api/schema/?format=json", application)
    faults, statuses = {}, []
    for result in schema.get_all_operations():
        operation = result.ok()
        if not re.search(os.environ.get("TRAVESSIA_FUZZ_PATHS", ""), operation.path):
            continue
        role, record = next(found for part, found in records.items() if part in operation.path)

        def call(case, role=role, record=record, label=operation.label):
            for name in {"id", "number", "reference"} & set(case.path_parameters or ()) if record else ():
                case.path_parameters[name] = 1 if "/units/" in label and name == "number" else record
            with transaction.atomic():
                response = case.call(headers={"Authorization": f"Bearer {tokens[role]}", "Accept-Encoding": "identity"})
                transaction.set_rollback(True)
            statuses.append(response.status_code)
            if response.status_code >= 500 or (
                response.status_code >= 400 and not response.text.startswith('{"error"')
            ):
                faults[label] = f"{response.status_code} for {case.path_parameters} {case.query} {case.body!r:.600}"

        fuzz(operation, call)
    assert not faults, "\n".join(f"{label}: {fault}" for label, fault in faults.items())
    assert {200, 201, 400} <= set(statuses)


def fuzz(operation, call):
    valid, invalid = (operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(valid | invalid)
    def run(case):
        call(case)

    run()
