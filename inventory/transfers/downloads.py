"""The files that pages and the API both send."""

from tempfile import TemporaryFile
from typing import Any

from django.http import FileResponse, Http404
from django.utils import timezone

from inventory.access import is_staff
from inventory.exporters.bridges import FORMATS, export_bridges
from inventory.filters import filtered_bridges
from inventory.models import ImportJob
from inventory.transfers.services import rejected_path


def export_response(request: Any, ending: str) -> FileResponse:
    """The bridges that the list's filters select."""
    if ending not in FORMATS:
        raise Http404
    bridges = filtered_bridges(request.GET)
    stream = TemporaryFile()  # noqa: SIM115 (the response closes it)
    export_bridges(stream, ending, bridges, for_staff=is_staff(request.user))
    stream.seek(0)
    name = f"bridges-{timezone.localdate()}.{ending}"
    return FileResponse(stream, as_attachment=True, filename=name, content_type=FORMATS[ending][0])


def rejected_response(job: ImportJob) -> FileResponse:
    if not job.report or not rejected_path(job).exists():
        raise Http404
    stream = rejected_path(job).open("rb")
    return FileResponse(stream, as_attachment=True, filename=f"rejected-{job.pk}.csv", content_type=FORMATS["csv"][0])
