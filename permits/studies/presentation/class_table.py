"""The class table as a table and charts."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.studies.forms.base import StudyForm
from permits.studies.presentation.layout import Chart, Column, Layout, Table, count_bar, number_column, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json
from permits.studies.services.class_table import CLASSES, ClassTable

CHARTED_CLASSES = ("TB-36", "TB-45")


class ClassTableQuestion(Question):
    """Count the bridges that each combination of the catalogue clears under each presumed class."""

    calculation = ClassTable()
    form_class = StudyForm
    lead = _("How many bridges each combination clears, for each class presumed where none is on record.")

    def layout(self, params: Json, result: Json) -> Layout:
        columns = [
            Column("vehicle", gettext("Vehicle")),
            Column("name", gettext("Name")),
            number_column("gross_t", gettext("Gross weight (t)"), tenths),
            number_column("length_m", gettext("Length (m)"), tenths),
            *(number_column(design_class, design_class) for design_class in CLASSES),
        ]
        empty = gettext("There are no bridges on record yet.")
        return Layout(
            stats=[(whole(result["bridge_count"]), gettext("Structures that may carry a road"))],
            tables=[Table("vehicles", gettext("Structures that pass"), columns, result["vehicles"], empty)],
            charts=[_chart(result, design_class) for design_class in CHARTED_CLASSES],
            notes=[gettext("A recorded class is kept. A bridge that is not cleared may only need a survey.")],
        )


def _chart(result: Json, design_class: str) -> Chart:
    title = gettext("Cleared, presuming {name}").format(name=design_class)
    bars = [count_bar(row["name"], row[design_class]) for row in result["vehicles"]]
    return Chart(title, bars, full=result["bridge_count"])
