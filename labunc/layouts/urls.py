"""The routes of the pages for remembered layouts."""

from django.urls import path
from django.utils.translation import gettext_lazy as _

from labunc.layouts import views
from labunc.layouts.models import RememberedLayout
from labunc.records.retiring import Retiring

FORGETTING = Retiring(
    _("The next table with these headers will be asked about again. What was imported with it stays as it is."),
    verb=_("Forget"),
)

app_name = "layouts"
urlpatterns = [
    path("table-layouts/", views.layouts, name="list"),
    path("table-layouts/<int:pk>/", views.detail, name="detail"),
    path("table-layouts/<int:pk>/edit/", views.rename, name="rename"),
    *FORGETTING.paths("table-layouts", RememberedLayout),
]
