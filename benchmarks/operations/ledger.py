"""What carriers were told, against what the database holds. It uses plain SQL, and none of the product's code."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from benchmarks.operations.carriers import Traffic
from benchmarks.operations.installation import Installation


def discrepancies(site: Installation, traffic: Traffic) -> Iterator[str]:
    """Call it once no job is left. A request that was referred for its findings has an evaluation and no decision."""
    yield from (failure for failure in traffic.failures if failure.startswith("refused"))
    stored = site.rows("SELECT id, cargo, status, referral FROM permits_permitrequest WHERE cargo LIKE 'Load %'")
    for pk, cargo in sorted({row[:2] for row in stored} ^ set(traffic.accepted.items())):
        yield f"Request {pk} ({cargo}) was {'lost' if pk in traffic.accepted else 'stored, but never accepted'}."
    decisions = Counter(pk for (pk,) in site.rows("SELECT request_id FROM permits_decisionrecord"))
    evaluations = Counter(pk for (pk,) in site.rows("SELECT request_id FROM permits_evaluation"))
    permits = site.rows("SELECT request_id, number, year, serial FROM permits_permit")
    numbers, serials = defaultdict(list), defaultdict(list)
    for pk, number, year, serial in permits:
        numbers[pk].append(number)
        serials[year].append(serial)
    for pk, _, status, referral in stored:
        told, number = traffic.answered.get(pk, ("nothing", None))
        found = (status, referral, evaluations[pk], decisions[pk], numbers[pk])
        referred = told == "in_review"
        expected = (told, "findings" * referred, 1, int(not referred), [number] * (told == "issued"))
        if found != expected:
            yield f"Request {pk}: status, referral, evaluations, decisions and permits are {found}, not {expected}."
    if any(sorted(taken) != list(range(1, len(taken) + 1)) for taken in serials.values()):
        yield "The permits' numbers have a gap or a repeat."
    # One when a request is submitted, and one when it is answered.
    if (delivered := len(set(site.mailbox.ids))) != 2 * len(stored):
        yield f"{delivered} different e-mails were delivered, not {2 * len(stored)}."
