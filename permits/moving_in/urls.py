from django.urls import include, path
from rest_framework.routers import SimpleRouter

from permits.moving_in import api, views

router = SimpleRouter()
router.register("imported-permits", api.ImportedPermits, "api-imported")
router.register("filings", api.Filings, "api-filing")

urlpatterns = [
    path("permits/imported/", views.permit_list, name="imported-list"),
    path("permits/imported/upload/", views.upload, name="imported-upload"),
    path("permits/imported/<int:pk>/", views.permit_detail, name="imported-detail"),
    path("permits/imported/<int:pk>/revoke/", views.revoke, name="imported-revoke"),
    path("permits/imported/<int:pk>/renew/", views.file_request, name="imported-filing"),
    path("requests/file/", views.file_request, name="filing"),
    path("api/v1/", include(router.urls)),
]
