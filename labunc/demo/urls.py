"""The routes of `labunc demo`: the usual ones, and its way of signing in."""

from django.urls import path

from labunc import urls
from labunc.demo import views
from labunc.urls import handler400, handler403, handler404, handler500

__all__ = ["handler400", "handler403", "handler404", "handler500", "urlpatterns"]

urlpatterns = [
    path("demo/enter/<str:code>/", views.enter, name="demo-enter"),
    path("demo/role/", views.change_role, name="demo-role"),
    *urls.urlpatterns,
]
