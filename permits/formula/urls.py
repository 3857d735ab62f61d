from django.urls import path

from permits.formula import api, views

urlpatterns = [
    path("bridge-formula/", views.formula, name="formula"),
    path("bridge-formula/calibrate/", views.calibrate, name="formula-calibrate"),
    path("api/v1/bridge-formula/", api.BridgeFormula.as_view(), name="api-formula"),
    path("api/v1/bridge-formula/calibrations/", api.Calibrations.as_view(), name="api-formula-calibrate"),
]
