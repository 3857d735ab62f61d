"""/metrics, for Prometheus. Requests are this process's; the rest comes from the database: workers need no port."""

import logging
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db import Error
from django.db.models import Count, Min, QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from jobs.kinds import handlers
from jobs.models import Job
from permits.models import Permit, PermitRequest, PermitStatus, Status

logger = logging.getLogger(__name__)
_REGISTRY = CollectorRegistry()
REQUEST_SECONDS = Histogram(
    "travessia_http_request_seconds",
    "Time to answer a request.",
    ("route", "method", "status"),
    buckets=(0.025, 0.1, 0.25, 1, 2.5, 10),
    registry=_REGISTRY,
)


def _gauge(name: str, meaning: str, label: str, values: dict[str, float]) -> Metric:
    family = GaugeMetricFamily(f"travessia_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


def _counts(name: str, meaning: str, rows: QuerySet[Any], field: str, keys: list[str]) -> Metric:
    counted = dict(rows.order_by().values_list(field).annotate(Count("pk")))
    return _gauge(name, meaning, field, dict.fromkeys(keys, 0) | counted)


def _office() -> Iterator[Metric]:
    kinds = list(handlers())
    jobs = Job.objects.order_by()
    now = timezone.now()
    yield _counts("jobs", "Jobs that are owed.", jobs, "kind", kinds)
    yield _counts("jobs_failing", "Owed jobs that have failed before.", jobs.exclude(error=""), "kind", kinds)
    oldest = jobs.values_list("kind").annotate(Min("created_at"))
    ages = dict.fromkeys(kinds, 0.0) | {kind: (now - at).total_seconds() for kind, at in oldest}
    yield _gauge("oldest_job_seconds", "Age of the oldest job that is owed.", "kind", ages)
    yield _counts("requests", "Requests for permits.", PermitRequest.objects.all(), "status", Status.values)
    states = [state for state in PermitStatus.values if state != PermitStatus.NOT_YET_VALID]
    yield _counts("permits", "Permits.", Permit.objects.all(), "state", states)


class _Database(Collector):
    def collect(self) -> Iterator[Metric]:
        try:
            found = list(_office())
        except Error as error:
            logger.warning("The metrics cannot be read from the database: %s", error)
            found = []
        yield GaugeMetricFamily("travessia_database_up", "Whether the database answers.", value=bool(found))
        yield from found


ProcessCollector(registry=_REGISTRY)
_REGISTRY.register(_Database())


@require_safe
@never_cache
def metrics(request: Any) -> HttpResponse:
    """For the holder of TRAVESSIA_METRICS_TOKEN, and for administrators."""
    sent, token = request.headers.get("Authorization", ""), settings.METRICS_TOKEN
    if (token and constant_time_compare(sent, f"Bearer {token}")) or getattr(request.user, "is_administrator", False):
        return HttpResponse(generate_latest(_REGISTRY), content_type=CONTENT_TYPE_LATEST)
    return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
