from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from permits.documents.presentation.files import permit_pdf
from permits.letterheads import services
from permits.models import Letterhead
from permits.office.selectors.integrity import faults
from permits.office.services.locking import Conflict
from tests.permits.documents.test_documents import MARKUP, page, text_of

WORDS = {
    "name": "Órgão Sintético",
    "legal_basis": "Synthetic order 1/2026",
    "conditions": f"Carry a warning sign\r\n{MARKUP}",
    "signatory": "Synthetic signatory",
    "signatory_title": "Director",
    "contact": "aet@example.com",
}


def crest():
    Image.new("RGB", (900, 600), "green").save(picture := BytesIO(), "JPEG")
    return SimpleUploadedFile("crest.jpg", picture.getvalue())


def crest_sizes(pdf):
    return [image.image.size for image in PdfReader(BytesIO(pdf)).pages[0].images]


def test_each_permit_prints_the_letterhead_that_it_was_issued_on(office, client, settings):
    settings.AGENCY_NAME = "Former name"
    plain = office.permit()
    settings.AGENCY_NAME = "Changed since"
    client.force_login(office.administrator)
    assert client.post("/api/v1/letterheads/", WORDS | {"crest": crest()}).status_code == 201
    first = office.permit()
    services.publish(by=office.administrator, letterhead=services.draft(name="Renamed"), based_on=1)
    with pytest.raises(Conflict, match="Version 2"):
        services.publish(by=office.administrator, letterhead=services.draft(name="Other"), based_on=1)

    before, then, now = (permit_pdf(permit) for permit in (plain, first, office.permit()))
    assert "Former name" in text_of(before) and "Sintético" not in text_of(before)
    assert all(line in text_of(then) for text in WORDS.values() for line in text.splitlines())
    assert "brazil" not in text_of(then) and "Renamed" not in text_of(then)
    assert "Renamed" in text_of(now) and "warning sign" not in text_of(now)
    assert [crest_sizes(pdf) for pdf in (before, then, now)] == [[], [(400, 267)], [(400, 267)]]
    assert "Carry a warning sign" in page(client, "verify", first.code).text
    assert list(faults()) == []


def test_a_sample_saves_nothing(office, client):
    client.force_login(office.administrator)
    sent = WORDS | {"crest": crest(), "based_on": 0, "sample": "yes"}
    sample = client.post("/letterhead/", sent, headers={"accept-language": "en"}).content
    assert "SAMPLE" in text_of(sample) and WORDS["legal_basis"] in text_of(sample) and crest_sizes(sample)
    assert not Letterhead.objects.exists()


def test_text_outside_the_font_is_refused_or_spelt_out(office):
    with pytest.raises(ValidationError, match=r"橋 \(U\+6A4B\)"):
        services.draft(name="Agency", conditions="Mind the 橋")
    with pytest.raises(ValidationError, match="PNG or JPEG"):
        services.draft(name="Agency", crest=BytesIO(b"<svg/>"))
    assert "Ação [U+6A4B] [U+1F69B]" in text_of(permit_pdf(office.permit(cargo="Ac\u0327a\u0303o 橋 🚛")))
