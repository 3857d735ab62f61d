from django.urls import path

from permits.trial.views import trial

urlpatterns = [path("bridges/<int:pk>/trial/", trial, name="bridge-trial")]
