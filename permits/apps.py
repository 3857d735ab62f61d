from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.db.models.signals import post_save

from permits.engine.findings import WORDING


class PermitsConfig(AppConfig):
    name = "permits"

    def ready(self) -> None:
        # Django lets models be imported only from here on.
        from accounts.models import User
        from inventory.signals import cadastre_changed
        from permits.documents.services import check_certificate
        from permits.office.services.assigning import release_requests_of
        from permits.office.services.surveys import enqueue_cadastre_change
        from permits.wording.formatting import word_finding, word_note

        WORDING.of_finding = word_finding
        WORDING.of_note = word_note

        def survey_after_change(change_ids: range, **_: Any) -> None:
            enqueue_cadastre_change(change_ids)

        def release_after_change(instance: User, update_fields: frozenset[str] | None, **_: Any) -> None:
            if update_fields and update_fields & {"role", "is_active"}:
                release_requests_of(instance)

        post_save.connect(release_after_change, User, weak=False, dispatch_uid="permits.release")
        cadastre_changed.connect(survey_after_change, weak=False, dispatch_uid="permits.survey")
        checks.register(check_certificate)
