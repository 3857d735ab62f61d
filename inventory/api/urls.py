from django.urls import path
from rest_framework.routers import SimpleRouter

from inventory.api import bridges, change_sets, network, observations, owners, reports, rules

router = SimpleRouter()
router.register("bridges", bridges.BridgeViewSet, "api-bridge")
router.register("inspections", observations.InspectionViewSet, "api-inspection")
router.register("attachments", observations.AttachmentViewSet, "api-attachment")
router.register("road-segments", rules.RoadSegmentViewSet, "api-road-segment")
router.register("restrictions", rules.RestrictionViewSet, "api-restriction")
router.register("surveys", rules.SurveyViewSet, "api-survey")
router.register("owners", owners.OwnerViewSet, "api-owner")
router.register("assignments", owners.AssignmentViewSet, "api-assignment")
router.register("presumptions", rules.PresumptionViewSet, "api-presumption")
router.register("connections", network.ConnectionViewSet, "api-connection")
router.register("changes", reports.ChangeViewSet, "api-change")
router.register("change-sets", change_sets.ChangeSetViewSet, "api-change-set")

urlpatterns = [
    *router.urls,
    path("data-quality/", reports.data_quality, name="api-data-quality"),
    path("network/", network.NetworkReportView.as_view(), name="api-network"),
    path("search/", reports.search, name="api-search"),
]
