"""The Celery app. A message only wakes a worker: what is owed is kept in the database."""

import os
import ssl

from celery import Celery, signals
from django.conf import settings
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "travessia.settings")

app = Celery("travessia", include=["jobs.worker", "inventory.tasks", "permits.tasks"])
app.conf.update(
    task_default_queue="travessia",
    task_ignore_result=True,
    # The workers' sweep makes up for a lost message, so nobody waits for a broker that is down.
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
    # Otherwise Celery opens a database connection for every message, and most messages find nothing left to do.
    CELERY_DB_REUSE_MAX=1000,
)
if settings.CELERY_BROKER_URL:
    app.conf.broker_url = settings.CELERY_BROKER_URL
    if settings.CELERY_BROKER_URL.startswith("rediss://"):
        # Left to itself, Celery takes any certificate. The address's own ssl_ options replace these.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    app.conf.broker_transport_options = {
        "socket_connect_timeout": 1,
        "socket_timeout": 5,
        "max_retries": 0,
        # An acknowledgement that met a dead Redis would stay owed, and the worker would never read again.
        "ack_emulation": False,
    }
else:
    _spool = settings.TRAVESSIA_HOME / "queue"
    _spool.mkdir(exist_ok=True)
    app.conf.broker_url = "filesystem://localhost"
    app.conf.broker_transport = "travessia.spool:Transport"
    app.conf.broker_transport_options = {
        "data_folder_in": str(_spool),
        "data_folder_out": str(_spool),
        "control_folder": str(_spool),
        "polling_interval": 0.1,
    }


@signals.task_prerun.connect
def _drop_broken_connections(**_: object) -> None:
    close_old_connections()
