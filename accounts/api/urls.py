from django.urls import path
from rest_framework.routers import SimpleRouter

from accounts.api import views

router = SimpleRouter()
router.register("carriers", views.Carriers, "api-carrier")
router.register("users", views.Users, "api-user")
router.register("invitations", views.Invitations, "api-invitation")
router.register("tokens", views.Tokens, "api-token")
router.register("audit", views.AuditTrail, "api-audit")

urlpatterns = [
    path("sign-up/", views.SignUp.as_view(), name="api-sign-up"),
    path("join/<slug:secret>/", views.Join.as_view(), name="api-join"),
    path("me/", views.Me.as_view(), name="api-me"),
    *router.urls,
]
