"""The answer that heads every result, request, e-mail and command: may the truck go, what stops it, and what next."""

from dataclasses import dataclass, replace

from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_noop as N_

from permits.engine.findings import Finding
from permits.wording.formatting import fill, local_number
from permits.wording.plain import by_importance, plain_finding, plain_reasons, restrictions_among
from permits.wording.summaries import Result, address
from permits.wording.words import listed


@dataclass(frozen=True)
class PlainAnswer:
    """Each part is one sentence, or empty. `caveat` names what a yes presumes."""

    headline: str
    cause: str = ""
    next_step: str = ""
    caveat: str = ""

    @property
    def sentences(self) -> list[str]:
        return [sentence for sentence in (self.headline, self.caveat, self.cause, self.next_step) if sentence]

    def __str__(self) -> str:
        return " ".join(self.sentences)


@dataclass(frozen=True)
class Offers:
    """The ways out that were checked and are on offer beside the answer."""

    detour: str = ""  # its own decision
    gross_t: float | None = None
    single_trip: bool = False


def trip_answer(result: Result, offers: Offers | None = None) -> PlainAnswer:
    """For a trip's or a network's result, stored or worded, that is not yet a permit."""
    offers = offers or Offers()
    decision = result["decision"]
    if decision == "deny":
        answer = PlainAnswer(_refusal(result), main_obstacle(result), way_out(result, offers))
    elif decision == "refer":
        answer = _referred(result, offers)
    elif decision == "not_required":
        answer = needs_no_permit(result, offers)
    else:
        answer = _allowed(result)
    if result["terms"]["end"] < timezone.localdate().isoformat():
        return replace(answer, next_step=gettext("These dates have passed, so check again with new ones."))
    return answer


def bridge_answer(bridge: Result) -> PlainAnswer:
    """For one vehicle on one structure."""
    verdict = bridge["verdict"]
    if verdict in ("pass", "conditional"):
        return PlainAnswer(
            plain_reasons(bridge)[0],
            next_step=gettext("Check the whole trip before you travel."),
            caveat=presumed_in(bridge),
        )
    if verdict == "fail":
        headline = gettext("This truck does not pass this bridge.")
    else:
        headline = gettext("This truck needs the agency's review on this bridge.")
    remedy = bridge["notes"]["remedy"] or {}
    if remedy.get("code") == "max_gross":
        next_step = fill(N_("Up to {max_gross_t} t passes, with every axle lightened alike."), remedy["values"])
    else:
        next_step = gettext("Look for another route, or ask the agency.")
    return PlainAnswer(headline, plain_reasons(bridge)[0], next_step)


def reach_answer(*, open_km: float, review_km: float, closed_km: float, presuming: int) -> PlainAnswer:
    """For one vehicle on every road. `presuming` structures pass on something presumed."""
    headline = fill(
        N_("{open:,.0f} km are open to this truck, {review:,.0f} need a review and {closed:,.0f} are closed."),
        {"open": open_km, "review": review_km, "closed": closed_km},
    )
    caveat = ngettext(
        "{count} structure passes on a presumption, not on its record.",
        "{count} structures pass on a presumption, not on their records.",
        presuming,
    ).format(count=presuming)
    next_step = gettext("Check the whole trip before you travel.")
    return PlainAnswer(headline, next_step=next_step, caveat=caveat if presuming else "")


def main_obstacle(result: Result) -> str:
    """The one thing that most stands in the trip's way. Empty if nothing does."""
    own = _stops_of_trip(result)
    matter, _others = by_importance(result["bridges"])
    # No other route helps an unlawful vehicle, so what fails the trip as a whole comes first.
    if failures := [finding for finding in own if finding.outcome == "fail"]:
        return plain_finding(failures[0])
    if matter and matter[0]["effective"] in ("fail", "review"):
        return _at(matter[0], plain_reasons(matter[0])[0])
    own.sort(key=_awaits_consent)
    return plain_finding(own[0]) if own else ""


def way_out(result: Result, offers: Offers) -> str:
    """What to do about a refusal."""
    values = {"gross_t": offers.gross_t}
    if offers.detour == "not_required":
        return gettext("Take the detour.")
    has_clear_detour = offers.detour.startswith("issue")
    if has_clear_detour and offers.gross_t:
        return fill(N_("Request the detour, or bring the total weight down to {gross_t} t."), values)
    if has_clear_detour:
        return gettext("Request the detour.")
    if offers.gross_t:
        return fill(N_("Bring the total weight down to {gross_t} t."), values)
    if offers.detour == "refer":
        return gettext("There is a detour, but the agency must review it first.")
    remedy = (result["notes"]["remedy"] or {}).get("code")
    if remedy in ("single_trip", "escorted_trip") or (offers.single_trip and remedy != "more_lines"):
        return gettext("Ask for a single-trip permit instead.")
    if remedy == "more_lines":
        return gettext("Use a trailer with more axles, on a single trip with an escort.")
    if remedy == "max_gross":
        return gettext("Carry less, or use another vehicle.")
    if any(finding.check == "legal" and finding.outcome == "fail" for finding in _stops_of_trip(result)):
        return gettext("Change the vehicle or the kind of permit: no other route would help.")
    return gettext("Try another route, other dates or another vehicle.")


