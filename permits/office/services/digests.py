"""One e-mail in place of many, when a closure, a day's end or a payment touches a whole fleet at once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from accounts.models import Event
from jobs.models import Job

# News of fewer requests than this goes out one by one.
LEAST_REQUESTS = 10
_MOST_NOTICES = 1000
_STOPPING = (Event.PERMIT_SUSPENDED, Event.PERMIT_REVOKED)


class News(NamedTuple):
    """One notice, in the reader's language."""

    event: str
    about: str  # the permit, request or consultation, with its plate
    url: str
    reasons: tuple[str, ...] = ()


def notices_of(job: Job) -> list[dict[str, int]]:
    """The `entry` and `request` of each notice that this mail job must tell, in order.

    If many others wait for its reader, they are moved into the job's own row, so a failed sending loses none.
    """
    own = {"entry": job.data["entry"], "request": job.data["request"]}
    waiting = Job.objects.filter(kind=job.kind, target=job.target, attempts=0).exclude(pk=job.pk)
    # A retry sends what the first try did, under the same message id.
    if job.attempts == 1 and waiting[LEAST_REQUESTS - 2 :].exists():
        with transaction.atomic():
            others = list(waiting.select_for_update()[: _MOST_NOTICES - 1])
            if len({own["request"], *(other.data["request"] for other in others)}) >= LEAST_REQUESTS:
                job.data["others"] = [other.data for other in others]
                job.save(update_fields=["data"])
                Job.objects.filter(pk__in=[other.pk for other in others]).delete()
    return sorted([own, *job.data.get("others", ())], key=lambda notice: notice["entry"])


def digest_of(news: Iterable[News]) -> tuple[str, str]:
    """The subject and the body, of news in the order that it happened. What stops a truck comes first."""
    latest_events: dict[str, str] = {}
    groups: dict[tuple[str, tuple[str, ...]], list[News]] = defaultdict(list)
    news = list(news)
    for item in news:
        if item.event in (*_STOPPING, Event.PERMIT_REINSTATED):
            latest_events[item.url] = item.event
    for item in news:
        # The groups lose the order, so of a suspension and its end only the later is told.
        is_overtaken = item.event in (Event.PERMIT_SUSPENDED, Event.PERMIT_REINSTATED)
        if not is_overtaken or latest_events[item.url] == item.event:
            groups[item.event, item.reasons].append(item)
    sections = [
        {"title": Event(event).label, "stops": event in _STOPPING, "reasons": reasons, "items": items}
        for (event, reasons), items in sorted(groups.items(), key=lambda group: group[0][0] not in _STOPPING)
    ]
    titles = "; ".join(dict.fromkeys(str(section["title"]) for section in sections))
    subject = _("{count} notices: {titles}").format(count=sum(map(len, groups.values())), titles=titles)
    return subject[:200], render_to_string("office/digest.txt", {"sections": sections})
