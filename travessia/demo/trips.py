"""A trip through the synthetic region for each kind of decision."""

from dataclasses import dataclass

from django.utils.translation import gettext, gettext_noop

from travessia.demo.commands import command_line

_ONE_ESCORT = "escorts=[{gross_over_t=80,vehicles=1}]"


@dataclass(frozen=True)
class Example:
    decision: str
    why: str
    vehicle: str
    route: str
    escorted: bool = False

    @property
    def arguments(self) -> list[str]:
        # The escort is a synthetic one, as in the demo's policy.
        escort = ["--permit", "single_trip", "--escorted", "--set", _ONE_ESCORT] if self.escorted else []
        return ["check", "--vehicle", self.vehicle, "--route", self.route, *escort]


EXAMPLES = (
    Example("issue", gettext_noop("Issued: a 74 t rodotrem on modern bridges"), "rt-74-25", "EX-010:0-120"),
    Example(
        "issue_with_conditions",
        gettext_noop("Issued with conditions: an escorted 96 t load, crossing alone"),
        "prancha-96",
        "EX-103:50-61",
        escorted=True,
    ),
    Example("refer", gettext_noop("Referred: old bridges with incomplete records"), "rt-74-25", "EX-030:0-30"),
    Example(
        "refer", gettext_noop("Referred: a concessionaire's road, which needs its consent"), "rt-74-25", "EX-205:1-45"
    ),
    Example("deny", gettext_noop("Denied: a class 24 bridge"), "rt-74-25", "EX-102:0-45"),
    Example("not_required", gettext_noop("No permit needed: an ordinary truck"), "3s3", "EX-020:0-120"),
)


def describe_trips() -> list[str]:
    lines = [gettext("Trips to try, on the map's page or in another terminal:")]
    for example in EXAMPLES:
        lines += [f"  {gettext(example.why)}", f"    {command_line(*example.arguments)}"]
    return lines
