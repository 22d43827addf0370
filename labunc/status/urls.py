"""Routes for the status page and the backup download."""

from django.urls import path

from labunc.status import views

app_name = "status"
urlpatterns = [
    path("status/", views.status, name="page"),
    path("status/backup/", views.backup, name="backup"),
]
