from django.urls import path

from permits.bridge_tools.capacity import api, views

urlpatterns = [
    path("bridges/<int:pk>/units/<int:number>/details/<slug:kind>/", views.edit, name="capacity-edit"),
    path("bridges/<int:pk>/units/<int:number>/sheets/<slug:kind>/", views.sheet, name="capacity-sheet"),
    path("api/v1/bridges/<int:id>/units/<int:number>/details/", api.Details.as_view(), name="api-unit-details"),
    path(
        "api/v1/bridges/<int:id>/units/<int:number>/sheets/<slug:kind>/",
        api.CalculationSheet.as_view(),
        name="api-unit-sheet",
    ),
]
