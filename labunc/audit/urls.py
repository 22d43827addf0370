"""Routes for the audit trail."""

from django.urls import path

from labunc.audit import views

app_name = "audit"
urlpatterns = [
    path("audit/", views.entry_list, name="list"),
    path("audit/export.csv", views.export, name="export"),
]
