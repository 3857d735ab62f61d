import gc
import logging

from django.apps import AppConfig
from django.conf import settings
from django.core import checks

from inventory.allocator import share_one_heap


class TravessiaConfig(AppConfig):
    name = "travessia"

    def ready(self) -> None:
        # The caches hold millions of small records. At its default pace the collector spends a tenth of the time
        # walking them, in pauses of up to half a second.
        gc.set_threshold(50_000, 20, 50)
        share_one_heap()
        from travessia.operations.production import check_production

        checks.register(check_production, checks.Tags.security, deploy=True)
        if settings.LOG_FORMAT == "json":
            logging.captureWarnings(True)
