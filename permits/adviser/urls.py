from django.urls import path

from permits.adviser import api, views

urlpatterns = [
    path("trip/advice/", views.trip_advice, name="trip-advice"),
    path("requests/<int:pk>/advice/", views.request_advice, name="request-advice"),
    path("requests/<int:pk>/advice/take/", views.take_advice, name="request-advice-take"),
    path("api/v1/trips/advice/", api.TripAdvice.as_view(), name="api-trip-advice"),
    path("api/v1/requests/<int:pk>/advice/", api.RequestAdvice.as_view(), name="api-request-advice"),
]
