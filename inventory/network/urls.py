from django.urls import include, path
from rest_framework.routers import SimpleRouter

from inventory.network import api, views

router = SimpleRouter()
router.register("connections", api.ConnectionViewSet, "api-connection")

urlpatterns = [
    path("network/", views.report, name="network-report"),
    path("network/connections/new/", views.connection_add, name="connection-add"),
    path("network/connections/<int:pk>/delete/", views.connection_delete, name="connection-delete"),
    path("api/v1/network/", api.Report.as_view(), name="api-network"),
    path("api/v1/", include(router.urls)),
]
