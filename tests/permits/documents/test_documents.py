import json
from datetime import UTC, datetime, timedelta
from io import BytesIO, StringIO

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.management import call_command
from django.urls import reverse
from django.utils import translation
from pyhanko.keys import load_certs_from_pemder_data
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
from pypdf import PdfReader

from analysis import InputError, Outcome
from inventory.services import update_bridge
from permits.documents.presentation.common import grouped
from permits.documents.presentation.files import justification_pdf, permit_pdf
from permits.documents.services import check_certificate
from permits.engine import assessment
from permits.engine.checks import geometry
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.models import Permit
from permits.office.services import reviewing
from tests.permits.office import DENIED, PLATES, REFERRED, SYSTEM, bridge, open_office, overriding

MARKUP = '<b>Soja</b> & <img src="/nowhere.png"/>'


@pytest.fixture
def agency(db):
    return open_office()


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def overridden(agency, *conditions):
    request = agency.evaluated(REFERRED, cargo=MARKUP)
    return reviewing.issue(by=agency.engineer, request=request, conditions=conditions, **overriding(request)).permit


def page(client, name, *args, **query):
    return client.get(reverse(name, args=args), query, headers={"accept-language": "en"})


def test_the_permit_holds_its_face_and_every_condition(agency):
    long_text = "Wait for the inspector.\n" * 80
    permit = overridden(agency, {"bridge": "UNKNOWN", "text": long_text}, {"bridge": "", "text": "Call a day ahead."})
    text = text_of(permit_pdf(permit))
    for expected in (
        *(f"AET {permit.number}", permit.verify_url, f"Valid from {permit.valid_from} to {permit.valid_until}"),
        *("Carrier Ltda", "12.ABC.345/01DE-35", MARKUP[:16], *PLATES, "74 t", "Itinerary: 9 km", "TS-001 km 35"),
        *("Call a day ahead.", "from dawn to sunset", "no digital signature"),
    ):
        assert expected in text
    assert text.count("Wait for the inspector.") == 80
    with translation.override("pt-br"):
        assert "25 × 2,6 × 4,4 m" in text_of(permit_pdf(permit))
    reviewing.revoke(by=agency.engineer, permit=permit, reason="Fraud")
    assert "REVOKED" in text_of(permit_pdf(Permit.objects.get())) and "REVOKED" not in text


def certificate(settings, tmp_path, *, days_left):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Synthetic agency")])
    usage = x509.KeyUsage(True, True, *[False] * 7)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1).not_valid_before(now - timedelta(9))
    made = builder.not_valid_after(now + timedelta(days_left)).add_extension(usage, True).sign(key, hashes.SHA256())
    locked = serialization.BestAvailableEncryption("senha é".encode())
    (tmp_path / "agency.p12").write_bytes(pkcs12.serialize_key_and_certificates(b"a", key, made, None, locked))
    settings.SIGNING_CERTIFICATE, settings.SIGNING_PASSWORD = str(tmp_path / "agency.p12"), "senha é"
    return list(load_certs_from_pemder_data(made.public_bytes(serialization.Encoding.PEM)))


def test_the_permit_is_signed_only_with_a_usable_certificate(agency, settings, tmp_path, client):
    permit = agency.permit()
    assert "no digital signature" in text_of(permit_pdf(permit))
    roots = certificate(settings, tmp_path, days_left=9)
    client.force_login(agency.carrier)

    def status(pdf):
        (signature,) = PdfFileReader(BytesIO(pdf)).embedded_signatures
        assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"
        return validate_pdf_signature(signature, ValidationContext(trust_roots=roots))

    pdf = permit_pdf(permit)
    assert status(pdf).bottom_line and check_certificate() == [] and "digitally signed" in text_of(pdf)
    assert not status(pdf.replace(b"AET 20", b"AET 30", 1)).intact
    for spoil in (
        lambda: setattr(settings, "SIGNING_PASSWORD", "wrong"),
        lambda: certificate(settings, tmp_path, days_left=-1),
        lambda: (tmp_path / "agency.p12").unlink(),
    ):
        spoil()
        assert [warning.id for warning in check_certificate()] == ["permits.W001"]
        for name in ("permit-pdf", "api-permit-pdf"):
            refused = page(client, name, permit.number)
            assert refused.status_code == 503 and "The permit itself stands" in refused.text
            assert "agency.p12" not in refused.text


def test_the_justification_of_a_denial_gives_every_finding_as_it_stood(agency, client):
    evaluation = agency.evaluated("TS-001:0-32").evaluation
    update_bridge(bridge("WEAK"), changes={"posted_limit_t": 30}, author=SYSTEM)
    client.force_login(agency.carrier)
    html, text = page(client, "justification", evaluation.pk).text, text_of(justification_pdf(evaluation))
    for medium in (html, text):
        assert "The posted limit is 60 t, and the vehicle weighs 74 t." in medium
        assert all(word in medium for word in ("GOOD", "NEXT", "Front axle at", "CONTRAN 882/2021", "up to 60 t"))
    assert html.count("Clearance and width") == len(evaluation.result["bridges"]) == 3


