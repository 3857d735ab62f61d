"""Why a bridge's rulings did not clear a vehicle."""

from typing import Any

from django.utils.translation import gettext as _

from permits.models import RulingRecord
from permits.wording.words import check_label


def explain_unused_rulings(bridges: list[dict[str, Any]]) -> None:
    """Give each bridge of `result_context` that has open findings its `unused_rulings`, a sentence for each."""
    stopping = [bridge for bridge in bridges if bridge["open"]]
    rulings = list(RulingRecord.objects.filter(bridge__in=[bridge["id"] for bridge in stopping]))
    for bridge in stopping:
        # The check itself explains those that it tried.
        tried = [finding for finding in bridge["findings"] if finding["check"] == "ruling"]
        sentences = [finding["message"] for finding in tried if finding["code"] != "covers"]
        references = {finding["reference"] for finding in tried}
        open_checks = {finding["check"] for finding in bridge["open"]}
        for ruling in rulings:
            if ruling.bridge_id == bridge["id"] and ruling.reference not in references:
                sentences.append(_why_untried(ruling, open_checks))
        bridge["unused_rulings"] = [sentence for sentence in sentences if sentence]


def _why_untried(ruling: RulingRecord, open_checks: set[str]) -> str:
    """Empty for one that was recorded after the evaluation."""
    if ruling.state == RulingRecord.State.WITHDRAWN:
        return _("Ruling {reference} was withdrawn: {reason}").format(
            reference=ruling.reference, reason=ruling.state_reason
        )
    if ruling.state == RulingRecord.State.LAPSED:
        sentence = _("Ruling {reference} has lapsed: the bridge's structure or condition has changed since.")
        return sentence.format(reference=ruling.reference)
    if open_checks.isdisjoint(ruling.checks):
        checks = "; ".join(str(check_label(check)) for check in ruling.checks)
        return _("Ruling {reference} settles only: {checks}.").format(reference=ruling.reference, checks=checks)
    return ""
