from django.urls import include, path
from rest_framework.routers import SimpleRouter

from permits.fleets import api, views

router = SimpleRouter()
router.register("batches", api.Batches, "api-batch")

urlpatterns = [
    path("permits/", views.permit_list, name="permit-list"),
    path("permits/download/", views.download, name="permit-download"),
    path("permits/renew/", views.renew, name="batch-renew"),
    path("permits/imported/renew/", views.renew_imported, name="batch-renew-imported"),
    path("fleet/request/", views.request_many, name="fleet-request"),
    path("batches/<int:pk>/", views.batch_detail, name="batch-detail"),
    path("api/v1/permit-archive/", api.PermitArchive.as_view(), name="api-permit-download"),
    path("api/v1/", include(router.urls)),
]
