import logging

from django.apps import AppConfig
from django.conf import settings
from django.core import checks


class TravessiaConfig(AppConfig):
    name = "travessia"

    def ready(self) -> None:
        from travessia.operations.production import check_production

        checks.register(check_production, checks.Tags.security, deploy=True)
        if settings.LOG_FORMAT == "json":
            logging.captureWarnings(True)