def presumed_in(result: Result) -> str:
    """A sentence that names what a trip's or a bridge's result presumes. Empty if it presumes nothing."""
    presumed = []
    for note in result["notes"]["assumptions"]:
        if note["code"] in ("presumed", "presumed_signed"):
            presumed.append(fill("{field:field} {value:plain}", note["values"]))
        elif note["code"].startswith("presumed_consent"):
            presumed.append(gettext("the road owner's approval"))
        elif note["code"] == "presumed_cantilevers":
            presumed.append(fill(N_("no cantilever shorter than {min_m} m"), note["values"]))
        elif note["code"] == "overrides":
            presumed.append(gettext("rules changed for this check"))
    if not presumed:
        return ""
    sentence = gettext("This rests on what is presumed, and is not on record: {presumed}.")
    return sentence.format(presumed=listed(dict.fromkeys(presumed)))


def needs_no_permit(result: Result, offers: Offers) -> PlainAnswer:
    weak = [bridge for bridge in result["bridges"] if bridge["verdict"] == "fail"]
    if weak:
        count = _structure_count(result, "verdict", "fail")
        headline = ngettext(
            "This truck needs no permit and the law lets it cross, but {count} bridge looks too weak for it.",
            "This truck needs no permit and the law lets it cross, but {count} bridges look too weak for it.",
            count,
        )
        if offers.detour == "not_required":
            next_step = gettext("The detour is the safer way.")
        else:
            next_step = gettext("Another route is safer; if there is none, ask the agency before you cross.")
        cause = _at(weak[0], plain_reasons(weak[0])[0])
        return PlainAnswer(headline.format(count=count), cause, next_step)
    if restriction := _first_restriction(result):
        headline = gettext("This truck needs no permit, but there is a restriction on its way.")
        return PlainAnswer(headline, restriction, gettext("Obey the signs on the road."))
    return PlainAnswer(
        gettext("This truck may go, and needs no permit."),
        gettext("It is within the ordinary legal limits of weight and size."),
        gettext("Obey the signs on the road."),
    )


def _structure_count(result: Result, key: str, outcome: str) -> int:
    return len({bridge["code"] for bridge in result["bridges"] if bridge[key] == outcome})


def _refusal(result: Result) -> str:
    count = _structure_count(result, "effective", "fail")
    if not count or any(finding.outcome == "fail" for finding in _stops_of_trip(result)):
        return gettext("This truck may not make this trip.")
    sentence = ngettext(
        "This truck may not go this way: {count} structure stops it.",
        "This truck may not go this way: {count} structures stop it.",
        count,
    )
    return sentence.format(count=count)


def _referred(result: Result, offers: Offers) -> PlainAnswer:
    count = _structure_count(result, "effective", "review")
    own = _stops_of_trip(result)
    if own and not count and all(map(_awaits_consent, own)):
        owners = listed(dict.fromkeys(finding.values["owner"] for finding in own))
        return PlainAnswer(
            gettext("This truck may not go yet: it needs the consent of {owners}.").format(owners=owners),
            gettext("Nothing else on record stops it."),
            gettext("Request the permit, and the agency will ask for that consent."),
        )
    headline = gettext("This truck may not go yet: the agency must review the trip.")
    if count:
        headline = ngettext(
            "This truck may not go yet: the agency must review {count} structure on the way.",
            "This truck may not go yet: the agency must review {count} structures on the way.",
            count,
        ).format(count=count)
    next_step = gettext("Request the permit, and wait for the agency's answer.")
    if offers.detour.startswith("issue"):
        next_step = gettext("Request the detour, or request this route and wait for the agency's answer.")
    return PlainAnswer(headline, main_obstacle(result), next_step)


def _allowed(result: Result) -> PlainAnswer:
    caveat = presumed_in(result)
    has_conditions = result["decision"] == "issue_with_conditions"
    if network := result.get("network"):
        headline = gettext("With a permit, this truck may use {open} of the area's {whole} km.").format(
            open=local_number(network["open_km"], ",.1f"), whole=local_number(network["area_km"], ",.1f")
        )
    elif caveat:
        headline = gettext("This truck may go with a permit, if what is presumed is true.")
    elif has_conditions:
        headline = gettext("This truck may go with a permit, on conditions.")
    else:
        headline = gettext("This truck may go, once it has a permit.")

    cause = _first_restriction(result)
    if network:
        cause = gettext("The permit would cover the open roads on this map, and no others.")
    elif not cause and not caveat:
        cause = gettext("No structure on record stops it.")
    next_step = gettext("Request the permit before you travel.")
    if has_conditions:
        next_step = gettext("Request the permit, and keep to its conditions.")
    return PlainAnswer(headline, cause, next_step, caveat)


def _first_restriction(result: Result) -> str:
    sentences = restrictions_among(result["findings"])
    for bridge in result["bridges"]:
        sentences += [_at(bridge, sentence) for sentence in restrictions_among(bridge["findings"])]
    return sentences[0] if sentences else ""


def _stops_of_trip(result: Result) -> list[Finding]:
    return [finding for finding in map(Finding.from_dict, result["findings"]) if finding.stops]


def _awaits_consent(finding: Finding) -> bool:
    return (finding.check, finding.code) == ("consent", "needed")


def _at(bridge: Result, sentence: str) -> str:
    """A sentence about a structure, led by its name and where the trip meets it."""
    where = ", ".join(filter(None, (bridge.get("name") or bridge["code"], address(bridge))))
    starts_with_a_name = sentence[1:2].isupper()
    return f"{where}: {sentence if starts_with_a_name else sentence[:1].lower() + sentence[1:]}"
