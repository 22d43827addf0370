"""The pages of the app's parts, under one namespace."""

from django.urls import include, path

app_name = "compliance"
urlpatterns = [
    path("", include("compliance.results.urls")),
    path("", include("compliance.samples.urls")),
    path("", include("compliance.specifications.urls")),
    path("", include("compliance.assays.urls")),
]
