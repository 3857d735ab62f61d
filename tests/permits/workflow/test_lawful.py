"""What a regime asks of the office: documents, an escort that somebody has set, and spare trailers."""

from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pypdf import PdfReader
from rest_framework.test import APIClient

from analysis import InputError
from permits.documents.presentation.files import permit_pdf
from permits.engine.vehicles import catalogue
from permits.models import Evaluation, FleetVehicle, Permit, PolicyVersion
from permits.office.selectors.integrity import faults
from permits.office.services import drafts, files, fleet, fleet_files, policy_versions, reviewing, spares
from permits.selectors import current_policy, permit_of, permits_for_plate
from tests.permits.office import PLATES, overriding, pdf, settled

UNITS = [{"plate": plate} for plate in PLATES]
CANE = {"spec": catalogue()["rt-91-30"].as_dict(), "units": UNITS}
WIDE = {"spec": catalogue()["3s3"].as_dict() | {"width_m": 4.45, "cargo": "indivisible"}, "units": UNITS[:2]}
WIDE |= {"kind": "single_trip"}


def publish(office, source):
    return policy_versions.publish(by=office.administrator, source=source, note="For the test")


def printed(permit):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(permit_pdf(permit))).pages).split())


def api(user):
    client = APIClient()
    client.force_authenticate(user)
    return client


def test_words_do_not_stand_for_a_study(office):
    request = office.evaluated(**CANE)
    assert (request.status, request.referral, request.needs_engineer) == ("in_review", "documents", True)
    files.attach(by=office.carrier, request=request, upload=pdf("unnamed.pdf"))
    with pytest.raises(InputError, match="missing: Technical study"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request, "Study attached"))

    files.attach(by=office.carrier, request=request, upload=pdf(), document="technical_study")
    request = settled(request)
    assert (request.status, request.referral) == ("in_review", "findings")
    with pytest.raises(PermissionDenied):
        reviewing.issue(by=office.analyst, request=request, **overriding(request))
    text = printed(reviewing.issue(by=office.engineer, request=request, **overriding(request)).permit)
    assert "60 km/h" in text and "80 km/h" not in text and "CONTRAN 872/2021" in text
    assert list(faults()) == []


def test_a_document_that_nobody_reads_holds_the_permit_only_until_it_arrives(office, client):
    publish(office, '[regimes.combination]\ndocuments = ["registration", "art"]')
    draft = office.draft()
    client.force_login(office.carrier)
    assert "Vehicle registration (CRLV); Engineer" in client.get(draft.get_absolute_url()).text
    client.post(reverse("request-attach", args=[draft.pk]), {"file": pdf(), "document": "registration"})
    request = settled(drafts.submit(by=office.carrier, request=draft))
    assert request.referral == "documents"
    listed = api(office.carrier).get(f"/api/v1/requests/{request.pk}/").json()["documents"]
    assert [(item["name"], item["missing"]) for item in listed] == [("registration", False), ("art", True)]

    address = f"/api/v1/requests/{request.pk}/attach/"
    assert api(office.carrier).post(address, {"file": pdf(), "document": "visa"}, "multipart").status_code == 400
    assert api(office.carrier).post(address, {"file": pdf(), "document": "art"}, "multipart").status_code == 201
    assert settled(request).status == "issued"


def test_only_an_engineer_waives_a_document_and_the_waiver_outlives_an_amendment(office):
    publish(office, '[regimes.combination]\ndocuments = ["art"]')
    request = office.evaluated()
    waiver = {"evaluation": request.evaluation_id, "waivers": {"art": "On file from last year"}}
    with pytest.raises(PermissionDenied):
        reviewing.issue(by=office.analyst, request=request, **waiver)
    permit = reviewing.issue(by=office.engineer, request=request, **waiver).permit
    amended = reviewing.amend(by=office.analyst, permit=permit, evaluation=permit.last_check_id, reason="Fewer days")
    assert [(item["code"], item["role"]) for item in amended.overrides] == [("waived", "engineer")]


def test_the_reviewer_must_set_the_escort(office, client):
    request = office.evaluated(**WIDE)
    assert request.status == "in_review"
    with pytest.raises(ValidationError, match="Set the escort"):
        reviewing.issue(by=office.engineer, request=request, **overriding(request))
    client.force_login(office.analyst)
    form = {"evaluation": request.evaluation_id, "escort": 2, "police": "on", "speed_km_h": 40}
    client.post(reverse("review-detail", args=[request.pk]), form)
    text = printed(permit_of(request))
    assert all(term in text for term in ("required: 2, and a police escort", "40 km/h", "only from dawn to sunset"))


