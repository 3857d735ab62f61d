"""The PDFs. ReportLab is loaded only when one is asked for, and a worker makes those that are long."""

from jobs.errands import errand, on_a_worker
from permits.documents import services as signing
from permits.documents.presentation import justification
from permits.documents.selectors import letterhead_at
from permits.models import Evaluation, Letterhead, Permit, PermitStatus

_STANDING = (PermitStatus.VALID, PermitStatus.NOT_YET_VALID)
# Each takes about a second to lay out.
_LONG_PERMIT_ROWS = 300
_LONG_JUSTIFICATION_ROWS = 100


def permit_pdf(permit: Permit) -> bytes:
    """One that no longer stands is stamped with its status, and is not signed.

    Raises `SigningError` where permits are signed, and this one cannot be. The key never leaves this process.
    """
    status = permit.state_today
    signer = signing.signer() if status in _STANDING else None
    stamp = "" if status in _STANDING else str(status.label)
    assert permit.decision.evaluation is not None
    if _is_longer(permit.decision.evaluation, _LONG_PERMIT_ROWS):
        content = on_a_worker(stored_permit_pdf, permit.pk, stamp, signer is not None)
    else:
        content = _permit_pdf(permit, stamp, signer is not None)
    return signing.signed(content, signer, reason=f"AET {permit.number}") if signer else content


@errand
def stored_permit_pdf(pk: int, stamp: str, will_be_signed: bool) -> bytes:
    return _permit_pdf(Permit.objects.get(pk=pk), stamp, will_be_signed)


def _permit_pdf(permit: Permit, stamp: str, will_be_signed: bool) -> bytes:
    from permits.documents.presentation import permit as document

    return document.permit_pdf(permit, stamp=stamp, signed=will_be_signed)


def sample_pdf(letterhead: Letterhead) -> bytes:
    from permits.documents.presentation import permit as document

    return document.sample_pdf(letterhead)


def justification_pdf(evaluation: Evaluation) -> bytes:
    if _is_longer(evaluation, _LONG_JUSTIFICATION_ROWS):
        return on_a_worker(stored_justification_pdf, evaluation.pk)
    return _justification_pdf(evaluation)


@errand
def stored_justification_pdf(pk: int) -> bytes:
    return _justification_pdf(Evaluation.objects.get(pk=pk))


def _justification_pdf(evaluation: Evaluation) -> bytes:
    from permits.documents.presentation import letterhead, pdf, styles

    title = justification.title(evaluation)
    agency = letterhead_at(evaluation.created_at)
    head = [*letterhead.banner(agency), styles.paragraph(title, styles.TITLE)]
    return pdf.build(title, head, justification.parts(evaluation), footer=title, author=agency.name)


def _is_longer(evaluation: Evaluation, rows: int) -> bool:
    """A network's lists have no bound but the cadastre's."""
    result = evaluation.result
    return evaluation.is_for_network or len(result["bridges"]) + len(result["route"]) > rows
