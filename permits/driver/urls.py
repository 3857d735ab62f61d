from django.urls import path

from permits.driver import api, views

urlpatterns = [
    path("verify/<slug:code>/driver/", views.page, name="driver"),
    path("verify/<slug:code>/driver.gpx", views.gpx, name="driver-gpx"),
    path("driver-worker.js", views.worker, name="driver-worker"),
    path("api/v1/verify/<slug:code>/driver/", api.Driver.as_view(), name="api-driver"),
]
