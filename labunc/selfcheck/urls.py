"""Routes for self-checks."""

from django.urls import path

from labunc.selfcheck import views

app_name = "selfcheck"
urlpatterns = [
    path("selfchecks/", views.runs, name="list"),
    path("selfchecks/start/", views.start, name="start"),
    path("selfchecks/<int:pk>/", views.detail, name="detail"),
]
