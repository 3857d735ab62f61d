from typing import Any

from django.apps import AppConfig
from django.core import checks


def _survey_soon(**_: Any) -> None:
    from permits.office.services.jobs import enqueue_survey

    enqueue_survey()


class PermitsConfig(AppConfig):
    name = "permits"

    def ready(self) -> None:
        from inventory.signals import cadastre_changed
        from permits.documents.services import check_certificate

        cadastre_changed.connect(_survey_soon)
        checks.register(check_certificate)
