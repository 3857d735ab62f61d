from django.urls import path

from permits.studies import api, views
from permits.studies.presentation.question import questions

urlpatterns = [
    path("studies/runs/<uuid:pk>/", views.run_page, name="study-run"),
    path("studies/runs/<uuid:pk>/progress", views.progress, name="study-progress"),
    path("api/v1/studies/runs/<uuid:pk>/", api.StudyRun.as_view(), name="api-study-run"),
]
for _question in questions():
    _name = _question.name
    urlpatterns += [
        path(f"studies/{_name}/", views.question_page, {"question": _question}, name=f"study-{_name}"),
        path(f"api/v1/studies/{_name}/", api.question_view(_question), name=f"api-study-{_name}"),
    ]
