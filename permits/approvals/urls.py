from django.urls import include, path
from rest_framework.routers import SimpleRouter

from permits.approvals import api, views

router = SimpleRouter()
router.register("approvals", api.ApprovalViewSet, "api-approval")

urlpatterns = [
    path("approvals/", views.approval_list, name="approval-list"),
    path("approvals/roads.geojson", views.approved_roads, name="map-approvals"),
    path("approvals/add/", views.approval_add, name="approval-add"),
    path("approvals/<int:pk>/revoke/", views.approval_revoke, name="approval-revoke"),
    path("api/v1/", include(router.urls)),
]
