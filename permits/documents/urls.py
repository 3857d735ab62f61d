from django.urls import path, re_path

from permits.documents import views

urlpatterns = [
    re_path(r"^permits/(?P<number>[0-9-]{1,16})\.pdf$", views.permit_pdf, name="permit-pdf"),
    path("justifications/<int:pk>/", views.justification_page, name="justification"),
    path("justifications/<int:pk>.pdf", views.justification_pdf, name="justification-pdf"),
    path("verify/", views.verify_form, name="verify-form"),
    re_path(r"^verify/(?P<code>[^/]+)/?$", views.verify, name="verify"),
    path("plates/", views.plate_lookup, name="plate-lookup"),
]
