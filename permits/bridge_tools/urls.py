from django.urls import path

from permits.bridge_tools import api
from permits.bridge_tools.views import details, passing_spans, sheets, vehicle_check

urlpatterns = [
    path("bridges/<int:pk>/trial/", vehicle_check.panel, name="bridge-trial"),
    path("bridges/<int:pk>/spans/", passing_spans.spans, name="bridge-spans"),
    path("bridges/<int:pk>/units/<int:number>/details/<slug:kind>/", details.edit, name="capacity-edit"),
    path("bridges/<int:pk>/units/<int:number>/sheets/<slug:kind>/", sheets.sheet, name="capacity-sheet"),
    path("api/v1/bridges/<int:id>/units/<int:number>/details/", api.Details.as_view(), name="api-unit-details"),
    path(
        "api/v1/bridges/<int:id>/units/<int:number>/sheets/<slug:kind>/",
        api.CalculationSheet.as_view(),
        name="api-unit-sheet",
    ),
]
