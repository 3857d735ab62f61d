"""The WSGI application."""

import os

from django.core.handlers.wsgi import WSGIHandler
from django.core.wsgi import get_wsgi_application

from inventory.allocator import keep_large_blocks_apart
from inventory.collector import collect_rarely


def _application() -> WSGIHandler:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "travessia.settings")
    handler = get_wsgi_application()
    from travessia.operations.production import refuse_unsafe_start

    refuse_unsafe_start()
    collect_rarely()
    keep_large_blocks_apart()
    return handler


application = _application()