def test_the_justification_prints_every_recorded_field(agency):
    recorded = {"footway_width_m": 0.5, "stiffness": [[0, 1], [5, 2.5]], "prestressed": False, "fill_depth_m": 0.4}
    update_bridge(bridge("GOOD"), changes=recorded, author=SYSTEM)
    text = text_of(justification_pdf(agency.evaluated("TS-001:0-32").evaluation))
    for fact in ("footway width 0.5 m", "relative stiffness 0: 1 / 5: 2.5", "prestressed no", "depth of fill 0.4 m"):
        assert fact in text


def test_the_justification_prints_a_rating_and_the_basis(agency):
    rating = {"vehicle": "HS20", "factor": 0.5, "level": "operating", "method": "load_factor", "source": MARKUP}
    update_bridge(bridge("GOOD"), changes={"ratings": [rating]}, author=SYSTEM)
    text = text_of(justification_pdf(agency.evaluated("TS-001:0-32").evaluation))
    assert f"Load rating: HS20 × 0.5, Operating level, Load factor method, {MARKUP}." in text
    assert "Basis: the load rating." in text and "Basis: the design load." in text


def test_an_override_is_on_the_justification_and_documents_are_the_carriers_own(agency, client):
    permit = overridden(agency)
    routes = (("permit-pdf", permit.number), ("justification-pdf", permit.decision.evaluation_id))
    client.force_login(agency.rival)
    assert [page(client, *route).status_code for route in routes] == [404, 404]
    client.force_login(agency.carrier)
    assert "Checked against the drawings" in text_of(page(client, *routes[1]).content)


def test_anyone_with_the_code_sees_todays_status_and_nothing_private(agency, client):
    agency.carrier.carrier.tax_id = "52998224725"
    agency.carrier.carrier.save()
    permit = overridden(agency, {"bridge": "UNKNOWN", "text": "Keep left."})
    response = page(client, "verify", grouped(permit.code).lower())
    assert "no-store" in response["Cache-Control"] and "<h1>Valid</h1>" in response.text
    assert all(word in response.text for word in (*PLATES, "Keep left.", "***.982.247-**", "&lt;b&gt;Soja"))
    assert not any(word in response.text for word in ("529.982", "example.com", "drawings", MARKUP))
    reviewing.revoke(by=agency.engineer, permit=permit, reason="Fraud")
    revoked = page(client, "verify", permit.code).text
    assert "<h1>Revoked</h1>" in revoked and "does not allow travel" in revoked and "Fraud" not in revoked
    assert [page(client, "verify", code).status_code for code in (permit.number, "A" * 20, "ç\0")] == [404] * 3
    assert page(client, "verify-form", code=permit.verify_url).url == f"/verify/{permit.code}"


def test_an_inspector_looks_up_a_plate_in_either_style(agency, client):
    permit = agency.permit()
    client.force_login(agency.inspector)
    assert all(permit.number in page(client, "plate-lookup", plate=plate).text for plate in ("jkl-1234", "JKL1C34"))
    assert "no permit that is valid today" in page(client, "plate-lookup", plate="ZZZ9Z99").text
    assert 'aria-invalid="true"' in page(client, "plate-lookup", plate="12").text
    client.force_login(agency.carrier)
    assert page(client, "plate-lookup", plate="JKL1234").status_code == 403


def test_replay_ignores_later_edits_and_reports_a_changed_engine(agency, monkeypatch, request):
    permit, denied = agency.permit(), agency.evaluated(DENIED)
    update_bridge(bridge("GOOD"), changes={"design_class": "TB-12"}, author=SYSTEM)
    request.addfinalizer(assessment._cached_assessment.cache_clear)
    assessment._cached_assessment.cache_clear()
    for number, decision in ((f"AET {permit.year}/{permit.serial}", "issue"), (str(denied.pk), "deny")):
        call_command("replay", number, "--json", stdout=(out := StringIO()))
        result = json.loads(out.getvalue())
        assert (result["same"], result["differences"], result["replayed"]["decision"]) == (True, [], decision)
    assessment._cached_assessment.cache_clear()
    monkeypatch.setattr(geometry, "check_passage", lambda *_: CheckResult.of(Finding("geometry", "deck", Outcome.FAIL)))
    with pytest.raises(SystemExit) as stopped:
        call_command("replay", permit.number, stdout=(out := StringIO()))
    assert stopped.value.code == 1 and "bridges[GOOD].verdict" in out.getvalue()
    assert "another verdict" in out.getvalue()
    for number in ("1999-000001", "abc", "9" * 30, "²"):
        with pytest.raises(InputError, match="no decision to replay"):
            call_command("replay", number)