def test_a_trip_ticked_as_escorted_is_not_issued_with_no_escort(office):
    request = office.evaluated(**WIDE, escorted=True)
    with pytest.raises(ValidationError, match="needs an escort"):
        reviewing.issue(by=office.analyst, request=request, evaluation=request.evaluation_id, escort={"vehicles": 0})


def test_the_table_of_escorts_is_edited_on_a_page(office, client):
    publish(office, "# Ours\n[geometry]\nclearance_margin_m = 0.2\n")
    client.force_login(office.administrator)

    def post(based_on, initial, **row):
        counts = {"form-TOTAL_FORMS": 2, "form-INITIAL_FORMS": initial, "form-1-carriageway": "any"}
        fields = {f"form-0-{name}": value for name, value in ({"carriageway": "any"} | row).items()}
        return client.post(reverse("policy-escorts"), {"based_on": based_on, "note": "Escorts", **counts, **fields})

    assert "needs a length, width" in post(1, 0, vehicles=1).text
    assert post(1, 0, width_over_m="3,2", vehicles=1, speed_km_h=50).status_code == 302
    assert "# Ours" in PolicyVersion.objects.first().source and current_policy().geometry.clearance_margin_m == 0.2
    assert "required: 1." in printed(office.permit(**WIDE))
    assert 'value="3.2"' in client.get(reverse("policy-escorts")).text
    assert post(2, 1).status_code == 302
    assert current_policy().escorts == ()


def test_a_spare_trailer_needs_no_new_check_and_is_found_at_the_roadside(office, client):
    permit = office.permit(units=[UNITS[0], UNITS[1] | {"spares": ["RES-1234"]}, *UNITS[2:]])
    checks = Evaluation.objects.count()
    for _ in range(2):
        spares.add_spare(by=office.carrier, permit=permit, position=4, plate="res 2a22")
    spares.add_spare(by=office.carrier, permit=permit, position=4, plate="RES1234")
    assert [list(permits_for_plate(plate)) for plate in ("RES1C34", "RES2A22")] == [[permit], [permit]]
    permit = settled(permit)
    assert (Evaluation.objects.count(), permit.status) == (checks, "valid")
    assert "In place of unit 4: RES2A22, RES1234" in printed(permit)
    assert "RES2A22" in client.get(f"/verify/{permit.code}").text

    renewal = drafts.copy(by=office.carrier, request=permit.request, purpose="renew")
    assert renewal.units[3]["spares"] == ["RES2A22", "RES1234"]
    amended = reviewing.amend(by=office.analyst, permit=permit, evaluation=permit.last_check_id, reason="Again").permit
    address = f"/api/v1/permits/{amended.number}/remove-spare/"
    assert api(office.rival).post(address, {"position": 4, "plate": "RES2A22"}).status_code == 404
    assert api(office.carrier).post(address, {"position": 4, "plate": "RES2A22"}).json()["units"][3]["spares"] == [
        "RES1234"
    ]
    assert amended not in permits_for_plate("RES2A22")
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("position", "plate", "cause"),
    [
        (1, "RES1A11", "towed unit"),
        (5, "RES1A11", "towed unit"),
        (2, PLATES[0], "same plate"),
        (3, "RES2A22", "allows 1"),
    ],
)
def test_spares_are_for_towed_units_and_within_the_limit(office, position, plate, cause):
    publish(office, "[office]\nspare_plates = 1")
    permit = spares.add_spare(by=office.carrier, permit=office.permit(), position=2, plate="RES0A00")
    with pytest.raises(InputError, match=cause):
        spares.add_spare(by=office.carrier, permit=permit, position=position, plate=plate)
    assert [unit["spares"] for unit in Permit.objects.get().units] == [[], ["RES0A00"], [], []]


def test_heavy_haul_and_spares_survive_the_fleet_s_spreadsheet(office):
    spec = catalogue()["modular-148"].as_dict() | {"fuel": "gas", "load_rear_overhang_m": 1}
    spec |= {"tractors": [{"first_axle": 1, "last_axle": 3, "cmt_t": 150.5}], "empty_axle_loads_t": [3] * 13}
    units = [UNITS[0], UNITS[1] | {"spares": ["RES1A11", "RES2222"]}]
    saved = fleet.save_vehicle(by=office.carrier, name="Linha", spec=spec, units=units)
    exported = fleet_files.export_fleet([saved])
    saved.delete()
    labelled = exported.replace(b"modular", b"Linha de eixos").replace(b"hydraulic", "Hidráulica".encode())
    fleet_files.import_fleet(by=office.carrier, file=SimpleUploadedFile("fleet.csv", labelled))
    again = FleetVehicle.objects.get(name="Linha")
    assert again.units == saved.units
    assert {key: again.spec[key] for key in saved.spec if key != "spacings_assumed"}.items() <= saved.spec.items()
