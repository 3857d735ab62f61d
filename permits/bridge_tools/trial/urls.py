from django.urls import path

from permits.bridge_tools.trial.views import trial

urlpatterns = [path("bridges/<int:pk>/trial/", trial, name="bridge-trial")]
