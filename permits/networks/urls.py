from django.urls import path

from permits.networks import api, views

urlpatterns = [
    path("requests/<int:pk>/network/", views.request_map, name="request-network"),
    path("requests/<int:pk>/network.geojson", views.request_layer, name="request-network-layer"),
    path("verify/<slug:code>/network/", views.permit_map, name="verify-network"),
    path("verify/<slug:code>/network.geojson", views.permit_layer, name="verify-network-layer"),
    path("api/v1/requests/<int:pk>/network/", api.RequestNetwork.as_view(), name="api-request-network"),
    path("api/v1/verify/<slug:code>/network/", api.PermitNetwork.as_view(), name="api-verify-network"),
]
