"""Many permits' PDFs as one ZIP file, sent as it is written so that the browser shows its progress."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from analysis import InputError
from inventory.errors import explain
from jobs.errands import UnfinishedError
from permits.documents.presentation.files import permit_pdf
from permits.models import Permit
from permits.office.services.spreadsheets import csv_file
from permits.wording.formatting import local_date

MOST_PERMITS = 500


class _Outlet(io.RawIOBase):
    """A stream that cannot seek, and keeps what is written only until it is taken."""

    def __init__(self) -> None:
        self._written = bytearray()

    def write(self, data: Any) -> int:
        self._written += data
        return len(data)

    def take(self) -> bytes:
        taken = bytes(self._written)
        self._written.clear()
        return taken


def download(permits: QuerySet[Permit]) -> StreamingHttpResponse:
    """The caller has checked who may have them."""
    ids = list(permits.order_by("pk").values_list("pk", flat=True)[: MOST_PERMITS + 1])
    if not 1 <= len(ids) <= MOST_PERMITS:
        raise InputError("Choose at least one, and at most {most}.", most=MOST_PERMITS)
    headers = {"Content-Disposition": 'attachment; filename="AET.zip"'}
    return StreamingHttpResponse(_chunks(ids, translation.get_language()), "application/zip", headers=headers)


def _chunks(ids: list[int], language: str | None) -> Iterator[bytes]:
    """Beside the PDFs, a table gives each driver's link. It also says why any PDF is missing."""
    outlet = _Outlet()
    with zipfile.ZipFile(outlet, "w") as archive:
        rows = []
        for pk in ids:
            # The view has returned, so its language is no longer the active one.
            with translation.override(language):
                rows.append(_add(archive, Permit.objects.get(pk=pk)))
            yield outlet.take()
        with translation.override(language):
            headers = ["AET", _("Plates"), _("First day"), _("Last day"), _("Status"), _("Driver's page"), _("File")]
            archive.writestr("AET.csv", csv_file([headers, *rows]))
    yield outlet.take()


def _add(archive: zipfile.ZipFile, permit: Permit) -> list[str]:
    """Write the permit's PDF, and give its row of the table."""
    plates = permit.request.plates
    file = f"{plates[0]}-AET-{permit.number}.pdf"
    try:
        archive.writestr(file, permit_pdf(permit))
    except InputError as error:
        file = explain(error)
    except UnfinishedError:
        file = _("The service is unavailable. Try again shortly.")
    link = settings.SITE_URL + reverse("driver", args=[permit.code])
    days = [local_date(permit.valid_from), local_date(permit.last_day)]
    return [f"AET {permit}", " + ".join(plates), *days, str(permit.status.label), link, file]
