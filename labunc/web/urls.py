"""The route at which a page asks for part of a schema form."""

from django.urls import path

from labunc.web import views

app_name = "web"
urlpatterns = [path("forms/<slug:name>/", views.form_part, name="form-part")]
