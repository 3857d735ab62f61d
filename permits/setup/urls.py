from django.urls import path

from permits.setup import views

urlpatterns = [
    path("setup/", views.setup_page, name="setup"),
    path("setup/trips.csv", views.sample_file, name="setup-trips"),
]
