"""Nothing issues over another owner's road until staff record that owner's written consent."""

from collections.abc import Iterable, Mapping, Sequence

from accounts.models import User
from analysis import InputError
from permits.office.services.objections import Objection
from permits.validity.grounds import Override


def awaited_owners(objections: Iterable[Objection]) -> list[str]:
    return list(dict.fromkeys(objection.owner for objection in objections if objection.owner))


def record_consents(
    by: User, objections: Sequence[Objection], answers: Mapping[str, str], earlier: Sequence[Override] = ()
) -> list[Override]:
    """The `earlier` consents, and a new one for each owner still awaited. `answers` cites each letter, by owner."""
    consents = [consent for consent in earlier if "agreed" in consent]
    unmet = [objection for objection in objections if not objection.met_by(consents)]
    for owner in awaited_owners(unmet):
        answer = answers.get(owner, "").strip()
        if not answer:
            raise InputError(
                "{owner} has not consented. Record its written answer: no override stands for it.", owner=owner
            )
        legs = [objection.finding.stretch for objection in unmet if objection.owner == owner]
        agreed = [[leg.road, leg.low_km, leg.high_km] for leg in legs if leg]
        about = {"bridge": "", "check": "consent", "code": "given", "outcome": "review", "owner": owner}
        signed = {"reason": f"{owner}: {answer}", "by": str(by), "role": by.role}
        consents.append({"key": f"consent:{len(consents) + 1}", **about, "agreed": agreed, **signed})
    return consents
