from django.urls import path

from compliance.samples import views

urlpatterns = [
    path("results/sample/", views.detail, name="sample"),
    path("samples/", views.sample_list, name="samples"),
]
