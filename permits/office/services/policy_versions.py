from accounts import audit
from accounts.access import require
from accounts.models import Event, Role, User
from permits.engine.policies import parse_policy
from permits.models import PolicyVersion
from permits.office.selectors.policies import changes_made_by
from permits.office.services.locking import Conflict, required_text
from permits.office.services.surveys import enqueue_waiting_requests


def publish(*, by: User, source: str, note: str, based_on: int | None = None) -> PolicyVersion:
    """Waiting and future requests follow it; issued permits keep the policy they were issued under.

    `based_on` is the number of the version that was edited (0 for the preset), so that no edit is lost unseen.
    """
    require(by, Role.ADMINISTRATOR)
    source = source.replace("\r\n", "\n")
    values = audit.plain(parse_policy(source).as_dict())
    with audit.official_act():
        latest = PolicyVersion.objects.first()
        if latest and (latest.source, latest.values) == (source, values):
            return latest
        number = latest.number if latest else 0
        if based_on not in (None, number):
            raise Conflict("Version {number} was published while you were editing. Read it first.", number=number)
        version = PolicyVersion.objects.create(
            number=number + 1, source=source, values=values, note=required_text(note, "note"), author=by
        )
        seal = {"policy": version.pk, "digest": version.digest}
        told = {"version": version.number, "note": version.note, "changes": changes_made_by(version)}
        audit.record(Event.POLICY_PUBLISHED, version, by, **seal, **told)
        enqueue_waiting_requests()
    return version
