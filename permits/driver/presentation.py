"""The driver's page, its JSON and its GPX. They hold this one permit's face and roads, and nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from inventory.network.legs import Leg
from inventory.network.snapshot import current
from permits.documents.presentation import common, network
from permits.documents.presentation.blocks import Part
from permits.documents.presentation.route_map import network_picture, route_map
from permits.documents.presentation.verification import public_face
from permits.driver.services import Sign, Step, issued_on, steps_of
from permits.engine import Inputs
from permits.models import Permit
from permits.routing.presentation.downloads import Mark, Track, gpx_file
from permits.validity.causes import Cause
from permits.validity.standing import Validity
from permits.wording.formatting import fill, local_number

_HEADINGS = {
    "north": gettext_lazy("heading north"),
    "north_east": gettext_lazy("heading north-east"),
    "east": gettext_lazy("heading east"),
    "south_east": gettext_lazy("heading south-east"),
    "south": gettext_lazy("heading south"),
    "south_west": gettext_lazy("heading south-west"),
    "west": gettext_lazy("heading west"),
    "north_west": gettext_lazy("heading north-west"),
}


@dataclass(frozen=True)
class Direction:
    """A step in words. `signs` are each one's place in words, with the sign."""

    step: Step
    instruction: str
    detail: str
    signs: list[tuple[str, Sign]]


def directions(validity: Validity) -> list[Direction]:
    """None for a network, or for a permit that has ended."""
    if validity.permit.request.area or not validity.permit.is_live:
        return []
    worded = []
    before = None
    for step in steps_of(validity):
        signs = [(_km_of(sign), sign) for sign in step.signs]
        worded.append(Direction(step, _instruction(before, step.leg), _detail(step), signs))
        before = step.leg
    return worded


def _instruction(before: Leg | None, leg: Leg) -> str:
    if before is None:
        return fill(gettext_noop("Start on {road} at km {km_from:km}, and go to km {km_to:km}."), leg.as_dict())
    if before.road == leg.road and before.increasing != leg.increasing:
        return fill(gettext_noop("Go back along {road} from km {km_from:km} to km {km_to:km}."), leg.as_dict())
    return fill(gettext_noop("Take {road} at km {km_from:km}, and go to km {km_to:km}."), leg.as_dict())


def _detail(step: Step) -> str:
    length = f"{local_number(step.leg.length_km, '.1f')} km"
    posts = _("km posts rising") if step.leg.increasing else _("km posts falling")
    return " · ".join(filter(None, (step.town, str(_HEADINGS.get(step.heading, "")), posts, length)))


def _km_of(sign: Sign) -> str:
    first, last = (fill("{km:km}", {"km": km}) for km in (sign.km_from, sign.km_to))
    return f"km {first}" if first == last else f"km {first} → {last}"


def page(permit: Permit) -> dict[str, Any]:
    """The template's context. A permit that has ended shows only that it has."""
    validity = Validity.of(permit)
    now = timezone.now()
    midnight_after = datetime.combine(permit.last_day + timedelta(days=1), time(), timezone.get_default_timezone())
    context = public_face(permit, issued_on(permit)) | {
        "standing": validity.standing(),
        "confirmed_at": common.moment(now),
        "ends_at": midnight_after.isoformat(),
        "directions": directions(validity),
    }
    if permit.is_live:
        context |= {"map": _picture(permit), "network_parts": _network_parts(permit)}
    return context


def _picture(permit: Permit) -> SafeString | None:
    if permit.request.area:
        latest = permit.last_check.network_map
        excluded = [Leg(*entry["stretch"]) for entry in latest["excluded"]]
        return network_picture([Leg(*stretch) for stretch in latest["open"]], excluded)
    return route_map(Inputs.from_dict(issued_on(permit).inputs).scan)


def _network_parts(permit: Permit) -> list[Part]:
    if not permit.request.area:
        return []
    # Whose road it is, and who approved it, is of no use on the road.
    return network.lists(permit.last_check.network_map | {"owners": [], "approvals": []})


def gpx(permit: Permit) -> bytes:
    """The route's line or the network's open stretches, and a waypoint wherever something applies."""
    validity = Validity.of(permit)
    name = f"AET {permit}"
    caution = _("{answer}, on {moment}. Its status today is at {address}").format(
        answer=validity.standing().answer.label, moment=common.moment(timezone.now()), address=permit.verify_url
    )
    if permit.request.area:
        legs = [Leg(*stretch) for stretch in permit.last_check.network_map["open"]]
        return gpx_file(_network_marks(permit), [Track(f"{name} {leg}", caution, [leg]) for leg in legs])
    worded = directions(validity)
    return gpx_file(_route_marks(worded), [Track(name, caution, [direction.step.leg for direction in worded])])


def _mark(road: str, km: float, title: str, text: str, kind: str) -> list[Mark]:
    """None where the road is not drawn."""
    position = current().network.roads.position(road, km)
    return [Mark(position, title, text, kind, None)] if position else []


def _route_marks(worded: list[Direction]) -> Iterator[Mark]:
    for direction in worded:
        leg = direction.step.leg
        yield from _mark(leg.road, leg.km_from, common.leg_text(leg.as_dict()), direction.instruction, "turn")
        for km, sign in direction.signs:
            title = f"{leg.road} {km} {sign.bridge}".strip()
            kind = "closure" if sign.closes else "condition"
            yield from _mark(leg.road, sign.km_from, title, " ".join(sign.texts), kind)


def _network_marks(permit: Permit) -> Iterator[Mark]:
    latest = permit.last_check.network_map
    for name, kind in (("excluded", "closure"), ("timed", "closure"), ("terms", "condition")):
        for entry in latest[name]:
            road, low_km, high_km = entry["stretch"]
            title = network.stretch_text(entry["stretch"])
            yield from _mark(road, (low_km + high_km) / 2, title, Cause.from_dict(entry).message, kind)
