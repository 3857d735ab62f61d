"""What carriers were told, against what the database holds. It uses plain SQL, and none of the product's code."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from benchmarks.operations.carriers import Traffic
from benchmarks.operations.installation import Installation

_PAYMENTS = """SELECT p.end_to_end_id, c.request_id FROM permits_payment p
               LEFT JOIN permits_charge c ON c.slip_id = p.slip_id AND c.amount = p.amount AND c.stage = 'paid'"""


def discrepancies(site: Installation, traffic: Traffic) -> Iterator[str]:
    """Call it once no job is left."""
    yield from (failure for failure in traffic.failures if failure.startswith("refused"))
    yield from _in_requests(site, traffic)
    yield from _in_consents(site, traffic)
    yield from _in_payments(site, traffic)
    yield from _in_mail(site, traffic)


def _in_requests(site: Installation, traffic: Traffic) -> Iterator[str]:
    """One that was referred for its findings has an evaluation and no decision."""
    stored = site.rows("SELECT id, cargo, status, referral FROM permits_permitrequest WHERE cargo LIKE 'Load %'")
    for pk, cargo in sorted({row[:2] for row in stored} ^ set(traffic.accepted.items())):
        yield f"Request {pk} ({cargo}) was {'lost' if pk in traffic.accepted else 'stored, but never accepted'}."
    decisions = Counter(pk for (pk,) in site.rows("SELECT request_id FROM permits_decisionrecord"))
    evaluations = Counter(pk for (pk,) in site.rows("SELECT request_id FROM permits_evaluation"))
    answers = Counter([*traffic.consents.values(), *traffic.transfers.values()])
    permits = site.rows("SELECT request_id, number, year, serial FROM permits_permit")
    numbers, serials = defaultdict(list), defaultdict(list)
    for pk, number, year, serial in permits:
        numbers[pk].append(number)
        serials[year].append(serial)
    for pk, _, status, referral in stored:
        told, number = traffic.answered.get(pk, ("nothing", None))
        referred = told == "in_review"
        found = (status, decisions[pk], numbers[pk])
        expected = (told, int(not referred), [number] * (told == "issued"))
        if found != expected:
            yield f"Request {pk}: status, decisions and permits are {found}, not {expected}."
        if referral == "error" or (referred and referral != "findings"):
            yield f"Request {pk} was referred for: {referral}."
        # A consent or a payment has it evaluated again.
        if not 1 <= evaluations[pk] <= 1 + answers[pk]:
            yield f"Request {pk} was evaluated {evaluations[pk]} times."
    if any(sorted(taken) != list(range(1, len(taken) + 1)) for taken in serials.values()):
        yield "The permits' numbers have a gap or a repeat."


def _in_consents(site: Installation, traffic: Traffic) -> Iterator[str]:
    stored = site.rows("SELECT id, request_id, stage, owner_id FROM permits_consultation")
    sent = {(pk, request, "consented") for pk, request in traffic.consents.items()}
    for pk in sorted({pk for pk, _, _ in {row[:3] for row in stored} ^ sent}):
        yield f"Consultation {pk} is not as its owner answered it."
    if len({(request, owner) for _, request, _, owner in stored}) != len(stored):
        yield "An owner was asked twice about one request."
    recorded = len(site.rows("SELECT 1 FROM accounts_auditentry WHERE event = 'owner_consented'"))
    if recorded != len(sent):
        yield f"The audit trail has {recorded} consents, not {len(sent)}."
    too_soon = """SELECT d.request_id FROM permits_decisionrecord d
                  JOIN permits_consultation c ON c.request_id = d.request_id AND c.answered_at > d.created_at"""
    for (pk,) in site.rows(too_soon):
        yield f"Request {pk} was decided before its last consent."


def _in_payments(site: Installation, traffic: Traffic) -> Iterator[str]:
    stored, sent = Counter(site.rows(_PAYMENTS)), Counter(traffic.transfers.items())
    for transfer in sorted({transfer for transfer, _ in (stored - sent) + (sent - stored)}):
        yield f"Transfer {transfer} is not one payment of its request's fee."
    charged = Counter(pk for (pk,) in site.rows("SELECT request_id FROM permits_charge"))
    issued = Counter(pk for (pk,) in site.rows("SELECT request_id FROM permits_permit"))
    if charged and charged != issued:
        yield f"These requests do not have one fee for one permit: {sorted((charged - issued) + (issued - charged))}."
    for (reference,) in site.rows("SELECT reference FROM permits_slip WHERE credit != 0"):
        yield f"Slip {reference} has money left over."


def _in_mail(site: Installation, traffic: Traffic) -> Iterator[str]:
    submitted_and_answered = 2 * len(traffic.accepted)
    sent_to_the_owners = len(set(traffic.consents.values()))
    asked_and_consented = 2 * len(traffic.consents)
    charged_and_paid = 2 * len(traffic.transfers)
    owed = submitted_and_answered + sent_to_the_owners + asked_and_consented + charged_and_paid
    if (delivered := len(set(site.mailbox.ids))) != owed:
        yield f"{delivered} different e-mails were delivered, not {owed}."
