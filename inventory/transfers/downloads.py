"""The files that pages and the API both send."""

from collections.abc import Callable
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404
from django.utils import timezone

from inventory.access import is_staff
from inventory.exporters import everything
from inventory.exporters.bridges import FORMATS, export_bridges
from inventory.filters import filtered_bridges
from inventory.models import ImportJob
from inventory.transfers.services import rejected_path


def export_response(request: Any, ending: str) -> FileResponse:
    """The bridges that the list's filters select; or, as a zip for staff, the whole cadastre."""
    if ending == everything.ENDING:
        if not is_staff(request.user):
            raise PermissionDenied
        return _download(everything.export_everything, "cadastre", ending, everything.CONTENT_TYPE)
    if ending not in FORMATS:
        raise Http404
    bridges = filtered_bridges(request.GET)
    write = partial(export_bridges, ending=ending, bridges=bridges, for_staff=is_staff(request.user))
    return _download(write, "bridges", ending, FORMATS[ending][0])


def _download(write: Callable[[IO[bytes]], None], stem: str, ending: str, content_type: str) -> FileResponse:
    stream = TemporaryFile()  # noqa: SIM115 (the response closes it)
    write(stream)
    stream.seek(0)
    name = f"{stem}-{timezone.localdate()}.{ending}"
    return FileResponse(stream, as_attachment=True, filename=name, content_type=content_type)


def rejected_response(job: ImportJob) -> FileResponse:
    if not job.report or not rejected_path(job).exists():
        raise Http404
    stream = rejected_path(job).open("rb")
    return FileResponse(stream, as_attachment=True, filename=f"rejected-{job.pk}.csv", content_type=FORMATS["csv"][0])
