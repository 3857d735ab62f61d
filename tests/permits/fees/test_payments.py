"""Money counts once, and all of it is accounted for."""

from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from pixcanvas import parse_pix
from pypdf import PdfReader

from permits.fees.presentation.pix import code_of
from permits.fees.selectors import reconciliation
from permits.fees.services import payments, slips
from permits.models import Payment, Permit
from permits.models.issued import agency_today
from permits.office.services import correspondence
from permits.office.services.locking import Conflict
from tests.permits.fees.tariff import PIX_KEY, fresh, pay
from tests.permits.office import settled

TRANSFER = "E12345678202603021200abcdefghij1"


def ofx(*credits):
    lines = [
        f"<STMTTRN><DTPOSTED>{agency_today():%Y%m%d}<TRNAMT>{amount}<FITID>{number}<MEMO>{text}"
        for number, (amount, text) in enumerate(credits)
    ]
    return f"<OFX>{''.join(lines)}</OFX>".encode()


def table(*credits):
    return ("Data;Valor;Texto\n" + "".join(f"{agency_today()};{amount};{text}\n" for amount, text in credits)).encode()


def imported(office, content):
    counts = payments.import_statement(by=office.analyst, content=content)
    return counts["matched"], counts["unmatched"], counts["known"]


def totals():
    found = reconciliation(agency_today(), agency_today()).totals
    assert found["net"] == found["fees_paid"] + found["unmatched"] + found["part_paid"] + found["to_refund"]
    return {name: str(amount) for name, amount in found.items() if amount}


def owing(office):
    request = office.evaluated("TS-001:0-3")
    return request, request.charges.get().slip


def test_one_payment_counts_once_by_every_road_and_a_real_second_one_is_owed_back(charging):
    request, slip = owing(charging)
    line = ("91.48", f"PIX RECEBIDO {slip.reference.lower()}")
    for _ in range(2):
        pay(charging, slip, "91.48")
        pay(charging, slip, "91.48", identifier=TRANSFER, source="api")
        assert imported(charging, ofx(line)) == imported(charging, table(line)) == (0, 0, 1)
    assert (settled(request).status, Permit.objects.count(), Payment.objects.count()) == ("issued", 1, 1)
    with pytest.raises(Conflict, match="another amount"):
        pay(charging, slip, "9.14", identifier=TRANSFER, source="api")

    assert imported(charging, table(line, line)) == (1, 0, 1)
    assert imported(charging, ofx(line, line)) == (0, 0, 2)
    assert totals() == {"received": "182.96", "net": "182.96", "fees_paid": "91.48", "to_refund": "91.48"}


def test_lines_with_no_reference_are_matched_by_staff_or_set_aside(charging):
    (_, by_hand), (waiting, slip) = owing(charging), owing(charging)
    confirmed = pay(charging, by_hand)
    statement = ofx(("91.48", "PIX A"), ("91.48", "PIX B"), ("500.00", "Rent"))
    assert imported(charging, statement) == (0, 3, 0)
    first, second, rent = Payment.objects.filter(slip=None)
    assert payments.match(by=charging.analyst, payment=first, slip=by_hand) == confirmed
    payments.match(by=charging.analyst, payment=second, slip=slip)
    payments.set_aside(by=charging.analyst, payment=rent, reason="No fee")
    assert imported(charging, statement) == (0, 0, 3)
    assert settled(waiting).status == "issued"
    assert totals() == {"received": "182.96", "net": "182.96", "fees_paid": "182.96"}
    with pytest.raises(Conflict, match=r"Only R\$ 0.00"):
        payments.match(by=charging.analyst, payment=second, slip=by_hand)


