"""The PDFs. ReportLab is loaded only when one is asked for."""

from permits.documents.presentation import justification
from permits.documents.selectors import letterhead_at
from permits.models import Evaluation, Letterhead, Permit


def permit_pdf(permit: Permit) -> bytes:
    """Raises `SigningError` where permits are signed, and this one cannot be."""
    from permits.documents.presentation import permit as document

    return document.permit_pdf(permit)


def sample_pdf(letterhead: Letterhead) -> bytes:
    from permits.documents.presentation import permit as document

    return document.sample_pdf(letterhead)


def justification_pdf(evaluation: Evaluation) -> bytes:
    from permits.documents.presentation import letterhead, pdf, styles

    title = justification.title(evaluation)
    agency = letterhead_at(evaluation.created_at)
    head = [*letterhead.banner(agency), styles.paragraph(title, styles.TITLE)]
    return pdf.build(title, head, justification.parts(evaluation), footer=title, author=agency.name)
