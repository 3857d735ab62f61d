import io
import zipfile

from django.core import mail
from django.core.files.base import ContentFile
from django.utils import timezone, translation

from jobs.models import Job
from jobs.running import run_due
from permits.fleets.selectors import Tally, tally_of
from permits.fleets.services import batches, reminders
from permits.models import Batch, FleetVehicle, Permit, Slip
from permits.office.services import drafts, reviewing
from permits.office.services.fleet_files import export_fleet, import_fleet
from tests.permits.fees.tariff import pay, set_tariff
from tests.permits.fleets.examples import add_vehicles, day, imported_permit
from tests.permits.fleets.test_moving_in import api_as
from tests.permits.office import CLEAR, REFERRED, close


def finished(batch):
    run_due()
    return Batch.objects.get(pk=batch.pk)


def requested(office, **values):
    trip = {"cargo": "Soja"} | (values if "area" in values else {"route": CLEAR} | values)
    return finished(batches.request_many(by=office.carrier, vehicles=FleetVehicle.objects.all(), **trip))


def test_each_vehicle_gets_its_own_answer_and_one_e_mail_sums_them_up(office):
    add_vehicles(office.carrier, 1, "2c", "B")
    add_vehicles(office.carrier, 2, letter="C", axle_loads_t=[6] + [14] * 8)
    add_vehicles(office.rival, 1, letter="R")
    batch = requested(office)
    counts = {"issued": 1, "referred": 0, "denied": 2, "not_required": 1, "withdrawn": 0, "not_filed": 0}
    counts["awaiting_payment"] = 0
    assert tally_of(batch) == Tally(total=4, waiting=0, **counts)
    (message,) = mail.outbox
    assert "Permits issued: 1; Requests denied: 2" in message.subject
    assert "C 01 (FCA0001)" in message.body

    # What staff decide later is news of its own.
    referred = requested(office, route=REFERRED).requests.get(vehicle=office.vehicle)
    reviewing.deny(by=office.engineer, request=referred, reason="No record")
    run_due()
    assert (len(mail.outbox), "No record" in mail.outbox[2].body) == (3, True)


def test_renewing_routes_and_networks_acts_once_for_each_permit(office):
    add_vehicles(office.carrier, 2)
    requested(office, ends_on=day(10))
    requested(office, area={"roads": ["TS-002"]}, ends_on=day(10))
    office.permit(ends_on=day(100))
    first, second = Permit.objects.order_by("pk")[:2]
    drafts.copy(by=office.carrier, request=first.request, purpose="renew")
    reviewing.revoke(by=office.analyst, permit=second, reason="Fraud")
    api = api_as(office.carrier)
    numbers = [one["number"] for one in api.get("/api/v1/permits/?ends_within_days=10").json()["results"]]
    assert api_as(office.rival).post("/api/v1/batches/renew/", {"permits": numbers}).status_code == 400

    # Two colleagues, before a worker has seen either.
    ids = [api.post("/api/v1/batches/renew/", {"permits": numbers}).json()["id"] for _colleague in range(2)]
    run_due()
    counts = [api.get(f"/api/v1/batches/{pk}/").json()["counts"] for pk in ids]
    assert [(count["issued"], count["not_filed"]) for count in counts] == [(4, 2), (0, 6)]
    renewals = Permit.objects.filter(request__batch=ids[0])
    assert (
        sorted((bool(one.request.area), one.valid_from) for one in renewals)
        == [(False, day(11))] + [(True, day(11))] * 3
    )
    assert api.get("/api/v1/permits/?ends_within_days=10&renewal=none").json()["count"] == 1

    response = api.get(f"/api/v1/permit-archive/?batch={ids[0]}&q=JKL-1234")
    archive = zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content)))
    assert [archive.read(name)[:4] for name in archive.namelist() if name.startswith("TST1D23-AET-")] == [b"%PDF"] * 2
    assert archive.read("AET.csv").count(b"/driver/") == 2


