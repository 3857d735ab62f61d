from django.urls import path

from permits.studies import api, views
from permits.studies.presentation.questions import QUESTIONS

urlpatterns = [
    path("studies/runs/<uuid:pk>/", views.run_page, name="study-run"),
    path("studies/runs/<uuid:pk>/progress", views.progress, name="study-progress"),
    path("api/v1/studies/runs/<uuid:pk>/", api.StudyRun.as_view(), name="api-study-run"),
]
for name, question in QUESTIONS.items():
    urlpatterns += [
        path(f"studies/{name}/", views.question_page, {"question": question}, name=f"study-{name}"),
        path(f"api/v1/studies/{name}/", api.question_view(question), name=f"api-study-{name}"),
    ]
