import io
import json

import pytest
from django.core.management import call_command
from rest_framework.test import APIClient

from accounts.models import AuditEntry, Carrier
from analysis import InputError
from jobs.running import run_due
from permits.documents.selectors import standings_for_plate
from permits.fleets.services import batches
from permits.models import ImportedPermit, PermitRequest
from permits.moving_in.services import revoke
from permits.validity.standing import Spot
from tests.permits.fleets.examples import HEADER, day, imported, imported_permit, row
from tests.permits.office import CLEAR, DENIED, PLATES, close


def api_as(user):
    client = APIClient(HTTP_ACCEPT_LANGUAGE="en")
    client.force_authenticate(user)
    return client


def renewed(office):
    batch = batches.renew_imported(by=office.carrier, permits=ImportedPermit.objects.all())
    run_due()
    batch.refresh_from_db()
    return batch


def test_the_command_imports_once_and_names_each_bad_row(office, tmp_path):
    rows = [row("1"), row("1"), row("1", last=21), row("2", plates=["ABC1D23", "12345"]), row("3", route="XX-9:0-1")]
    rows += [row("4", last=-1), row("5", tax_id="11222333000180"), row("6", first=30), row("7", tax_id="191")]
    path = tmp_path / "permits.csv"
    path.write_text(HEADER + "".join(rows))

    def run(*flags):
        call_command("import_permits", str(path), "--json", *flags, stdout=(out := io.StringIO()))
        return json.loads(out.getvalue())

    assert (run("--dry-run")["created"], ImportedPermit.objects.count()) == (2, 0)
    report = run()
    assert [report[key] for key in ("created", "duplicates", "rejected")] == [2, 1, 6]
    causes = {problem["row"]: problem["message"] for problem in report["problems"]}
    assert sorted(causes) == [4, 5, 6, 7, 8, 9]
    assert "'12345'" in causes[5]
    before = (list(ImportedPermit.objects.values()), AuditEntry.objects.count())
    assert (run()["unchanged"], list(ImportedPermit.objects.values()), AuditEntry.objects.count()) == (2, *before)
    assert ImportedPermit.objects.get(number="1").valid_until == day(20)

    assert imported(row("1", conditions="Escort")).updated == 1
    path.write_text(HEADER.replace(";conditions", "") + row("1").replace(";\n", "\n"))
    assert run()["unchanged"] == 1
    assert imported(row("1", last=-1)).updated == 1
    assert imported(row("1", tax_id="11222333000181")).rejected == 1
    path.write_text("number,plates\n1,ABC1D23\n")
    with pytest.raises(InputError, match="carrier, tax_id, route"):
        run()


def test_the_roadside_claims_no_check_and_tells_of_closures(office, client):
    permit = imported_permit(route="TS-001:0-30", conditions="Só de dia")

    def answer(km=None):
        return standings_for_plate("JKL1C34", None if km is None else Spot("TS-001", km))[0].answer

    assert [answer(), answer(5), answer(38)] == ["issued_elsewhere", "issued_elsewhere", "off_route"]
    found = api_as(office.inspector).get(f"/api/v1/plates/{PLATES[0]}/").json()["results"][0]
    assert (found["number"], found["issued_elsewhere"], found["may_travel"]) == ("77/A", True, True)
    assert found["notes"][0] == "Só de dia"
    assert "to compare with the vehicle: 60 t gross" in found["notes"][1]

    close("GOOD", applies_to="escorted")
    close("NEXT", starts_on=day(0), ends_on=day(1))
    assert [answer(), answer(15), answer(5)] == ["closed_today", "closed_here", "issued_elsewhere"]
    client.force_login(office.inspector)
    page = client.get("/plates/", {"plate": PLATES[0]}, headers={"Accept-Language": "en"}).text
    assert all(text in page for text in ("never checked here", "Closed to traffic", "It applies to: Escorted loads"))

    revoke(by=office.analyst, permit=permit, reason="Cancelled by its issuer")
    assert (imported(row(route="TS-001:0-30")).updated, answer()) == (1, "revoked")


def test_a_renewal_is_checked_in_full_and_keeps_the_conditions(office):
    imported(row("1", conditions="Só de dia"), row("2", route=DENIED), row("3", plates=["AAA1A11"]))
    imported(row("4", tax_id="11222333000181"))
    batch = renewed(office)
    issued, denied = batch.requests.order_by("pk")
    assert (len(batch.items), issued.status, denied.status) == (3, "issued", "denied")
    permit = issued.permits.get()
    assert (permit.valid_from, permit.decision.conditions) == (day(21), [{"bridge": "", "text": "Só de dia"}])
    assert "AAA1A11" in batch.refusals[0]["cause"]
    assert [request.renews_imported.number for request in renewed(office).requests.all()] == ["2"]
    revoke(by=office.analyst, permit=issued.renews_imported, reason="Forged")
    assert issued.permits.get().status == "revoked"


def test_staff_file_for_a_carrier_and_the_record_says_who(office, client):
    staff = api_as(office.analyst)
    trip = {"route": CLEAR, "cargo": "Soja"}
    assert (
        staff.post("/api/v1/filings/", trip | {"tax_id": "11222333000181", "vehicle": office.vehicle.pk}).status_code
        == 400
    )
    filed = staff.post("/api/v1/filings/", trip | {"tax_id": "12ABC34501DE35", "vehicle": office.vehicle.pk}).json()
    run_due()
    seen = api_as(office.carrier).get(f"/api/v1/requests/{filed['id']}/").json()
    assert (seen["status"], seen["filed_by"]) == ("issued", "analyst")
    assert AuditEntry.objects.get(event="request_submitted").actor == office.analyst

    # A holder with no account, and no saved vehicle.
    permit = imported_permit(tax_id="111.444.777-35")
    client.force_login(office.analyst)
    url = f"/permits/imported/{permit.pk}/renew/"
    initial = client.get(url).context["form"].initial
    typed = initial | {"model": "rt-74-25", "cargo": "Soja", "kind": "period", "height_m": "4,3"}
    assert client.post(url, typed | {"route": "XX-1:0-1"}).status_code == 200
    assert not Carrier.objects.filter(tax_id="11144477735").exists()
    assert client.post(url, typed).status_code == 302
    request = PermitRequest.objects.get(renews_imported=permit)
    assert (request.carrier.tax_id, request.plates, request.spec["height_m"]) == ("11144477735", list(PLATES), 4.3)
    assert client.post(url, typed).context["form"].errors
