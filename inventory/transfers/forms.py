from contextlib import suppress
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from inventory.importers.columns import for_headers, map_columns
from inventory.importers.coverage import operators
from inventory.importers.files import ENDINGS
from inventory.models import ColumnMapping, Contents, ImportJob
from inventory.text import fold
from inventory.transfers.labels import field_labels


class UploadForm(forms.Form):
    contents = forms.ChoiceField(label=_("The file holds"), choices=Contents.choices)
    file = forms.FileField(label=_("File"))
    mapping = forms.ModelChoiceField(
        ColumnMapping.objects.all(), label=_("Columns"), required=False, empty_label=_("Recognise them")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].widget.attrs["accept"] = ",".join(ending for ending in ENDINGS if ending != ".shp")
        self.fields["file"].widget.attrs["data-max-mb"] = settings.IMPORT_MAX_MB
        self.fields["file"].help_text = gettext(
            "CSV, XLSX, XLS, GeoJSON, GeoPackage, zipped Shapefile, KML or KMZ, up to {most} MB."
        ).format(most=settings.IMPORT_MAX_MB)


class OptionsForm(forms.Form):
    """How to read an uploaded file: a choice of field for each of its columns, and the rest."""

    surveyed = forms.ChoiceField(
        label=_("The file lists every structure on"),
        required=False,
        help_text=_("Trips are referred on roads that nobody has declared surveyed."),
    )
    layer = forms.CharField(
        label=_("Sheet or layer"), required=False, max_length=200, help_text=_("If there are several.")
    )
    crs = forms.CharField(
        label=_("Coordinate system"), required=False, max_length=40, help_text=_("If the file states none: EPSG:31983.")
    )
    save_as = forms.CharField(label=_("Save these columns as"), required=False, max_length=80)

    def __init__(self, job: ImportJob, data: Any = None) -> None:
        super().__init__(data, initial={"surveyed": job.surveyed, "layer": job.layer, "crs": job.crs})
        self.job = job
        if job.contents == Contents.BRIDGES:
            scopes = [("", gettext("No road: declare nothing")), ("all", gettext("Every road"))]
            scopes += [(name, gettext("The roads of {operator}").format(operator=name)) for name in operators()]
            self.fields["surveyed"].choices = scopes  # type: ignore[attr-defined]
        else:
            del self.fields["surveyed"]
        # The NBI's coded items are converted, not mapped.
        self._headers = [] if job.report and job.report["layout"] == "NBI" else list(dict(job.headers).items())
        labels = sorted(field_labels(job.contents).items(), key=lambda item: fold(item[1]))
        current = self._current()
        for index, (header, _sample) in enumerate(self._headers):
            self.fields[f"column_{index}"] = forms.ChoiceField(
                label=header,
                choices=[("", gettext("— not read —")), *labels],
                required=False,
                initial=current.get(header),
            )

    def _current(self) -> dict[str, str | None]:
        headers = [header for header, _ in self._headers]
        chosen = for_headers(self.job.mapping, headers)
        with suppress(InputError):
            return {headers[index]: field for field, index in map_columns(headers, self.job.contents, chosen).items()}
        return chosen

    def columns(self) -> list[tuple[forms.BoundField, str]]:
        return [(self[f"column_{index}"], sample) for index, (_, sample) in enumerate(self._headers)]

    def options(self) -> dict[str, Any]:
        values = self.cleaned_data
        mapping = {header: values[f"column_{index}"] or None for index, (header, _) in enumerate(self._headers)}
        chosen = {name: values.get(name, "") for name in ("surveyed", "layer", "crs", "save_as")}
        return chosen | ({"mapping": mapping} if mapping else {})
