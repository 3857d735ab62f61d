from django.urls import include, path
from rest_framework.routers import SimpleRouter

from permits.fees import api, views

router = SimpleRouter()
router.register("slips", api.Slips, "api-slip")
router.register("charges", api.Charges, "api-charge")
router.register("payments", api.Payments, "api-payment")

urlpatterns = [
    path("slips/", views.slip_list, name="slip-list"),
    path("slips/join/", views.slip_join, name="slip-join"),
    path("slips/<int:pk>/", views.slip_detail, name="slip-detail"),
    path("slips/<int:pk>.pdf", views.slip_download, name="slip-pdf"),
    path("slips/<int:pk>/confirm/", views.slip_confirm, name="slip-confirm"),
    path("charges/<int:pk>/waive/", views.charge_waive, name="charge-waive"),
    path("payments/", views.reconciliation, name="reconciliation"),
    path("payments/statement/", views.statement_import, name="statement-import"),
    path("payments/<int:pk>/", views.payment_detail, name="payment-detail"),
    path("payments/<int:pk>/match/", views.payment_match, name="payment-match"),
    path("payments/<int:pk>/set-aside/", views.payment_set_aside, name="payment-set-aside"),
    path("payments/<int:pk>/refund/", views.payment_refund, name="payment-refund"),
    path("api/v1/reconciliation/", api.ReconciliationView.as_view(), name="api-reconciliation"),
    path("api/v1/", include(router.urls)),
]
