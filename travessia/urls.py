from django.urls import URLPattern, URLResolver, include, path

from travessia.api.schema import SchemaView
from travessia.health import healthz, readyz
from travessia.operations.metrics import metrics

handler404 = "travessia.api.errors.not_found"
handler500 = "travessia.api.errors.server_error"

urlpatterns: list[URLPattern | URLResolver] = [
    # First, since most calls are to it and each pattern tried takes time.
    path("api/v1/", include("permits.office.api.urls")),
    path("i18n/", include("django.conf.urls.i18n")),
    path("accounts/", include("accounts.urls")),
    path("api/v1/", include("accounts.api.urls")),
    path("", include("permits.office.urls")),
    path("healthz", healthz, name="healthz"),
    path("readyz", readyz, name="readyz"),
    path("metrics", metrics, name="metrics"),
    path("api/schema/", SchemaView.as_view(), name="api-schema"),
    path("", include("inventory.pages.urls")),
    path("", include("permits.routing.urls")),
    path("", include("inventory.transfers.urls")),
    path("", include("permits.adviser.urls")),
    path("", include("permits.approvals.urls")),
    path("", include("permits.consultations.urls")),
    path("", include("permits.fees.urls")),
    path("", include("permits.letterheads.urls")),
    path("", include("permits.networks.urls")),
    path("", include("permits.driver.urls")),
    path("", include("permits.fleets.urls")),
    path("", include("permits.moving_in.urls")),
    path("", include("permits.setup.urls")),
    path("", include("permits.presumptions.urls")),
    path("", include("permits.formula.urls")),
    path("", include("permits.bridge_tools.urls")),
    path("", include("permits.documents.urls")),
    path("", include("permits.studies.urls")),
    path("api/v1/", include("inventory.api.urls")),
]