def test_too_little_then_too_much_then_a_refund(charging):
    request, slip = owing(charging)
    pay(charging, slip, "91.47")
    assert settled(request).status == "awaiting_payment" and totals()["part_paid"] == "91.47"
    read = parse_pix(code_of(fresh(slip)))
    assert (read.pix_key, read.txid, read.amount) == (PIX_KEY, slip.reference, Decimal("0.01"))
    payment = pay(charging, slip, "10.00")
    assert (settled(request).status, code_of(fresh(slip))) == ("issued", "")

    back = {"payment": payment, "refunded_on": agency_today(), "reason": "Overpaid"}
    with pytest.raises(PermissionDenied):
        payments.refund(by=charging.analyst, amount=Decimal("9.99"), **back)
    with pytest.raises(Conflict, match=r"Only R\$ 9.99"):
        payments.refund(by=charging.administrator, amount=Decimal("10.00"), **back)
    payments.refund(by=charging.administrator, amount=Decimal("9.99"), **back)
    assert totals() == {"received": "101.47", "refunded": "9.99", "net": "91.48", "fees_paid": "91.48"}
    slips.waive(by=charging.administrator, charge=request.charges.get(), reason="Charged in error")
    assert (totals()["to_refund"], totals()["waived"], settled(request).status) == ("91.48", "91.48", "issued")


def test_one_slip_for_many_follows_what_happens_to_each(charging):
    requests, singles = zip(*(owing(charging) for _ in range(4)), strict=True)
    joint = slips.put_on_one_slip(by=charging.carrier, requests=requests)
    assert (joint.amount, slips.put_on_one_slip(by=charging.carrier, requests=requests)) == (Decimal("365.92"), joint)
    assert (fresh(singles[0]).status, code_of(fresh(singles[0]))) == ("replaced", "")
    with pytest.raises(Conflict):
        slips.put_on_one_slip(by=charging.rival, requests=requests)

    pay(charging, singles[0], "91.48")
    correspondence.withdraw(by=charging.carrier, request=requests[1])
    assert parse_pix(code_of(fresh(joint))).amount == Decimal("182.96")
    pay(charging, joint, "365.92")
    assert [settled(request).status for request in requests] == ["issued", "withdrawn", "issued", "issued"]
    assert totals() == {"received": "457.40", "net": "457.40", "fees_paid": "274.44", "to_refund": "182.96"}


def test_through_the_api_with_only_the_statuses_that_released_clients_know(charging, client):
    def call(user, path, body=None):
        client.force_login(user)
        if body is None:
            return client.get(f"/api/v1/{path}", headers={"accept-language": "en"})
        return client.post(f"/api/v1/{path}", body, "application/json")

    carrier, analyst = charging.carrier, charging.analyst
    assert call(carrier, f"requests/{charging.draft().pk}/preview/", {}).json()["fee"]["amount"] == "91.48"
    request, slip = owing(charging)
    shown = call(carrier, f"requests/{request.pk}/").json()
    assert (shown["status"], shown["awaits_payment"], shown["progress"]) == ("in_review", True, None)
    for status in ("in_review", "awaiting_payment"):
        assert [row["id"] for row in call(carrier, f"requests/?status={status}").json()["results"]] == [request.pk]
    code = call(carrier, f"slips/{shown['charges'][0]['slip']}/").json()["pix_code"]
    assert code in PdfReader(BytesIO(call(carrier, f"slips/{slip}/pdf/").content)).pages[0].extract_text()

    body = {"slip": slip.reference, "amount": "91.48", "paid_on": str(agency_today()), "identifier": TRANSFER}
    assert [call(analyst, "payments/", body).status_code for _ in range(2)] == [201, 200]
    statement = SimpleUploadedFile("x.ofx", ofx(("91.48", TRANSFER), ("1.00", "=1+1")))
    assert client.post("/api/v1/payments/statement/", {"file": statement}).json()["known"] == 1
    assert call(analyst, "reconciliation/").json()["totals"]["received"] == "92.48"
    ledger = client.get("/payments/?csv=yes", headers={"accept-language": "pt-br"}).content.decode("utf-8-sig")
    assert ";91,48;" in ledger and ";=" not in ledger

    receipt = PdfReader(BytesIO(call(carrier, f"slips/{slip}/pdf/").content)).pages[0].extract_text()
    assert f"Receipt {slip}" in receipt and TRANSFER in receipt and "br.gov.bcb.pix" not in receipt
    refused = call(carrier, f"permits/{settled(request).permits.get()}/add-spare/", {"position": 2, "plate": "ABC1234"})
    assert (refused.status_code, refused.json()["error"]["code"]) == (402, "payment_required")
