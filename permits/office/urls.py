from django.urls import path

from permits.office.views import actions, audit, fleet, policy, requests, review, rulings

urlpatterns = [
    path("home/", requests.home, name="home"),
    path("fleet/", fleet.vehicle_list, name="fleet"),
    path("fleet/new/", fleet.vehicle_edit, name="vehicle-new"),
    path("fleet/preview/", fleet.vehicle_preview, name="vehicle-preview"),
    path("fleet/import/", fleet.fleet_import, name="fleet-import"),
    path("fleet/export.csv", fleet.fleet_export, name="fleet-export"),
    path("fleet/<int:pk>/", fleet.vehicle_edit, name="vehicle-edit"),
    path("fleet/<int:pk>/delete/", fleet.vehicle_delete, name="vehicle-delete"),
    path("requests/", requests.request_list, name="request-list"),
    path("requests/new/", requests.request_edit, name="request-new"),
    path("requests/<int:pk>/", requests.request_detail, name="request-detail"),
    path("requests/<int:pk>/edit/", requests.request_edit, name="request-edit"),
    path("requests/<int:pk>/preview/", requests.request_preview, name="request-preview"),
    path("requests/<int:pk>/progress/", requests.request_progress, name="request-progress"),
    *(
        path(f"requests/<int:pk>/{name}/", getattr(actions, name), name=f"request-{name}")
        for name in (
            "submit",
            "delete",
            "copy",
            "remedy",
            "withdraw",
            "answer",
            "appeal",
            "attach",
            "add_spare",
            "remove_spare",
        )
    ),
    path("requests/attachments/<int:pk>/", actions.download, name="request-attachment"),
    path("requests/attachments/<int:pk>/delete/", actions.detach, name="request-attachment-delete"),
    path("review/", review.queue, name="review-queue"),
    path("review/in-doubt/", review.in_doubt, name="review-in-doubt"),
    path("review/<int:pk>/", review.review, name="review-detail"),
    *(
        path(f"review/<int:pk>/{name}/", getattr(actions, name), name=f"review-{name}")
        for name in ("assign", "ask", "deny", "evaluate", "revoke")
    ),
    path("review/evaluations/<int:pk>/<int:index>/", review.envelopes, name="review-envelopes"),
    path("rulings/", rulings.ruling_list, name="ruling-list"),
    path("rulings/<int:pk>/document/", rulings.ruling_document, name="ruling-document"),
    path("rulings/<int:pk>/withdraw/", rulings.ruling_withdraw, name="ruling-withdraw"),
    path("bridges/<int:pk>/rulings/new/", rulings.ruling_new, name="ruling-new"),
    path("policy/", policy.policy, name="policy"),
    path("policy/<int:number>/", policy.policy, name="policy-version"),
    path("policy/limits/", policy.policy_limits, name="policy-limits"),
    path("policy/escorts/", policy.policy_escorts, name="policy-escorts"),
    path("policy/edit/", policy.policy_edit, name="policy-edit"),
    path("audit/", audit.audit_trail, name="audit-trail"),
]