def test_one_slip_pays_for_a_batch(office, client):
    set_tariff(office)
    add_vehicles(office.carrier, 1)
    apart = office.evaluated()
    mail.outbox.clear()
    batch = requested(office)
    assert [message.subject.split(". ")[1] for message in mail.outbox] == ["Awaiting payment: 2"]
    client.force_login(office.carrier)
    assert 'name="batch"' in client.get(batch.get_absolute_url()).text
    client.post("/slips/join/", {"batch": batch.pk})
    slip = Slip.objects.latest("pk")
    assert slip.amount == 2 * apart.charges.get().amount
    pay(office, slip)
    assert tally_of(finished(batch)).issued == 2


def test_a_filter_that_cannot_be_read_renews_nothing(office, client):
    office.permit()
    client.force_login(office.carrier)
    client.post("/permits/renew/?ends_within_days=soon", {"all": "1"})
    client.post("/permits/renew/", {"id": ["x"]})
    assert not Batch.objects.exists()


def test_renewing_all_revives_no_ended_permit_and_renews_no_renewal(office, client):
    office.permit(ends_on=day(0))
    Permit.objects.filter(pk=office.permit().pk).update(valid_from=day(-9), valid_until=day(-1))
    client.force_login(office.carrier)
    for _press in range(2):
        client.post("/permits/renew/", {"all": "1"})
        run_due()
    assert Permit.objects.count() == 3
    assert ">Not ended<" in client.get("/permits/", headers={"Accept-Language": "en"}).text


def test_an_item_that_keeps_breaking_is_set_aside(office):
    add_vehicles(office.carrier, 1)
    batch = batches.request_many(by=office.carrier, vehicles=FleetVehicle.objects.all(), route=CLEAR, cargo="Soja")
    Job.objects.update(attempts=5)
    run_due()
    Job.objects.update(due_at=timezone.now())
    tally = tally_of(finished(batch))
    assert (tally.not_filed, tally.issued) == (1, 1)


def test_a_closure_sends_one_digest_and_a_failed_sending_loses_none(office, settings):
    add_vehicles(office.carrier, 10)
    requested(office)
    mail.outbox.clear()
    working = settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND = "missing.Backend"
    close("NEXT")
    run_due()
    settings.EMAIL_BACKEND = working
    Job.objects.update(due_at=timezone.now())
    run_due()
    (digest,) = mail.outbox
    assert digest.subject == "11 notices: Permit suspended"
    assert digest.body.count("Closed to traffic") == digest.body.count("Do not travel") == 1
    assert all(permit.number in digest.body for permit in Permit.objects.all())


def test_one_reminder_lists_the_permits_that_end_soon_and_have_no_renewal(office):
    soon, week_later, later, renewed, short = (office.permit(ends_on=day(days)) for days in (30, 36, 60, 30, 5))
    for permit in (soon, renewed):
        type(permit.request).objects.filter(pk=permit.request_id).update(starts_on=day(-100))
    drafts.submit(by=office.carrier, request=drafts.copy(by=office.carrier, request=renewed.request, purpose="renew"))
    imported_permit("77/A")
    run_due()
    mail.outbox.clear()
    for _day in range(2):
        reminders.enqueue_reminders()
        run_due()
    (reminder,) = mail.outbox
    listed = [permit.number in reminder.body for permit in (soon, week_later, later, renewed, short)]
    assert (listed, "77/A" in reminder.body) == ([True, True, False, False, False], True)


def test_the_spreadsheet_takes_the_pages_labels_and_opens_in_brazilian_excel(office):
    sheet = """Nome;Modelo;Placas;Tipo de carga;Altura (m)
Um;Rodotrem RT 74/25;AAA1A11+BBB2B22+CCC3C33+DDD4D44;Carga geral;4,3
Dois;Toco 2C;AAA-1011;Carga geral;
Três;Carreta 2S2;EEE5E55+EE55;;
"""
    report = import_fleet(by=office.rival, file=ContentFile(sheet.encode()))
    causes = {problem.row: problem.message for problem in report.problems}
    assert (report.created, report.rejected, sorted(causes)) == (2, 1, [3, 4])
    assert "AAA1011" in causes[3] and "'Um'" in causes[3] and "'EE55'" in causes[4]
    with translation.override("pt-br"):
        exported = export_fleet(FleetVehicle.objects.visible_to(office.rival))
    assert exported.startswith(b"\xef\xbb\xbfname;plates;")
    assert b";4,3;" in exported
    assert import_fleet(by=office.rival, file=ContentFile(exported)).unchanged == 2
