from django.urls import path

from permits.presumptions import api, views

urlpatterns = [
    path("presumptions/add/", views.presumption_add, name="presumption-add"),
    path("api/v1/presumptions/preview/", api.PresumptionPreview.as_view(), name="api-presumption-preview"),
]
