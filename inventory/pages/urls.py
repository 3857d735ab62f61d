from django.urls import path

from inventory.pages.map import map_page

urlpatterns = [
    path("", map_page, name="map"),
]
