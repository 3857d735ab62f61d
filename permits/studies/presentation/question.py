"""A study as people meet it: a form to ask with, and the layout of the answer."""

from abc import ABC, abstractmethod
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from permits.models import Study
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

    @property
    def name(self) -> str:
        return self.calculation.name

    @property
    def title(self) -> Any:
        return self.calculation.title

    @property
    def url(self) -> str:
        return reverse(f"study-{self.name}")
