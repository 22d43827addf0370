from django.urls import path

from labunc.jobs import views

app_name = "jobs"
urlpatterns = [path("jobs/<uuid:pk>/", views.progress, name="progress")]
