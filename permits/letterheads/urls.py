from django.urls import include, path
from rest_framework.routers import SimpleRouter

from permits.letterheads import api, views

router = SimpleRouter()
router.register("letterheads", api.Letterheads, "api-letterhead")

urlpatterns = [
    path("letterhead/", views.letterhead, name="letterhead"),
    path("letterhead/<int:number>.pdf", views.sample, name="letterhead-sample"),
    path("api/v1/", include(router.urls)),
]
