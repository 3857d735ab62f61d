"""The two PDFs. ReportLab is loaded only when one is asked for."""

from django.conf import settings

from permits.documents.presentation import justification
from permits.models import Evaluation, Permit


def permit_pdf(permit: Permit) -> bytes:
    from permits.documents.presentation import permit as document

    return document.permit_pdf(permit)


def justification_pdf(evaluation: Evaluation) -> bytes:
    from permits.documents.presentation import pdf, styles

    title = justification.title(evaluation)
    head = [styles.paragraph(settings.AGENCY_NAME, styles.HEADING), styles.paragraph(title, styles.TITLE)]
    return pdf.build(title, head, justification.parts(evaluation), footer=title)
