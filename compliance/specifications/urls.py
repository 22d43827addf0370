from django.urls import path

from compliance.models import Alias, Specification
from compliance.specifications import alias_views, views
from compliance.specifications.pages import PAGES
from labunc.accounts.roles import Right
from labunc.records.retiring import STAYS_ON_RECORD, Retiring
from labunc.web.calculation_pages import page_routes

urlpatterns = [
    path("aliases/", alias_views.alias_list, name="aliases"),
    path("aliases/new/", alias_views.edit, name="new-alias"),
    path("aliases/import/", alias_views.import_aliases, name="import-aliases"),
    path("aliases/<int:pk>/", alias_views.detail, name="alias"),
    path("aliases/<int:pk>/edit/", alias_views.edit, name="edit-alias"),
    *Retiring(STAYS_ON_RECORD, right=Right.APPROVE).paths("aliases", Alias, "alias"),
    path("specifications/", views.specification_list, name="specifications"),
    path("specifications/new/", views.edit, name="new-specification"),
    path("specifications/import/", views.import_new, name="import-specification"),
    path("specifications/rule/", views.rule_fields, name="rule-fields"),
    path("specifications/<int:pk>/", views.detail, name="specification"),
    path("specifications/<int:pk>/edit/", views.edit, name="edit-specification"),
    path("specifications/<int:pk>/import/", views.import_limits, name="import-limits"),
    path("specifications/<int:pk>/versions/<int:number>/", views.detail, name="specification-version"),
    path("specifications/<int:pk>/versions/<int:number>/export/", views.export, name="export-limits"),
    *Retiring(STAYS_ON_RECORD, right=Right.APPROVE).paths("specifications", Specification, "specification"),
    path("decision-rules/", views.rules, name="rules"),
    path("compliance/", views.calculators, name="calculators"),
    *page_routes("compliance", PAGES),
]
