"""The page that previews an undo, and carries it out."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from accounts.access import staff_required
from analysis import InputError
from inventory import services
from inventory.errors import explain
from inventory.labels import conflict_values
from inventory.models import Change, ChangeSet
from inventory.pages.editing import author_of, say_done
from inventory.pages.wording import models_of, subject_name
from inventory.undo_report import MAX_LISTED, undo_report
from inventory.versions import latest_version


@staff_required
@require_http_methods(["GET", "POST"])
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    change_set = get_object_or_404(ChangeSet, pk=pk)
    author = author_of(request)
    if request.method == "POST":
        start = latest_version()
        try:
            services.undo(change_set, author=author, previewed=request.POST.get("previewed", ""))
        except InputError as error:
            messages.error(request, explain(error))
        except PermissionDenied as error:
            messages.error(request, str(error))
        else:
            say_done(request, gettext("Undone."), start)
            return redirect(reverse("change-list"))

    plan = services.plan_undo(change_set, author=author)
    report = undo_report(plan)
    left = [
        {
            "title": f"{subject_name(item.subject)}: {item.label}",
            "cause": explain(item.cause),
            "conflicts": [conflict_values(conflict, *models_of(item.subject)) for conflict in item.conflicts],
        }
        for item in plan.left[:MAX_LISTED]
    ]
    context = {
        "change_set": change_set,
        "undone_by": change_set.undone_by.first(),
        "report": report,
        "steps": [Change(**change) for change in report["changes"]],
        "more_steps": len(plan.edits) + len(plan.rows) - len(report["changes"]),
        "left": left,
        "since": Change.objects.filter(pk__in=report["changed_since"]),
    }
    return render(request, "inventory/undo.html", context)
