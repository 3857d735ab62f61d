from django.urls import include, path
from rest_framework.routers import SimpleRouter

from permits.consultations import api, views

router = SimpleRouter()
router.register("consultations", api.Consultations, "api-consultation")
router.register("requests", api.ConsultedRequests, "api-request")

urlpatterns = [
    path("consultations/", views.consultation_list, name="consultation-list"),
    path("consultations/<int:pk>/", views.consultation_detail, name="consultation-detail"),
    path("review/<int:pk>/ask-owners/", views.ask_again, name="review-ask-owners"),
    path("requests/<int:pk>/other-way/<int:number>/", views.take_other_way, name="request-other-way"),
    path("my-roads/", views.own_roads, name="own-roads"),
    path("api/v1/my-roads/", api.OwnRoads.as_view(), name="api-own-roads"),
    path("api/v1/my-bridges/", api.OwnBridges.as_view(), name="api-own-bridges"),
    path("api/v1/", include(router.urls)),
]
