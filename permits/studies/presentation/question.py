"""A study as people meet it: a form to ask with, and the layout of the answer."""

from abc import ABC, abstractmethod
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from permits.engine.policies import policy_from_dict
from permits.engine.vehicles import parse_vehicle
from permits.models import Study
from permits.routing.presentation.downloads import vehicle_in_filename
from permits.studies.forms.base import StudyForm
from permits.studies.presentation.layout import Layout
from permits.studies.services.calculation import Calculation, Json


class Question(ABC):
    """A subclass's docstring is the help of its command and the description of its endpoint."""

    calculation: Calculation
    form_class: type[StudyForm]
    lead: Any  # one sentence under the title
    template = "studies/page.html"
    by_post = False  # for a question too long for an address, whose answer must be stored to have one

    @abstractmethod
    def layout(self, params: Json, result: Json) -> Layout:
        """The figures, tables and charts of a result."""

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        """The result in a format of this study's own, or None if it has none of that name."""
        return None

    def file_stem(self, params: Json) -> str:
        """The start of a download's name. It names the vehicle and its weight, where the study is of one."""
        about = params.get("after") if isinstance(params.get("after"), dict) else params
        if not about or not about.get("vehicle"):
            return self.name
        vehicle = parse_vehicle(about["vehicle"])
        gross_t = vehicle.gross_t(policy_from_dict(about["policy"]).kn_per_tonne)
        return f"{self.name}-{vehicle_in_filename(vehicle.name, gross_t)}"

    @property
    def name(self) -> str:
        return self.calculation.name

    @property
    def title(self) -> Any:
        return self.calculation.title

    @property
    def url(self) -> str:
        return reverse(f"study-{self.name}")
