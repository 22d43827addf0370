"""The route of the laboratory's settings."""

from django.urls import path

from labunc.laboratory import views

app_name = "laboratory"
urlpatterns = [path("laboratory/", views.settings, name="settings")]
