"""The route of a job's progress bar."""

from django.urls import path

from labunc.jobs import views

app_name = "jobs"
urlpatterns = [path("jobs/<uuid:pk>/", views.progress, name="progress")]
