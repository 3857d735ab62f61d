from django.urls import path

from permits.routing import api, views

urlpatterns = [
    path("trip/", views.trip, name="trip"),
    path("trip/route.<slug:kind>", views.download, name="trip-download"),
    path("trip/towns", views.towns, name="trip-towns"),
    path("api/v1/trips/check/", api.TripCheck.as_view(), name="api-trip-check"),
    path("api/v1/trips/route.<slug:kind>", api.TripFile.as_view(), name="api-trip-file"),
]
