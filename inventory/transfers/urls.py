from django.urls import include, path
from rest_framework.routers import SimpleRouter

from inventory.transfers import api, pages

router = SimpleRouter()
router.register("imports", api.ImportViewSet, "api-import")
router.register("column-mappings", api.ColumnMappingViewSet, "api-column-mapping")

urlpatterns = [
    path("imports/", pages.import_list, name="import-list"),
    path("imports/<int:pk>/", pages.import_detail, name="import-detail"),
    path("imports/<int:pk>/progress/", pages.import_progress, name="import-progress"),
    path("imports/<int:pk>/apply/", pages.import_apply, name="import-apply"),
    path("imports/<int:pk>/discard/", pages.import_discard, name="import-discard"),
    path("imports/<int:pk>/rejected.csv", pages.import_rejected, name="import-rejected"),
    path("bridges/export.<slug:ending>", pages.bridge_export, name="bridge-export"),
    path("api/v1/bridges/export.<slug:ending>", api.ExportView.as_view(), name="api-bridge-export"),
    path("api/v1/", include(router.urls)),
]
