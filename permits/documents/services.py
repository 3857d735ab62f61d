"""PAdES signatures, with the agency's PKCS#12 certificate."""

import logging
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core import checks
from django.utils import timezone

from analysis import InputError

if TYPE_CHECKING:
    from pyhanko.sign.signers import SimpleSigner

logger = logging.getLogger(__name__)


class SigningError(InputError):
    """Signing is set up and has failed. No unsigned permit goes out in place of the signed one."""


def _load() -> "SimpleSigner":
    from pyhanko.sign.signers import SimpleSigner

    try:
        content = Path(settings.SIGNING_CERTIFICATE).read_bytes()
        loaded = SimpleSigner.load_pkcs12_data(content, (), passphrase=settings.SIGNING_PASSWORD.encode() or None)
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError("The signing certificate cannot be opened: {cause}", cause=error) from None
    certificate = loaded.signing_cert
    assert certificate is not None
    if not certificate.not_valid_before <= timezone.now() <= certificate.not_valid_after:
        raise InputError(
            "The signing certificate is valid only from {first} to {last}.",
            first=certificate.not_valid_before.date(),
            last=certificate.not_valid_after.date(),
        )
    return loaded


def signer() -> "SimpleSigner | None":
    """None where the agency does not sign its permits. Raises SigningError."""
    try:
        return _load() if settings.SIGNING_CERTIFICATE else None
    except InputError as error:
        raise _not_signed(error) from None


def signed(content: bytes, with_signer: "SimpleSigner", *, reason: str) -> bytes:
    """Raises SigningError."""
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import PdfSignatureMetadata, sign_pdf
    from pyhanko.sign.fields import SigSeedSubFilter

    about = PdfSignatureMetadata("Agency", md_algorithm="sha256", reason=reason, subfilter=SigSeedSubFilter.PADES)
    try:
        return sign_pdf(IncrementalPdfFileWriter(BytesIO(content)), about, with_signer).getvalue()
    except (ValueError, TypeError, NotImplementedError) as error:
        # Such as a kind of key that cannot sign. pyHanko's own errors are ValueErrors.
        raise _not_signed(error) from error


def _not_signed(cause: Exception) -> SigningError:
    """The cause may name a file of the server, so it goes to the log alone."""
    logger.error("Permits cannot be signed, and so cannot be downloaded. %s", cause)
    return SigningError(
        "The agency's signature is not working, so the PDF cannot be made now. The permit itself stands. "
        "Try again later, or tell the agency."
    )


def check_certificate(**_: Any) -> list[checks.CheckMessage]:
    try:
        if settings.SIGNING_CERTIFICATE:
            _load()
    except InputError as error:
        return [checks.Warning(str(error), hint="No permit can be downloaded until this is mended.", id="permits.W001")]
    return []
