"""A route's problems as sentences, in the reader's language."""

from django.utils.formats import number_format
from django.utils.translation import gettext, gettext_noop

from inventory.network.legs import km_text
from inventory.network.records import BRIDGED_GAP_M, RouteProblem

_SENTENCES = {
    "planned": gettext_noop("{road} is only planned from km {start} to km {end}, and cannot be driven."),
    "ferry": gettext_noop("{road} is a ferry from km {start} to km {end}. What the boat can carry is not on record."),
    "km_gap": gettext_noop("{road} has no road on record from km {start} to km {end}."),
    "legs_apart": gettext_noop(
        "The legs do not meet: one ends at {road} km {start}, the next starts at {other} km {km}."
    ),
    "unsurveyed": gettext_noop(
        "{road} is unsurveyed from km {start} to km {end}: it may have structures that are not on record."
    ),
    "shared_unknown": gettext_noop(
        "From km {start} to km {end}, {road} runs on {other}, which the road file does not draw there. "
        "Structures recorded under {other} cannot be listed."
    ),
    "wrong_way": gettext_noop("{road} is one-way against this trip from km {start} to km {end}."),
    "forbidden": gettext_noop("The agency forbids the turn from {road} km {start} to {other} km {km}."),
    "off_network": gettext_noop(
        "The track leaves the road network near {road} km {start}, at {position}, for {distance} km. "
        "Nothing is known of the structures there."
    ),
    "track_ambiguous": gettext_noop(
        "Near {road} km {start}, the track does not show which structures are crossed. "
        "Confirm the route by road and km."
    ),
}
_UNSURVEYED_HOST = gettext_noop(
    "From km {start} to km {end}, {road} runs on {other}, which is unsurveyed there: "
    "it may have structures that are not on record."
)
_APART = gettext_noop("They are {distance} km apart.")
_MEND = gettext_noop("If a road joins them, staff can add that connection under Road network.")


def describe_problem(problem: RouteProblem) -> str:
    hosted = problem.kind == "unsurveyed" and problem.other_road
    sentence = gettext(_UNSURVEYED_HOST if hosted else _SENTENCES[problem.kind])
    if problem.kind == "legs_apart" and problem.distance_m:
        sentence += " " + gettext(_APART)
        sentence += " " + gettext(_MEND) if problem.distance_m <= BRIDGED_GAP_M else ""
    return sentence.format(
        road=problem.road,
        start=local_km(problem.km_from),
        end=local_km(problem.km_to),
        other=problem.other_road,
        km=local_km(problem.other_km or 0),
        distance=local_km(round((problem.distance_m or 0) / 1000, 2)),
        position=f"{problem.latitude or 0:.5f}, {problem.longitude or 0:.5f}",
    )


def local_km(km: float) -> str:
    return number_format(km_text(round(km, 3)))
