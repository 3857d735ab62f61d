from django.urls import path
from rest_framework.routers import SimpleRouter

from permits.office.api import agency, fleet, issued, requests

router = SimpleRouter()
router.register("vehicles", fleet.Vehicles, "api-vehicle")
router.register("requests", requests.Requests, "api-request")
router.register("request-attachments", requests.Attachments, "api-request-attachment")
router.register("queue", requests.Queue, "api-queue")
router.register("evaluations", issued.Evaluations, "api-evaluation")
router.register("permits", issued.Permits, "api-permit")
router.register("rulings", agency.Rulings, "api-ruling")
router.register("policies", agency.Policies, "api-policy")

urlpatterns = [
    *router.urls,
    path("verify/<slug:code>/", issued.Verification.as_view(), name="api-verify"),
    path("plates/<slug:plate>/", issued.PlateLookup.as_view(), name="api-plate"),
]
