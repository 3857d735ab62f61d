"""E-mail about an account. It holds secrets, so it is sent at once rather than stored in the queue of jobs."""

import logging

from django.core.mail import send_mail

logger = logging.getLogger(__name__)


def send_now(subject: str, body: str, to: str, *, about: str) -> bool:
    """Whether the mail server took it. Call it outside any transaction: a server that hangs must hold no lock.

    `about` names the message in the log, which holds no addresses.
    """
    try:
        send_mail(subject, body, None, [to])
    except OSError:
        logger.exception("%s could not be e-mailed.", about)
        return False
    return True
